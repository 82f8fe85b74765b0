/** Sends one message, directly or through a proxy. Each has a connection of its own. */
import * as http from "node:http";
import * as https from "node:https";
import { isIP } from "node:net";
import type { Socket } from "node:net";
import { unescape } from "node:querystring";
import { connect } from "node:tls";
import type { System } from "../../wasi/system.js";
import { hostOf, proxyFor } from "./proxy.js";

export interface Message {
  readonly method: string;
  readonly url: URL;
  /** By lower-case name. */
  readonly headers: ReadonlyMap<string, readonly string[]>;
  readonly body: Uint8Array | undefined;
}

/** Node's default of 16 KiB is less than some sites send in cookies alone. */
const LARGEST_HEAD = 400 * 1024;

export async function transmit(
  message: Message,
  env: System["env"],
  signal: AbortSignal,
): Promise<http.IncomingMessage> {
  const { method, url, body } = message;
  const given = [...message.headers].map(([name, values]) => [name, values.length === 1 ? values[0] : values]);
  const headers = { host: url.host, ...Object.fromEntries(given) } as http.OutgoingHttpHeaders;
  const path = url.pathname + url.search;
  const proxy = proxyFor(url, env);

  let request: http.ClientRequest;
  if (proxy === undefined) {
    request = open(url, { method, path, headers, signal });
  } else if (url.protocol === "http:") {
    request = open(proxy, { method, path: url.origin + path, headers: { ...proxyHeaders(proxy), ...headers }, signal });
  } else {
    const socket = await tunnel(proxy, url, signal);
    const createConnection = (): Socket => connect({ socket, host: hostOf(url), servername: serverName(url) });
    request = open(url, { method, path, headers, signal, agent: undefined, createConnection });
  }
  return new Promise((resolve, reject) => {
    // Without the last listener, a switch of protocols would close the request and settle nothing.
    request.on("response", resolve).on("error", reject).on("close", reject);
    request.end(body);
  });
}

function open(server: URL, options: http.RequestOptions): http.ClientRequest {
  return (server.protocol === "https:" ? https : http).request({
    host: hostOf(server),
    port: server.port,
    servername: serverName(server),
    agent: false,
    maxHeaderSize: LARGEST_HEAD,
    ...options,
  });
}

/** TLS has no way to name a server by its address. */
function serverName(url: URL): string {
  return isIP(hostOf(url)) === 0 ? hostOf(url) : "";
}

function tunnel(proxy: URL, url: URL, signal: AbortSignal): Promise<Socket> {
  const target = `${url.hostname}:${url.port || 443}`;
  const request = open(proxy, {
    method: "CONNECT",
    path: target,
    headers: { host: target, ...proxyHeaders(proxy) },
    signal,
  });
  return new Promise((resolve, reject) => {
    request.on("error", reject).on("connect", ({ statusCode }, socket) => {
      if (statusCode === 200) return resolve(socket);
      socket.destroy();
      reject(new Error(`the proxy answered ${statusCode}`));
    });
    request.end();
  });
}

function proxyHeaders(proxy: URL): http.OutgoingHttpHeaders {
  const credentials = basicCredentials(proxy);
  return credentials === undefined ? {} : { "proxy-authorization": credentials };
}

export function basicCredentials({ username, password }: URL): string | undefined {
  if (username === "" && password === "") return undefined;
  return `Basic ${Buffer.from(`${unescape(username)}:${unescape(password)}`).toString("base64")}`;
}
