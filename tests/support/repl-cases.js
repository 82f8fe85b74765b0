/** The conformance cases, entered one top-level statement at a time, must print what they print as programs. */
import { readFileSync } from "node:fs";
import { dirname, relative } from "node:path";
import { fileURLToPath } from "node:url";
import test from "ava";
import { findCases } from "../../dist/tools/conformance/cases.js";
import { startRepl } from "./repl.js";

const CASES = fileURLToPath(new URL("../cases", import.meta.url));
/** These need a deep stack, name their own file, or end the whole top level early. */
const UNSUITED = new Set([
  "ari/functions.ari",
  "ari/rules/late_imports.ari",
  "language/function-deep-recursion.aria",
  "language/print-values.aria",
  "language/top-level-early-exit.aria",
  "language/top-level-question-mark.aria",
  "library/json_nesting_limit.aria",
]);

/** A REPL prints the value of a last expression, and calls no `main`. */
const ENDINGS = {
  aria: { statement: "\n{ }", program: (source) => (/^func ?main\(\s*\)/m.test(source) ? ["main(); { }"] : []) },
  ari: { statement: "\nnil", program: () => [] },
};

/** The rest need a process of their own, or show where their source is. */
function suits({ path, status, args, needs, stdout }, source) {
  const isPlain = status === 0 && args.length === 0 && needs.length === 0;
  const file = path.slice(path.lastIndexOf("/") + 1);
  return (
    isPlain &&
    !UNSUITED.has(relative(CASES, path)) &&
    !stdout.includes(file) &&
    !/^flag:|backtrace|> env:|func main\([^)]/m.test(source)
  );
}

/** Declares a test for every nth case that suits. */
export function testCasesInRepl({ sample }) {
  const cases = findCases(CASES).filter((one) => suits(one, readFileSync(one.path, "utf8")));
  for (const { path, input, stdout } of cases.filter((_, index) => index % sample === 0)) {
    test.serial(relative(CASES, path), (t) => {
      const language = path.slice(path.lastIndexOf(".") + 1);
      const source = readFileSync(path, "utf8");
      const { repl, output } = startRepl({ language, input, cwd: dirname(path) });
      const inputs = statementsOf(source, repl.session.language).map((text) => text + ENDINGS[language].statement);
      t.is([...inputs, ...ENDINGS[language].program(source)].map((text) => output(text)).join(""), stdout);
    });
  }
}

function statementsOf(source, language) {
  const statements = [];
  const lines = source.split(/\r?\n/);
  let start = 0;
  for (let end = 1; end <= lines.length; end++) {
    const text = lines.slice(start, end).join("\n");
    // In a file, only a line that starts at the margin is sure to begin a statement.
    if (end < lines.length && (!/^\w/.test(lines[end]) || language.continues(text, lines[end]))) continue;
    statements.push(text);
    start = end;
  }
  return statements;
}
