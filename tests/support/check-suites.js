/** The checker's long tests, which `npm test` runs on a sample and `npm run test:slow` in full. */
import { readdirSync } from "node:fs";
import { relative } from "node:path";
import { fileURLToPath } from "node:url";
import test from "ava";
import fc from "fast-check";
import { findCases } from "../../dist/tools/conformance/cases.js";
import { batches, filesOf } from "../../dist/tools/fuzz/batch.js";
import { checkPath, checkSources, summarize } from "./check.js";
import { tryProgram } from "./hazards.js";

const ROOT = fileURLToPath(new URL("../../", import.meta.url));

function programsIn(folder) {
  const names = readdirSync(ROOT + folder).filter((name) => /\.aria?$/.test(name));
  return names.sort().map((name) => `${ROOT}${folder}/${name}`);
}

/** Takes one in `every` of the cases that exit with 0, the benchmarks and the examples. */
export function testCorrectPrograms(every) {
  const cases = findCases(`${ROOT}tests/cases`).filter(
    ({ status, env }) => status === 0 && !Object.keys(env).some((name) => name.startsWith("ARIA_LIB_DIR")),
  );
  const paths = [
    ...cases.map(({ path }) => path),
    ...programsIn("tools/bench/workloads"),
    ...["examples", "examples/canvas"].flatMap(programsIn),
  ];
  for (const path of paths.filter((_, at) => at % every === 0)) {
    test.serial(`no error in ${relative(ROOT, path)}`, (t) => {
      const errors = checkPath(path).filter(({ severity }) => severity === "error");
      t.deepEqual(errors.map(summarize), []);
    });
  }
}

/** The fuzzer's programs use far more of the language, but a run only tells how the whole program ends. */
export function testFuzzedPrograms(seed, numRuns) {
  test.serial(`the verdicts on ${numRuns} of the fuzzer's programs agree with how they end`, (t) => {
    for (const batch of fc.sample(batches(1), { seed, numRuns })) {
      const { ending, reason = "" } = batch.expected;
      const reports = checkSources(filesOf(batch), { prove: true })
        .filter(({ severity }) => severity === "error")
        .map(summarize);
      if (ending === "finished") t.notRegex(reports.join(), /the program cannot finish/, batch.programs[0]);
      if (/out of bounds|division by zero/.test(reason)) t.notDeepEqual(reports, [], batch.programs[0]);
    }
  });
}

export function testSoundness(firstSeed, count) {
  test.serial(`no run of ${count} generated programs contradicts a proof or an error`, (t) => {
    const results = Array.from({ length: count }, (_, at) => tryProgram(firstSeed + at));
    t.deepEqual(
      results.flatMap(({ fault }) => fault ?? []),
      [],
    );
    t.true(results.some(({ proved }) => proved > 0));
    t.true(results.some(({ failures }) => failures > 0));
  });
}
