import test from "ava";
import { temporaryFolder } from "../support/index.js";
import { startRepl } from "../support/repl.js";

const { repl, enter, output, error, complete } = startRepl({ language: "ari", verify: true });

test.serial("an expression prints its value, unless it is there for its effect", (t) => {
  while (repl.rehearse());
  t.is(output("1 + 2", "[:a => 1]", ":ok", "for i in 1..3 do i * 2 end"), "3\n[:a => 1]\n:ok\n[2, 4, 6]\n");
  t.is(output("var n = 1", "n += 1", "nil", "println(n)", "for i in 1..2 do println(i) end"), "2\n1\n2\n");
});

test.serial("variables, closures and modules persist, with the language's rules for names", (t) => {
  output("let counter = func do", "var count = 0", "func do count += 1 end", "end", "let tick = counter()");
  t.is(output("tick()", "tick()", "[1, 2] |> Enum.map((x) -> x * n)"), "1\n2\n[2, 4]\n");
  t.is(error("tick = 1"), "Error: 'tick' cannot be assigned");
  t.is(error("let n = 1"), "Error: 'n' is already declared");
  t.is(error('n = "text"'), "Error: 'n' holds an Int and cannot be assigned a String");
  t.regex(enter("countr").stderr, /'countr' is not declared[^]*did you mean 'counter'/);
});

test.serial("earlier functions see later variables and modules", (t) => {
  output("let total = func do base + Rates.extra(1) end");
  t.is(error("total()"), "Error: 'base' is not declared");
  output("var base = 10");
  t.is(error("total()"), "Error: there is no module 'Rates'");
  output("module Rates", "let factor = 2 + 3", "let extra = (x) -> x * factor", "end");
  t.is(output("total()", "base = 20", "total()", "Rates.factor"), "15\n25\n5\n");
});

test.serial("errors and Ctrl-C keep the state, and a declaration that failed can be made again", (t) => {
  t.is(error('let failed = panic("no")'), "Error: panic: no");
  t.regex(error("let failed = ]"), /^Error: expected an expression/);
  t.is(error("let deep = func x do [deep(x)] end", "deep(1)"), "Error: stack overflow");
  t.is(enter('for do n += 1 if n == 50 then println("stop!") end end').kind, "interrupted");
  t.is(output("let failed = :fine", "failed == :fine", "n >= 50"), "true\ntrue\n");
});

test.serial("completion", (t) => {
  t.deepEqual(complete("1 + tot"), ["total"]);
  t.deepEqual(complete("Rates."), ["extra", "factor"]);
  t.deepEqual(complete("String.upp"), ["upper"]);
  t.deepEqual(complete("x == :fi"), ["fine"]);
  t.deepEqual(complete("countr"), []);
});

test.serial("a file is imported once", (t) => {
  const cwd = temporaryFolder(t, { "tools.ari": 'println("loading")\nlet double = (x) -> x * 2\n7\n' });
  const session = startRepl({ language: "ari", cwd, stress: true });
  t.regex(session.error('import "missing"'), /cannot import 'missing.ari'/);
  t.is(session.output('import "tools"', 'import "tools"', 'double(import "tools")'), "loading\n14\n");
});
