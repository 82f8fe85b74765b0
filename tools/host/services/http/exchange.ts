/**
 * One request with its redirects, as the reply of the `http` service. `fetch` would not do: it adds headers of its own,
 * refuses some headers and ports, decompresses, and ignores proxy variables.
 */
import { validateHeaderName, validateHeaderValue } from "node:http";
import type { IncomingMessage } from "node:http";
import { buffer } from "node:stream/consumers";
import type { Field } from "../bridge.js";
import { pairsOf } from "../bridge.js";
import type { HttpRequest } from "./client.js";
import { basicCredentials, transmit } from "./transport.js";
import type { Message } from "./transport.js";

const MOST_REDIRECTS = 10;
const REDIRECTS: ReadonlySet<number> = new Set([301, 302, 303, 307, 308]);
const REDIRECTS_THAT_KEEP_THE_BODY: ReadonlySet<number> = new Set([307, 308]);
const BODY_HEADERS = ["content-type", "content-length", "content-encoding", "transfer-encoding"];
/** These are meant for one origin, and do not follow a redirect to another. */
const PRIVATE_HEADERS = ["authorization", "cookie", "cookie2", "proxy-authorization", "www-authenticate", "host"];
/** Node's timers treat anything longer as 1 ms. */
const LONGEST_TIMEOUT = 2 ** 31 - 1;

/** Never rejects: whatever goes wrong is named after the stage that it happened in. */
export async function exchange(request: HttpRequest): Promise<Field[]> {
  const controller = new AbortController();
  const timer = setTimeout(() => controller.abort(), Math.min(request.timeout, LONGEST_TIMEOUT));
  let failure = "invalid";
  try {
    let message = firstMessage(request);
    for (let redirects = 0; ; redirects++) {
      failure = "unreachable";
      if (request.timeout === 0) return [failure];
      const response = await transmit(message, request.env, controller.signal);
      const target = redirectTarget(message, response);
      if (target === undefined) {
        failure = "body";
        return await readResponse(response);
      }
      response.destroy();
      if (redirects === MOST_REDIRECTS || !isHttp(target)) return ["redirect"];
      message = redirected(message, target, response.statusCode ?? 0);
    }
  } catch {
    return [failure];
  } finally {
    clearTimeout(timer);
  }
}

function isHttp(url: URL): boolean {
  return url.protocol === "http:" || url.protocol === "https:";
}

function firstMessage({ method, url: text, headers: given, body }: HttpRequest): Message {
  const url = new URL(text);
  if (!isHttp(url)) throw new TypeError(`unsupported scheme ${url.protocol}`);
  const headers = new Map<string, string[]>();
  for (const [name, text] of given) {
    // Node sends each character of a header as one byte.
    const value = Buffer.from(text).toString("latin1");
    validateHeaderName(name);
    validateHeaderValue(name, value);
    headers.set(name.toLowerCase(), [...(headers.get(name.toLowerCase()) ?? []), value]);
  }
  if (!headers.has("accept")) headers.set("accept", ["*/*"]);
  const credentials = basicCredentials(url);
  if (credentials !== undefined && !headers.has("authorization")) headers.set("authorization", [credentials]);
  return { method, url, headers, body: method === "GET" ? undefined : Buffer.from(body) };
}

/** A redirect that leads nowhere is a response like any other. */
function redirectTarget({ url }: Message, { statusCode = 0, headers: { location } }: IncomingMessage): URL | undefined {
  if (!REDIRECTS.has(statusCode) || location === undefined) return undefined;
  const target = Buffer.from(location, "latin1").toString();
  return URL.canParse(target, url.href) ? new URL(target, url) : undefined;
}

function redirected(previous: Message, url: URL, status: number): Message {
  const keepsBody = REDIRECTS_THAT_KEEP_THE_BODY.has(status);
  const headers = new Map(previous.headers);
  if (!keepsBody) BODY_HEADERS.forEach((name) => headers.delete(name));
  if (url.origin !== previous.url.origin) PRIVATE_HEADERS.forEach((name) => headers.delete(name));
  const { protocol, origin, pathname, search } = previous.url;
  const downgraded = protocol === "https:" && url.protocol === "http:";
  if (downgraded) headers.delete("referer");
  else headers.set("referer", [origin + pathname + search]);
  return keepsBody ? { ...previous, url, headers } : { method: "GET", url, headers, body: undefined };
}

async function readResponse(response: IncomingMessage): Promise<Field[]> {
  const content = decode(await buffer(response), response.headers["content-type"]);
  const headers = pairsOf(response.rawHeaders).flatMap(([name, value]) => [
    name.toLowerCase(),
    /^[\t -~]*$/.test(value) ? value : "<err>",
  ]);
  return ["ok", String(response.statusCode), content, ...headers];
}

const BYTE_ORDER_MARKS: Readonly<Record<string, string>> = { efbbbf: "utf-8", fffe: "utf-16le", feff: "utf-16be" };

/** A byte-order mark wins over the declared charset, and an unknown charset counts as UTF-8. */
function decode(body: Buffer, contentType: string | undefined): string {
  const marked = BYTE_ORDER_MARKS[body.toString("hex", 0, 3)] ?? BYTE_ORDER_MARKS[body.toString("hex", 0, 2)];
  const declared = contentType?.match(/;\s*charset\s*=\s*"?([^\s";]+)/i)?.[1];
  const decoder = decoderFor(marked ?? declared);
  // Without `stream`, some versions of Node take a short cut that reads windows-1252 as ISO 8859-1.
  return decoder.decode(body, { stream: true }) + decoder.decode();
}

function decoderFor(charset: string | undefined): TextDecoder {
  try {
    return new TextDecoder(charset);
  } catch {
    return new TextDecoder();
  }
}
