/** The modules that `aria build` makes: their hot code, their names and their size. */
import { readFileSync } from "node:fs";
import test from "ava";
import { toWat } from "../../dist/tools/api/wat.js";
import { buildSource } from "../support/index.js";

const BUILD = { target: "wasi", effort: "thorough" };
const workload = (name) => readFileSync(new URL(`../../tools/bench/workloads/${name}.aria`, import.meta.url), "utf8");

async function functionText(source, name) {
  const wat = await toWat(await buildSource(source, BUILD));
  return wat.split("\n  (func ").find((text) => text.startsWith(`$${name} `));
}

test("fib is raw i64 arithmetic", async (t) => {
  const text = await functionText(workload("fib"), "fib");
  t.regex(text, /i64\.add/);
  t.notRegex(text, /load|store|global\.|call \$(?!fib|stackOverflow)/);
});

test("the inner loop of mandelbrot is raw f64 arithmetic", async (t) => {
  const text = await functionText(workload("mandelbrot"), "escape_time");
  t.regex(text, /f64\.mul/);
  t.notRegex(text, /load|store|global\.|call|reinterpret/);
});

test("a long match on Ints is a jump table", async (t) => {
  const arms = Array.from({ length: 14 }, (_, n) => `== ${n} => { print("case ${n}"); }`).join(" ");
  t.regex(
    await functionText(`func pick(n) { match n { ${arms} } if n > 0 { pick(n - 1); } } pick(now());`, "pick"),
    /br_table/,
  );
});

test("functions and methods have their names for profilers, unless stripped", async (t) => {
  const names = async (options) => {
    const module = new WebAssembly.Module(await buildSource(workload("binary_trees"), { ...BUILD, ...options }));
    return WebAssembly.Module.customSections(module, "name").map((section) => new TextDecoder().decode(section));
  };
  t.regex((await names({}))[0], /Node\.total/);
  t.deepEqual(await names({ strip: true }), []);
});

const BUDGETS = [
  ["hello world", 'func main() { println("Hello, world!"); }', 3 * 1024],
  ["fib", workload("fib"), 18 * 1024],
  ["word_freq", workload("word_freq"), 36 * 1024],
];

for (const [title, source, most] of BUDGETS) {
  test(`${title} is at most ${most} bytes`, async (t) => {
    const { length } = await buildSource(source, BUILD);
    t.true(length <= most, `it is ${length}`);
  });
}
