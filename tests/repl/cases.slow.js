import { testCasesInRepl } from "../support/repl-cases.js";

testCasesInRepl({ sample: 1 });
