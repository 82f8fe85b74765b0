// Cases at -O0 with a collection at every safepoint.
import { testCases } from "../support/conformance.js";

testCases({ mode: "open", effort: "quick", stress: true }, { sample: 29, ciSample: 7 });
