/** The optimiser drops the checks that ranges settle across calls, and no others. */
import test from "ava";
import { analyze } from "../../dist/compiler/analysis/analysis.js";
import { aria } from "../../dist/compiler/aria/front-end.js";
import { optimize, reachableProcedures } from "../../dist/compiler/optimize/optimize.js";
import { loadToolchain } from "../../dist/tools/build/assets.js";

const toolchain = loadToolchain();

/** `walk` is recursive, so it is not inlined into `main`. */
function checksIndex({ walk, main }) {
  const source = `val STEPS = [1, 0, -1, 0]; ${walk} func main() { ${main} }`;
  const core = aria.lower({ entry: "/main.aria", files: { read: () => source } }, toolchain).output;
  const program = analyze(core, toolchain.runtime.functions, false);
  optimize(program);
  const values = reachableProcedures(program).flatMap(({ blocks }) => blocks.flatMap(({ body }) => body));
  return values.some(({ operation }) => operation.target?.code.name === "__outOfBounds");
}

const MASKED = "func walk(n) = n > 99 ? 0 : STEPS[n & 3] + walk(n + 1);";
const COUNTED = "func walk(n) = n > 3 ? 0 : STEPS[n] + walk(n + 1);";
const SIDE = "func side(n) = n < 9 ? n & 3 : side(n - 9) & 1;";

test("a list that never changes its length has that of its literal", (t) => {
  t.false(checksIndex({ walk: MASKED, main: "exit(walk(now()));" }));
  t.true(checksIndex({ walk: MASKED, main: "STEPS.drop(); exit(walk(now()));" }));
});

test("a parameter has the range of its arguments", (t) => {
  t.false(checksIndex({ walk: COUNTED, main: "exit(walk(now() & 7));" }));
  t.true(checksIndex({ walk: COUNTED, main: "exit(walk(now()));" }));
  t.true(checksIndex({ walk: COUNTED.replace("n + 1", "n - 1"), main: "exit(walk(0));" }));
});

test("a call has the range of its callee's results", (t) => {
  const main = "val total = 0; while total < 99 { total += STEPS[side(now())]; }";
  t.false(checksIndex({ walk: SIDE, main }));
  t.true(checksIndex({ walk: SIDE.replace("& 1", "& 7"), main }));
});
