// Long and deep sources, through the whole compiler and each engine. tests/parser-errors.test.js has what is too deep.
import test from "ava";
import { MAX_NESTING, MAX_PARAMETERS, MAX_SUFFIXES } from "../../dist/compiler/limits.js";
import { run } from "../../dist/tools/api/index.js";
import { buildSource, runUnderWasmtime, wasmtime } from "../support/index.js";

const list = (count, item, separator = ", ") => Array.from({ length: count }, (_, at) => item(at)).join(separator);
const nest = (open, inner, close, depth = MAX_NESTING - 2) => open.repeat(depth) + inner + close.repeat(depth);
const wide = (count) =>
  `func f(${list(count, (at) => `p${at}`)}) = p0 > 1 ? f(${list(count, (at) => `p${at} - 1`)}) : p${count - 1};
println(f(${list(count, () => "one + 1")}));`;

/** Each source may use `one`, which the compiler cannot fold. */
const SOURCES = {
  "a sum of 10,000 terms": [`func f(x) = ${list(10_000, () => "x", " + ")}; println(f(one));`, 10_000],
  "a list of 100,000 items": [`val l = [${list(100_000, (at) => at)}]; println(l[-one]);`, 99_999],
  "a list of 2,000 computed items": [`val l = [${list(2000, (at) => `[one, "${at}"]`)}]; println(l[-1][1]);`, 1999],
  "2,000 elsifs": [
    `func f(x) { if x == 0 { return 0; } ${list(2000, (at) => `elsif x < ${at} { return ${at}; }`, " ")} } println(f(1990 + one));`,
    1992,
  ],
  "2,000 values that outlive a collection": [
    `func f(l) { ${list(2000, (at) => `val v${at} = l.drop();`, " ")} while l.len() < 200000 { l.append([one]); } ` +
      `return [${list(2000, (at) => `v${at}`)}]; } val sum = 0; for x in f(List.from_function(|n| => [n], 2000)) { sum += x[0]; } println(sum);`,
    1_999_000,
  ],
  "the most parameters": [wide(MAX_PARAMETERS), 1],
  "the deepest nesting": [
    `val n = 0; ${nest("if one > 0 { ", "n += 1;", " }")} ${nest("try { ", "n += 1;", " } catch e {}")} ` +
      `${nest("for x in [one] { ", "n += 1;", " }")} n += ${nest("(one + ", "0", ")")}; ` +
      `n += ${nest("[", "0", "]")}.len(); val f = ${nest("|| => ", "one", "")}; println(n + f${"()".repeat(MAX_NESTING - 2)});`,
    MAX_NESTING + 3,
  ],
  "the longest chain": [
    `val l = [one]${".append(one)".repeat(MAX_SUFFIXES / 2)}; println(l.len());`,
    MAX_SUFFIXES / 2 + 1,
  ],
};

const ONE = "val one = cmdline_arguments().len() + 1;\n";

for (const mode of ["closed", "open"]) {
  for (const [name, [source, result]] of Object.entries(SOURCES)) {
    test.serial(`${name} (${mode})`, async (t) => {
      const module = await buildSource(ONE + source, { mode, target: "wasi" });
      const expected = { status: 0, stdout: `${result}\n`, stderr: "" };
      t.like(await run(module), expected);
      if (wasmtime !== undefined && mode === "closed") t.like(await runUnderWasmtime(t, module), expected);
    });
  }

  test.serial(`too many parameters are an error with a place (${mode})`, async (t) => {
    await t.throwsAsync(buildSource(ONE + wide(MAX_PARAMETERS + 20), { mode }), {
      message: /more than 990 values.*main\.aria:2:/s,
    });
  });
}
