import { testBoundaryInCI } from "../support/boundary.js";

testBoundaryInCI({ effort: "thorough", verify: true });
