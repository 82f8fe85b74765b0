import test from "ava";
import { sample } from "fast-check";
import { batches, batchOf } from "../../dist/tools/fuzz/batch.js";
import { expectAgreement } from "../support/differential.js";

test("generated programs do what the reference evaluator says, in every configuration", (t) =>
  expectAgreement(t, { seed: 1, batches: 1, size: 4, shrink: false }));

test("a seed decides the programs", (t) => {
  const programs = (seed) => sample(batches(2), { seed, numRuns: 1 })[0].programs;
  t.deepEqual(programs(7), programs(7));
  t.notDeepEqual(programs(7), programs(8));
});

test("the reference evaluator refuses what is invalid, endless or left open", (t) => {
  t.like(batchOf(["println(0.5); exit(3);"]).expected, { stdout: "0.5\n", status: 3 });
  for (const source of ["1 +;", "while true {}", "func f() = f(); f();", "println(|| => 1);"])
    t.is(batchOf([source]), undefined, source);
});
