/** The rules of the `http` service, without a module. request.test.js goes through Aria. */
import test from "ava";
import { exchange } from "../dist/tools/host/services/http/exchange.js";
import { proxyFor } from "../dist/tools/host/services/http/proxy.js";
import { closedOrigin, startProxy, startServer } from "./support/servers.js";

const send = (url, options) =>
  exchange({ method: "GET", url, headers: [], body: "", timeout: 60_000, env: {}, ...options });
const sayHello = (response) => response.end("hello");

test("a GET carries Accept and nothing of its own beyond what HTTP needs", async (t) => {
  const { origin, seen } = await startServer(t, sayHello);
  t.deepEqual((await send(`${origin}/a b?é#fragment`)).slice(0, 3), ["ok", "200", "hello"]);
  const headers = { host: new URL(origin).host, accept: "*/*", connection: "close" };
  t.deepEqual(seen, [{ method: "GET", url: "/a%20b?%C3%A9", headers, body: "" }]);
});

test("given headers replace Accept, repeat across cases, and travel as UTF-8", async (t) => {
  const { origin, seen } = await startServer(t, sayHello);
  const headers = Object.entries({ ACCEPT: "text/plain", "X-Twice": "1", "x-twice": "2", "X-Name": "é€" });
  await send(origin, { headers });
  t.like(seen[0].headers, { accept: "text/plain", "x-twice": "1, 2" });
  t.is(Buffer.from(seen[0].headers["x-name"], "latin1").toString(), "é€");
});

test("a POST has a length and no Content-Type", async (t) => {
  const { origin, seen } = await startServer(t, sayHello);
  await send(origin, { method: "POST", body: "añb" });
  await send(origin, { method: "POST" });
  t.like(seen[0], { method: "POST", body: "añb", headers: { "content-length": "4", "content-type": undefined } });
  t.like(seen[1], { body: "", headers: { "content-length": "0" } });
});

test("credentials in the URL become a header", async (t) => {
  const { origin, seen } = await startServer(t, sayHello);
  await send(origin.replace("//", "//user:p%40ss@"));
  t.is(seen[0].headers.authorization, `Basic ${btoa("user:p@ss")}`);
});

test("a malformed URL or header is invalid, and nothing is sent", async (t) => {
  const { origin, seen } = await startServer(t, sayHello);
  for (const url of ["", "not a url", "/relative", "http://", origin.replace("http", "ftp")]) {
    t.deepEqual(await send(url), ["invalid"], url);
  }
  for (const header of [
    ["a b", "1"],
    ["", "1"],
    ["é", "1"],
    ["a", "1\r\nb: 2"],
    ["a", "\0"],
  ]) {
    t.deepEqual(await send(origin, { headers: [header] }), ["invalid"], header.join());
  }
  t.deepEqual(seen, []);
});

test("response headers come in lower case and in order, with a mark for what is not printable", async (t) => {
  const { origin } = await startServer(t, (response) => {
    response.sendDate = false;
    response.writeHead(404, ["X-Twice", "1", "X-Twice", "2", "X-Odd", "é", "Content-Length", "0"]).end();
  });
  const headers = ["x-twice", "1", "x-twice", "2", "x-odd", "<err>", "content-length", "0", "connection", "close"];
  t.deepEqual(await send(origin), ["ok", "404", "", ...headers]);
});

test("the body is decoded by its byte-order mark, its charset or as UTF-8", async (t) => {
  const rows = [
    ["text/plain", "61ff62", "a\ufffdb"],
    ["text/plain", "61e282", "a\ufffd"],
    ["text/plain; charset=ISO-8859-1", "e980", "é€"],
    ['text/plain;Charset="shift_jis"', "93fa", "日"],
    ["text/plain; charset=nonsense", "c3a9", "é"],
    ["text/plain; charset=latin1", "efbbbfc3a9", "é"],
    ["text/plain", "fffee900", "é"],
    ["text/plain", "feff00e9", "é"],
  ];
  const { origin } = await startServer(t, (response, { url }) => {
    const [type, hex] = rows[url.slice(1)];
    response.writeHead(200, { "content-type": type }).end(Buffer.from(hex, "hex"));
  });
  for (const [index, row] of rows.entries()) t.is((await send(`${origin}/${index}`))[2], row[2], row.join(" "));
});

test("ten redirects are followed, and no more", async (t) => {
  const { origin } = await startServer(t, (response, { url }) => {
    const left = Number(url.slice(1));
    if (left > 0) response.writeHead(302, { location: String(left - 1) });
    response.end(`${left} left`);
  });
  t.deepEqual((await send(`${origin}/10`)).slice(0, 3), ["ok", "200", "0 left"]);
  t.deepEqual(await send(`${origin}/11`), ["redirect"]);
});

test("only 307 and 308 repeat a POST", async (t) => {
  const { origin, seen } = await startServer(t, (response, { url }) =>
    (url === "/end" ? response : response.writeHead(Number(url.slice(1)), { location: "/end" })).end(),
  );
  for (const status of [301, 302, 303, 307, 308]) {
    await send(`${origin}/${status}`, { method: "POST", body: "data", headers: [["Content-Type", "text/plain"]] });
    const [method, body, type] = status < 307 ? ["GET", "", undefined] : ["POST", "data", "text/plain"];
    t.like(seen.at(-1), {
      url: "/end",
      method,
      body,
      headers: { "content-type": type, referer: `${origin}/${status}` },
    });
  }
});

