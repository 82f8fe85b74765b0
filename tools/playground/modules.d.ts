// What Vite provides when site.ts builds the playground.

declare module "virtual:toolchain" {
  const packed: import("./workers/protocol.js").PackedToolchain;
  export default packed;
}

declare module "*?raw" {
  const text: string;
  export default text;
}
