/** Servers on the loopback address, which live as long as one test. */
import { once } from "node:events";
import * as http from "node:http";
import * as https from "node:https";
import { connect } from "node:net";
import { buffer } from "node:stream/consumers";

const LOOPBACK = "127.0.0.1";

async function listen(t, server, scheme) {
  const sockets = new Set();
  server.on("connection", (socket) => sockets.add(socket));
  await once(server.listen(0, LOOPBACK), "listening");
  t.teardown(() => {
    server.close();
    sockets.forEach((socket) => socket.destroy());
  });
  return `${scheme}://${LOOPBACK}:${server.address().port}`;
}

/** `seen` gathers each request before `answer(response, request)` gets it. With `credentials` it speaks HTTPS. */
export async function startServer(t, answer, credentials) {
  const seen = [];
  const server = credentials === undefined ? http.createServer() : https.createServer(credentials);
  server.on("request", async (request, response) => {
    const { method, url, headers } = request;
    seen.push({ method, url, headers, body: (await buffer(request)).toString() });
    answer(response, seen.at(-1));
  });
  return { origin: await listen(t, server, credentials === undefined ? "http" : "https"), seen, server };
}

/** Answers plain requests itself with `proxied`, and tunnels only to the server at `origin`. */
export async function startProxy(t, origin) {
  const proxy = await startServer(t, (response) => response.end("proxied"));
  proxy.server.on("connect", ({ method, url, headers }, client) => {
    proxy.seen.push({ method, url, headers });
    if (origin === undefined || url !== new URL(origin).host) return client.end("HTTP/1.1 403 Forbidden\r\n\r\n");
    const server = connect(Number(new URL(origin).port), LOOPBACK, () => {
      client.write("HTTP/1.1 200 OK\r\n\r\n");
      client.pipe(server).pipe(client);
    });
    server.on("error", () => client.destroy());
    client.on("error", () => server.destroy()).on("close", () => server.destroy());
  });
  return proxy;
}

/** The origin of a server that has just stopped. */
export async function closedOrigin() {
  const server = http.createServer();
  await once(server.listen(0, LOOPBACK), "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return `http://${LOOPBACK}:${port}`;
}
