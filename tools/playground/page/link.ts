/** A program as the fragment of a link, which a browser sends to no server: JSON, deflated, in URL-safe base 64. */
import type { Source } from "../workers/protocol.js";

export interface Program extends Source {
  /** Separated by blanks. */
  readonly args: string;
  readonly input: string;
}

export const LINK_PREFIX = "#program=";
/** A short link could otherwise inflate to gigabytes. */
export const LARGEST_PROGRAM_BYTES = 2 ** 20;

const TOO_LARGE = "the program is over 1 MiB, which is too large for a link";

export function parseProgram(json: string): Program {
  const { language, text, args, input } = JSON.parse(json) as Record<string, unknown>;
  const hasTexts = typeof text === "string" && typeof args === "string" && typeof input === "string";
  if (!hasTexts || (language !== "aria" && language !== "ari")) throw new TypeError("this is not a program");
  return { language, text, args, input };
}

export async function toFragment(program: Program): Promise<string> {
  const json = new Blob([JSON.stringify(program)]);
  if (json.size > LARGEST_PROGRAM_BYTES) throw new Error(TOO_LARGE);
  const packed = await new Response(json.stream().pipeThrough(new CompressionStream("deflate"))).arrayBuffer();
  const base64 = btoa(Array.from(new Uint8Array(packed), (byte) => String.fromCharCode(byte)).join(""));
  return LINK_PREFIX + base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

export async function fromFragment(fragment: string): Promise<Program> {
  let size = 0;
  const limit = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, controller) {
      if ((size += chunk.length) > LARGEST_PROGRAM_BYTES) throw new RangeError(TOO_LARGE);
      controller.enqueue(chunk);
    },
  });
  try {
    const base64 = fragment.slice(LINK_PREFIX.length).replaceAll("-", "+").replaceAll("_", "/");
    const packed = new Blob([Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0))]);
    const json = packed.stream().pipeThrough(new DecompressionStream("deflate")).pipeThrough(limit);
    return parseProgram(await new Response(json).text());
  } catch (error) {
    const message = size > LARGEST_PROGRAM_BYTES ? TOO_LARGE : "the link is damaged; perhaps only a part was copied";
    throw new Error(message, { cause: error });
  }
}
