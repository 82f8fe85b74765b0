// Cases with a collection at every safepoint and a check of every inferred type.
import { testCases } from "../support/conformance.js";

testCases({ mode: "closed", effort: "quick", stress: true, verify: true }, { sample: 11, ciSample: 3 });
