import { testBoundaryInCI } from "../support/boundary.js";

testBoundaryInCI({ mode: "open", stress: true });
