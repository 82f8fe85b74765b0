import test from "ava";
import { analyze } from "../../dist/compiler/analysis/analysis.js";
import { aria } from "../../dist/compiler/aria/front-end.js";
import { reachableProcedures } from "../../dist/compiler/optimize/optimize.js";
import { loadToolchain } from "../../dist/tools/build/assets.js";

test("all parameters without an annotation share the code that receives a value", (t) => {
  const source = Array.from({ length: 10 }, (_, n) => `func f${n}(a, b) = ${n};`).join("\n");
  const toolchain = loadToolchain();
  const options = { entry: "/main.aria", target: "js", exports: "all", files: { read: () => source } };
  const program = analyze(aria.lower(options, toolchain).output, toolchain.runtime.functions, false);
  const copies = reachableProcedures(program).filter(({ code }) => code.name === "__receiveTagged");
  // There is one for each set of allowed types that occurs, as of the fields of a RuntimeError.
  t.true(copies.length > 0 && copies.length < 10, `there are ${copies.length} copies`);
});
