import aria from "aria-wasm/vite";

export default { plugins: [aria()] };
