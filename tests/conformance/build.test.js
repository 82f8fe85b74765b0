// Cases with every Binaryen pass, as `aria build` compiles them.
import { testCases } from "../support/conformance.js";

testCases({ mode: "closed", effort: "thorough" }, { sample: 12, underWasmtime: true });
