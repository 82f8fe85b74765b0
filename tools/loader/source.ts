/** Finds and compiles the module. */
import type { Options } from "./api.js";

/** Only known while a classic script runs, as one that this loader is bundled into does. */
const scriptUrl = (globalThis.document?.currentScript as HTMLScriptElement | null | undefined)?.src;

/** Bundlers recognise the first form. One that makes a classic script or CommonJS leaves `import.meta` empty. */
function defaultLocation(): URL | string {
  try {
    return new URL("./module.wasm", import.meta.url);
  } catch {
    const name = "./module.wasm";
    if (typeof __dirname === "string") return `${__dirname}/${decodeURIComponent(name)}`;
    return new URL(name, scriptUrl || globalThis.location?.href);
  }
}

async function fetchBytes(location: URL | string): Promise<Response | BufferSource> {
  const files = (globalThis.process as typeof process | undefined)?.getBuiltinModule?.("node:fs/promises");
  const text = String(location);
  // One letter before the colon is a drive.
  if (files === undefined || /^(?!file:)[a-z][\w+.-]+:/i.test(text)) return fetch(text);
  return files.readFile(text.startsWith("file:") ? new URL(text) : text) as Promise<BufferSource>;
}

export async function compileModule(given: Options["module"]): Promise<WebAssembly.Module> {
  let source: unknown = (await given) ?? defaultLocation();
  if (typeof source === "string" || source instanceof URL) source = await fetchBytes(source);
  if (source instanceof WebAssembly.Module) return source;
  // Naming Response makes Node load its HTTP client.
  if (!("ok" in (source as object))) return WebAssembly.compile(source as BufferSource);
  const response = source as Response;
  if (!response.ok) throw new Error(`cannot load ${response.url}: status ${response.status}`);
  // Only a response of the right type can be compiled while it arrives.
  if (response.headers.get("content-type") === "application/wasm") return WebAssembly.compileStreaming(response);
  return WebAssembly.compile(await response.arrayBuffer());
}
