// `aria-wasm/vite/client`: the types of an imported Aria file that has no declarations of its own.

declare module "*.aria" {
  export const load: typeof import("../dist/tools/loader/index.js").load;
  export const AriaError: typeof import("../dist/tools/loader/index.js").AriaError;
  export type AriaError = import("../dist/tools/loader/index.js").AriaError;
}

declare module "*.ari" {
  export * from "*.aria";
}
