/** The JavaScript that stands for Aria files in a bundle: one copy of the loader, and a few lines for each file. */
import type { LoaderTemplate } from "../embed/generate.js";

export const LOADER_NAME = "virtual:aria-wasm/loader";

/** It is always told where its module is, so Vite must not go looking for the default one. */
export function sharedLoader({ code }: LoaderTemplate): string {
  return code.replaceAll("new URL(", "new URL(/* @vite-ignore */");
}

/** An expression for the bytes. */
export function inlineSource(module: Uint8Array): string {
  return `Uint8Array.from(atob("${Buffer.from(module).toString("base64")}"), (byte) => byte.charCodeAt(0))`;
}

/** `source` is an expression for the loader's `module` option. */
export function importedModule(source: string): string {
  return `import { AriaError, load as loadModule } from "${LOADER_NAME}";
export { AriaError };
export function load(options) {
  return loadModule({ ...options, module: options?.module ?? ${source} });
}
`;
}
