// Tests the fuzzer itself, on copies of the built compiler in which a few characters have been changed.
import { cpSync, readFileSync, realpathSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import test from "ava";
import { runProcess, temporaryFolder } from "../support/index.js";

const FAULTS = {
  "a load that is reused after a store": [
    "optimize/redundancy.js",
    /function survives\(field, writes\) \{/,
    "$& return true;",
  ],
  "a range that ignores wrapping": [
    "analysis/intervals.js",
    /isWithin\(interval, ANY\) \? interval : ANY/,
    "{ low: most(interval.low, MIN), high: least(interval.high, MAX) }",
  ],
  "a declaration that counts before it has run": [
    "analysis/closed/attributes.js",
    /ordinal < frame\.epoch/,
    "$& || !frame.instance.code.once",
  ],
  "a root that is missing around calls": ["codegen/places.js", /rootsAmong\(after\)/, "$&.slice(1)"],
};

/** Budgets that only huge programs use up. With next to none, small programs take the same paths, and must still be right. */
const STARVED = [
  ["analysis/specialize.js", /\b(SMALL_FUNCTION|EXACT_NODES|FEWEST_INSTANCES|BUDGET_FACTOR) = [\de]+/g, "$1 = 1"],
  ["analysis/specialize.js", /\b(STRUCTURE_NODES|BASE_BUDGET) = [\de_]+/g, "$1 = 2000"],
  ["codegen/liveness.js", /\b(EXACT_BUDGET|SHORT_RANGE) = [\de_]+/g, "$1 = 2"],
  ["codegen/places.js", /\b(MOST_SPILLS|SPILLS_PER_POINT) = [\de_]+/g, "$1 = 1"],
];

async function fuzzPatched(t, patches, ...options) {
  const cwd = temporaryFolder(t);
  for (const name of ["dist", "lib", "package.json"]) cpSync(name, join(cwd, name), { recursive: true });
  symlinkSync(realpathSync("node_modules"), join(cwd, "node_modules"));
  for (const [file, pattern, replacement] of patches) {
    const path = join(cwd, "dist/compiler", file);
    const before = readFileSync(path, "utf8");
    t.regex(before, new RegExp(pattern.source), `${file} has changed, and needs another patch`);
    writeFileSync(path, before.replace(pattern, replacement));
  }
  const words = ["dist/tools/fuzz/main.js", "--seed=1", "--no-wasmtime", "--only=stress", ...options];
  return { cwd, ...(await runProcess(process.execPath, words, { cwd })) };
}

for (const [name, patch] of Object.entries(FAULTS)) {
  test.serial(`the fuzzer finds ${name}`, async (t) => {
    const { status, stdout } = await fuzzPatched(t, [patch], "--programs=1000", "--no-shrink");
    t.is(status, 1);
    t.regex(stdout, /^FAIL --seed.*\nnode: /m);
    t.log(stdout.trim().split("\n").at(-1));
  });
}

test.serial("a failure is shrunk to a few lines", async (t) => {
  const { cwd, stdout } = await fuzzPatched(t, [FAULTS["a root that is missing around calls"]], "--size=2");
  const source = readFileSync(join(cwd, /saved in (.*)/.exec(stdout)[1], "main.aria"), "utf8");
  t.true(source.replace(/\s+/g, " ").length < 500, source);
  t.log(source.trim());
});

test.serial("programs stay right when the compiler's budgets are used up", async (t) => {
  const { status, stdout } = await fuzzPatched(t, STARVED, "--programs=100", "--no-shrink");
  t.is(status, 0, stdout);
});
