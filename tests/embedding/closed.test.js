import { testBoundary } from "../support/boundary.js";

testBoundary({ stress: true });
