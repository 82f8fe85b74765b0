/** `Request` from Aria to a server and back. http-exchange.test.js has the finer rules of the exchange. */
import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import test from "ava";
import { run } from "../dist/tools/api/index.js";
import { ARIA_COMMAND, buildSource, runProcess, temporaryFolder } from "./support/index.js";
import { closedOrigin, startProxy, startServer } from "./support/servers.js";

const CLIENT = `
import Request from aria.network.request;

func show(result) {
    match result {
        case Ok(response) => { println([response, response.content, response.headers.get("x-note")]); }
        case Err(error) => { println(error); }
    }
}

func main(args) {
    val request = Request.new(args[1]);
    match args[0] {
        == "get" => { show(request.get()); }
        == "hurry" => { show(request { .timeout = 0.05f }.get()); }
        == "proxy" => {
            setenv("ALL_PROXY", args[2]);
            show(request.get());
        }
        == "post" => {
            request.headers["X-Given"] = "yes";
            request.headers["X-Number"] = 1;
            request.headers[2] = "number";
            show(request.post("añb"));
            show(request.post_as_json([1, "two"]));
            show(request.get());
        }
    }
}`;

const [closed, open] = await Promise.all(["closed", "open"].map((mode) => buildSource(CLIENT, { mode })));
const send = async (args, module = closed) => (await run(module, { args, env: {} })).stdout;
const printed = (status, content, note = "None") =>
  `[aria.network.Request.Response(code=${status}), ${content}, ${note}]\n`;
const unsent = (url) => `network error: error sending request for url (${url})\n`;

for (const [mode, module] of Object.entries({ closed, open })) {
  test(`${mode}: any status is a response, and the last of a repeated header wins`, async (t) => {
    const { origin } = await startServer(t, (response) =>
      response.writeHead(503, ["X-Note", "first", "X-NOTE", "last"]).end(Buffer.from("61ffc3a9", "hex")),
    );
    t.is(await send(["get", origin], module), printed(503, "a\ufffdé", "Some(last)"));
  });

  test(`${mode}: a request is sent again with the headers that it has by then`, async (t) => {
    const { origin, seen } = await startServer(t, (response, { method }) => response.end(method));
    t.is(await send(["post", origin], module), printed(200, "POST").repeat(2) + printed(200, "GET"));
    const headers = { "x-given": "yes", "x-number": undefined, 2: undefined, "content-type": "application/json" };
    t.like(seen, [
      { body: "añb", headers: { ...headers, "content-type": undefined } },
      { body: '[1, "two"]', headers },
      { body: "", headers },
    ]);
  });
}

test("a body larger than the module's memory arrives whole", async (t) => {
  const content = "é".repeat(5_000_000);
  const { origin } = await startServer(t, (response) => response.end(content));
  t.true((await send(["get", origin])) === printed(200, content));
});

test("each kind of failure has its message", async (t) => {
  const { origin } = await startServer(t, (response, { url }) => {
    if (url === "/loop") response.writeHead(302, { location: "/loop" }).end();
    if (url === "/cut") response.writeHead(200, { "content-length": 10 }).write("half", () => response.socket.end());
  });
  const refusing = await closedOrigin();
  t.is(await send(["get", "not a url"]), "network error: builder error\n");
  t.is(await send(["get", refusing]), unsent(refusing));
  t.is(await send(["hurry", origin]), unsent(origin));
  t.is(await send(["get", `${origin}/loop`]), `network error: error following redirect for url (${origin}/loop)\n`);
  t.is(await send(["get", `${origin}/cut`]), "network error: content is not a valid String\n");
});

test("a proxy that the program sets for itself is used", async (t) => {
  const [target, proxy] = [await startServer(t, (response) => response.end("direct")), await startProxy(t)];
  t.is(await send(["proxy", target.origin, proxy.origin]), printed(200, "proxied"));
});

const hasOpenssl = spawnSync("openssl", ["version"]).status === 0;

(hasOpenssl ? test : test.skip)("HTTPS needs a trusted certificate for the right name, also by proxy", async (t) => {
  const cwd = temporaryFolder(t);
  function certificate(name, subject) {
    const key = ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:prime256v1", "-nodes", "-keyout", `${name}.key`];
    const names = ["-subj", `/CN=${name}`, "-addext", `subjectAltName=${subject}`];
    spawnSync("openssl", ["req", "-x509", ...key, ...names, "-out", `${name}.pem`], { cwd });
    return { key: readFileSync(join(cwd, `${name}.key`)), cert: readFileSync(join(cwd, `${name}.pem`)) };
  }
  const [fitting, misnamed] = [certificate("fitting", "IP:127.0.0.1"), certificate("misnamed", "DNS:other.test")];
  writeFileSync(join(cwd, "trusted.pem"), Buffer.concat([fitting.cert, misnamed.cert]));
  writeFileSync(join(cwd, "client.wasm"), closed);
  // Node reads its list of certificates once, so trusting one takes a new process.
  async function sendTrusting(url, proxy = "") {
    const env = { NODE_EXTRA_CA_CERTS: "trusted.pem", HTTPS_PROXY: proxy, NO_PROXY: proxy === "" ? "*" : "none.test" };
    return (await runProcess(process.execPath, [ARIA_COMMAND, "run", "client.wasm", "get", url], { cwd, env })).stdout;
  }

  for (const credentials of [fitting, misnamed]) {
    const { origin } = await startServer(t, (response) => response.end("secret"), credentials);
    const proxy = await startProxy(t, origin);
    const expected = credentials === fitting ? printed(200, "secret") : unsent(origin);
    t.is(await send(["get", origin]), unsent(origin));
    t.is(await sendTrusting(origin), expected);
    t.is(await sendTrusting(origin, proxy.origin), expected);
    t.like(proxy.seen, [{ method: "CONNECT" }]);
  }
});
