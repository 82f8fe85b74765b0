import test from "ava";
import { expectAgreement } from "../support/differential.js";

test.serial("programs that share a module agree with the reference evaluator", (t) =>
  expectAgreement(t, { seed: 2, batches: 10, size: 10 }),
);

test.serial("programs on their own agree with the reference evaluator", (t) =>
  expectAgreement(t, { seed: 3, batches: 20, size: 1 }),
);
