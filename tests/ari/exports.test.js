// Calling `.ari` functions from a host.
import test from "ava";
import { compileForJavaScript, renderDiagnostics } from "../../dist/tools/api/index.js";
import { AriaError, load } from "../../dist/tools/loader/index.js";
import { buildAri } from "../support/ari.js";

const SOURCE = `
println("top level")
var total = 0
let add = func (n: Int, times: Int = 1) do total += n * times end
let half = func (x: Float) do x / 2 end
let same = (value) -> [typeof(value), value]
let record = func (kind: Atom, ...sizes: Float) do [:kind => kind, "round?" => kind == :circle, 3 => sizes] end
let counter = func (start: Int) do func do start += 1 end end
let apply = func (f: Function, x) do f(x, :extra) end
let risky? = func (n: Int) -> Bool
  10 % n == 0
end
let cycle = func
  var list = []
  list[] = list
end
`;

async function build(source, options) {
  const { output, diagnostics } = await compileForJavaScript("main.ari", {
    effort: "quick",
    ...options,
    sources: { "main.ari": source },
  });
  if (output === undefined) throw new Error(renderDiagnostics(diagnostics, { colour: false }));
  return output;
}

for (const options of [{ mode: "closed", stress: true, verify: true }, { mode: "open" }]) {
  test.serial(`values, functions and errors cross to JavaScript in the ${options.mode} mode`, async (t) => {
    const { module, declarations } = await build(SOURCE, options);
    let printed = "";
    const { exports, run } = await load({ module, stdout: (text) => (printed += text) });
    t.deepEqual([run(), printed], [0, "top level\n"]);
    t.deepEqual([exports.add(2), exports.add(3, undefined), exports.add(2n ** 60n, 2)], [2, 5, 2n ** 61n + 5n]);
    t.is(exports.half(3), 1.5);
    const names = [1, 1.5, NaN, "é", true, null, [], new Map(), {}, () => 0].map((value) => exports.same(value)[0]);
    t.is(names.join(" "), "Int Float Float String Bool Nil Array Dictionary Dictionary Function");
    t.deepEqual(exports.same({ a: [1, undefined] })[1], new Map([["a", [1, undefined]]]));
    t.deepEqual([...exports.record("circle", 1, 2.5)].flat(), ["kind", "circle", "round?", true, 3, [1, 2.5]]);

    const next = exports.counter(10);
    t.deepEqual([next(), next(), exports.apply(exports.same((x) => x)[1], 1)], [11, 12, 1]);
    t.is(
      exports.apply((x, extra) => `${x} ${extra} ${next()}`, 7),
      "7 extra 13",
    );
    next.dispose();
    t.throws(next, { message: /disposed/ });

    const error = t.throws(() => exports["risky?"](0), { instanceOf: AriaError, message: "division by zero" });
    t.deepEqual(error.trace[0], { file: "main.ari", line: 11, column: 6 });
    t.throws(() => exports.add(1.5), { message: /in argument 1/ });
    t.throws(() => exports.half(), { message: /needs 1 argument/ });
    t.throws(() => exports.apply([], 1), { message: /must be a Function, not an Array/ });
    t.throws(() => exports.cycle(), { message: /contains itself/ });
    const cause = new RangeError("from the host");
    const raise = () => {
      throw cause;
    };
    t.is(t.throws(() => exports.apply(raise, 1), { message: "RangeError: from the host" }).cause, cause);
    t.true(exports["risky?"](5), "the instance outlives its errors");

    t.true(declarations.includes('"risky?"(n: number | bigint): boolean;'));
    if (options.mode === "open") return;
    t.true(declarations.includes("add(n: number | bigint, times?: number | bigint): number | bigint;"));
    t.true(declarations.includes("counter(start: number | bigint): { (): number | bigint; dispose(): void };"));
  });
}

test.serial("an error in the top level rejects the loading, with its report", async (t) => {
  const { module } = await build("let x = 1\nx = 2", { exports: [] });
  const error = await t.throwsAsync(load({ module }), { message: "'x' cannot be assigned" });
  t.is(error.status, 1);
  t.regex(error.report, /main\.ari:2:1[^]*declare it with 'var'/);
});

test.serial("hinted functions get plain signatures for any host", async (t) => {
  const source =
    "let base = 40\nlet scale = func (n: Int, by: Float, up: Bool) -> Float\n(base + n) * (up ? by : 1.0)\nend";
  for (const mode of ["closed", "open"]) {
    const module = new WebAssembly.Module(await buildAri(source, { target: "wasi", mode, exports: ["scale"] }));
    const calls = Object.fromEntries(WebAssembly.Module.imports(module).map(({ name }) => [name, () => 0]));
    const { exports } = new WebAssembly.Instance(module, { wasi_snapshot_preview1: calls });
    t.deepEqual([exports.scale(2n, 0.5, 1), exports.scale(2n, 0.5, 0)], [21, 42]);
  }
});

test.serial("a function that cannot have a plain signature is refused with the reason", async (t) => {
  const source = "let halve = func (n: Int) do n / 2 end\nlet loose = (n) -> 1";
  const refuses = (name, message) => t.throwsAsync(buildAri(source, { target: "wasi", exports: [name] }), { message });
  await refuses("halve", /its result can be Int or Float/);
  await refuses("loose", /'n' is not hinted/);
  await refuses("halves", /did you mean 'halve'/);
});