test("credentials follow a redirect only within their origin", async (t) => {
  const other = await startServer(t, sayHello);
  const { origin, seen } = await startServer(t, (response, { url }) =>
    response.writeHead(302, { location: url === "/" ? "/second" : other.origin }).end(),
  );
  await send(origin, { headers: Object.entries({ Authorization: "secret", Cookie: "a=1", "X-Kept": "yes" }) });
  t.like(seen[1].headers, { authorization: "secret", cookie: "a=1" });
  t.like(other.seen[0].headers, { authorization: undefined, cookie: undefined, "x-kept": "yes" });
});

test("a redirect without a target is a response, and one to another scheme is an error", async (t) => {
  const { origin } = await startServer(t, (response, { url }) =>
    response.writeHead(302, url === "/" ? {} : { location: origin.replace("http", "ftp") }).end("moved"),
  );
  t.deepEqual((await send(origin)).slice(0, 3), ["ok", "302", "moved"]);
  t.deepEqual(await send(`${origin}/away`), ["redirect"]);
});

test("a server that refuses, hangs up, says nothing or speaks no HTTP is unreachable", async (t) => {
  const { origin } = await startServer(t, ({ socket }, { url }) => {
    if (url === "/hang-up") socket.destroy();
    if (url === "/garbage") socket.end("garbage\r\n\r\n");
    if (url === "/switch") socket.write("HTTP/1.1 101 Switching\r\nConnection: upgrade\r\nUpgrade: other\r\n\r\n");
  });
  t.deepEqual(await send(await closedOrigin()), ["unreachable"]);
  for (const path of ["hang-up", "garbage", "switch"]) t.deepEqual(await send(`${origin}/${path}`), ["unreachable"]);
  for (const timeout of [0, 50]) t.deepEqual(await send(origin, { timeout }), ["unreachable"]);
});

test("a body that is cut short or never ends cannot be read", async (t) => {
  const { origin } = await startServer(t, (response, { url }) => {
    response.writeHead(200, { "content-length": 10 }).write("half", () => url === "/cut" && response.socket.end());
  });
  t.deepEqual(await send(`${origin}/cut`), ["body"]);
  t.deepEqual(await send(`${origin}/stall`, { timeout: 3000 }), ["body"]);
});

test("a time-out beyond what timers can count is not an immediate one", async (t) => {
  const { origin } = await startServer(t, (response) => setTimeout(sayHello, 20, response));
  t.is((await send(origin, { timeout: 2 ** 63 }))[0], "ok");
});

test("a proxy gets the whole URL and its own credentials, unless NO_PROXY covers the server", async (t) => {
  const [target, proxy] = [await startServer(t, sayHello), await startProxy(t)];
  const env = { http_proxy: proxy.origin.replace("//", "//user:pass@") };
  t.is((await send(`${target.origin}/page?a`, { env }))[2], "proxied");
  const headers = { host: new URL(target.origin).host, "proxy-authorization": `Basic ${btoa("user:pass")}` };
  t.like(proxy.seen, [{ url: `${target.origin}/page?a`, headers }]);
  t.is((await send(target.origin, { env: { ...env, NO_PROXY: "127.0.0.0/8" } }))[2], "hello");
  t.is(target.seen[0].headers["proxy-authorization"], undefined);
});

test("a proxy that cannot be used is never gone round", async (t) => {
  const [target, proxy] = [await startServer(t, sayHello), await startProxy(t)];
  for (const ALL_PROXY of [await closedOrigin(), proxy.origin.replace("http", "socks5")]) {
    t.deepEqual(await send(target.origin, { env: { ALL_PROXY } }), ["unreachable"]);
  }
  const secure = target.origin.replace("http", "https");
  t.deepEqual(await send(secure, { env: { HTTPS_PROXY: proxy.origin } }), ["unreachable"]);
  t.like(proxy.seen, [{ method: "CONNECT", url: new URL(secure).host }]);
  t.deepEqual(target.seen, []);
});

test("the proxy variables choose by scheme, case and exception", (t) => {
  const chosen = (url, env) => proxyFor(new URL(url), env)?.hostname;
  const env = { HTTP_PROXY: "upper", http_proxy: "lower", all_proxy: "https://all" };
  t.is(chosen("http://a.test", env), "upper");
  t.is(chosen("http://a.test", { ...env, HTTP_PROXY: "" }), "lower");
  t.is(chosen("http://a.test", { ...env, REQUEST_METHOD: "GET" }), "all");
  t.is(chosen("https://a.test", env), "all");
  t.is(chosen("https://a.test", { HTTP_PROXY: "upper" }), undefined);
  const no_proxy = "A.test, .b.test,,::1, 127.0.0.2, 127.1.0.0/16, 127.0.0.1/99";
  for (const host of ["a.test", "x.a.test", "b.test", "[::1]", "127.0.0.2", "127.1.2.3"]) {
    t.is(chosen(`http://${host}`, { ...env, no_proxy }), undefined, host);
  }
  for (const host of ["xa.test", "test", "127.0.0.1"])
    t.is(chosen(`http://${host}`, { ...env, no_proxy }), "upper", host);
  t.is(chosen("http://a.test", { ...env, no_proxy: "*" }), undefined);
});
