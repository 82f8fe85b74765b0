import { testBoundary } from "../support/boundary.js";

testBoundary({ mode: "open", stress: true });
