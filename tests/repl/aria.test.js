import { writeFileSync } from "node:fs";
import { join } from "node:path";
import test from "ava";
import { temporaryFolder } from "../support/index.js";
import { startRepl } from "../support/repl.js";

// One session serves most tests, so each also runs on what the ones before it left behind.
const { enter, output, error, complete } = startRepl({ verify: true, input: "first\nsecond\n" });

test.serial("a last expression prints its value, with or without a semicolon, unless that is unit", (t) => {
  t.is(output("1 + 2", "'a' + 'b';", "[1.5, 'c']", "1; 2"), "3\nab\n[1.5, c]\n2\n");
  t.is(output("println(4)", "val quiet = 5", "quiet = 6", "Unit::unit", "# a comment", ""), "4\n");
});

test.serial("variables, functions, types, extensions and imports persist, and nothing runs twice", (t) => {
  t.is(output("val count = 0; println('once')", "func bump() { count += 1; return count; }"), "once\n");
  t.is(output("bump()", "bump()", "count"), "1\n2\n2\n");
  output("struct Point { type func new(x) = alloc(This) { .x }; }", "val point = Point.new(3)");
  output("mixin Doubled { func doubled() = this.x * 2; }", "extension Point { include Doubled }");
  output("enum Shape { case Dot, case Square(Int) }", "val shape = Shape::Square(2)");
  output("import Map from aria.structures.map", "val map = Map.new()", "map['k'] = point");
  t.is(output("map['k'].doubled()", "point isa Point", "shape.unwrap_Square()"), "6\ntrue\n2\n");
});

test.serial("earlier functions see later declarations", (t) => {
  output("func early() = later() + now()", "func later() = 1", "func now() = 10");
  t.is(output("early()", "func later() = 2", "early()"), "11\n12\n");
  output("func spoil() { typed = 'text'; }", "val typed: Int = 1");
  t.is(error("spoil()"), "Error: unexpected type");
  output("func size(list) = list.len()", "size([])");
  t.is(output("val odd = []; odd.len = || => 7", "size(odd)", "size([1])"), "7\n1\n");
  output("func thrown() { try { (|| => { throw Box(); })(); } catch e { return e; } }");
  t.is(output("thrown().backtrace.len()"), "1\n");
});

test.serial("an earlier call can reach a later function with more parameters than any before", (t) => {
  output("func apply(f) = f(1)", "apply(|a, b = 2| => a + b)");
  t.is(output("apply(|a, b = 2, c = 3, d = 4, e = 5, f = 6, g = 7| => a + g)"), "8\n");
});

test.serial("a name that was computed is the same as a later literal", (t) => {
  output("val box = Box()", "writeattr(box, 'un' + 'seen', 1)", "writeattr(box, 'gr' + 'ün', 2)");
  t.is(output("box.unseen + box.grün", "box.fresh = 4", "readattr(box, 'fre' + 'sh')"), "3\n4\n");
});

test.serial("an unfinished input continues", (t) => {
  const halves = {
    "[1,": "2]",
    "'open": "'",
    "if true": "{ }",
    "try { }": "catch e { }",
    "val v =": "1",
    "point.": "x",
  };
  for (const [start, rest] of Object.entries(halves)) {
    t.is(enter(start).kind, "more", start);
    t.like(enter(rest), { kind: "ready", stderr: "" }, start);
  }
  t.regex(error("1 +", ""), /^Error: expected/);
  t.is(output("func sum(a,", "  b) {", "", "  return a + b; # }", "}", "sum(1, 2) *", "2"), "6\n");
  t.is(output("if false { println(1); }", "elsif false { println(2); }", "else { println(3); }"), "3\n");
});

test.serial("an input that no further line could mend is reported at once, and none of it runs", (t) => {
  for (const wrong of ["1 2", "println((1);", "[1)", "}", "val = 3", "flag: no_std;"]) {
    t.like(enter(wrong), { kind: "ready", stdout: "" }, wrong);
    t.regex(error(wrong), /^Error: /);
  }
  t.like(enter("func broken() {", "  println((1);", "  println(2);", "}"), { kind: "ready", stdout: "" });
  t.like(enter("val never = 1; println(1); 1 2"), { stdout: "" });
  t.is(error("never"), "Error: identifier 'never' not found");
});

test.serial("every sort of error returns to the prompt with the state kept", (t) => {
  output("val kept = []", "func deep(n) = [deep(n + 1)]");
  t.is(error("kept.append(1); 1 / 0; kept.append(0)"), "Error: division by zero");
  t.is(error("kept.append(2); assert false"), "Error: assertion failed: false");
  t.is(error("kept.append(3); deep(0)"), "Error: stack overflow");
  t.is(error("kept.append(4); 'x' * 100000000000"), "Error: out of memory");
  t.is(error("{ throw 'mine'; }"), "Error: mine");
  t.is(error("import no.such"), "Error: cannot import module at path 'no/such.aria': no such path");
  const wide = Array.from({ length: 1100 }, (_, at) => `p${at}`).join();
  t.regex(error(`func wide(${wide}) = 1`), /cannot pass more than/);
  t.is(output("kept", "apply(|a, b = 5| => b)"), "[1, 2, 3, 4]\n5\n");
});

test.serial("a report shows each input that the error passed, and suggests names from all of them", (t) => {
  output("func divide(a) = a / 0", "val temperature = 1");
  t.regex(enter("divide(1)").stderr, /<input \d+>:1:18[^]*func divide\(a\) = a \/ 0[^]*divide\(1\)/);
  t.regex(enter("temperatur").stderr, /did you mean 'temperature'/);
  t.regex(enter("point.dubled()").stderr, /did you mean 'doubled'/);
  t.regex(enter("val pressure = 1", "presure").stderr, /did you mean 'pressure'/);
});

test.serial("Ctrl-C stops a loop, a recursion and a sleep, and no catch sees it", (t) => {
  output("val rounds = 0", "func slow(n) = n < 2 ? n : slow(n - 1) + slow(n - 2)");
  const endless = [
    "while true { }",
    "while true { try { while true { rounds += 1; [rounds]; } } catch e { } }",
    "slow(200)",
    "sleep_ms(1000000)",
    "while true { prettyprint(Box() { .prettyprint = || => slow(200) }); }",
  ];
  for (const input of endless) {
    t.like(enter(`println('stop!'); ${input}`), { kind: "interrupted", stderr: "Interrupted\n" }, input);
  }
  t.is(output("rounds > 0", "slow(10)"), "true\n55\n");
});

test.serial("Ctrl-C lets the library finish changing a container, but not run for ever", (t) => {
  output("val table = Map.new(), filled = 0");
  for (const at of [100, 1000, 4090]) {
    enter(`while true { table[filled] = filled; filled += 1; if filled == ${at} { println('stop!'); } }`);
    t.is(output("table.len() == filled && table[filled - 1] == filled - 1"), "true\n");
  }
  output("import aria.range.int_extension", "val long = 0.to(1 << 60).iterator()");
  t.is(enter("println('stop!'); long.count()").kind, "interrupted");
});

test.serial("the program can read standard input, and exit ends the session", (t) => {
  t.is(output("readln('? ')", "readln('')"), "? first\nsecond\n");
  t.like(enter("exit(1)"), { kind: "exit", status: 1, stderr: "" });
});

test.serial("commands", (t) => {
  t.regex(output(":help"), /:quit/);
  t.like(enter(" :quit "), { kind: "exit", status: 0 });
  t.is(error(":hlep"), "unknown command ':hlep'; try :help");
});

test.serial("completion offers names, and the attributes that values have now", (t) => {
  t.deepEqual(complete("1 + tempe"), ["temperature"]);
  t.deepEqual(complete("prin"), ["print", "println"]);
  t.deepEqual(complete("whi"), ["while"]);
  t.deepEqual(complete("nev"), []);
  t.deepEqual(complete("println(point."), ["doubled", "x"]);
  t.deepEqual(complete("Point."), ["new"]);
  t.deepEqual(complete("box.gr"), ["grün"]);
  t.deepEqual(complete("Shape::"), ["Dot", "Square"]);
  t.deepEqual(complete("shape.un"), ["unwrap_Square"]);
  t.deepEqual(complete("aria.structures.map.Map.new_"), ["new_with_capacity"]);
  t.deepEqual(complete("'a'.upp"), ["uppercase"]);
  t.true(complete("point.x.").includes("abs"));
  t.deepEqual(complete("import Set from aria.structures.s"), ["set", "stack"]);
  t.deepEqual(complete(":h"), [":help"]);
  for (const line of ["bump().", "nothing.", "'prin", "# prin", "__", "map.__", "."]) t.deepEqual(complete(line), []);
});

test.serial("a file is imported once, and again after it has failed or changed", (t) => {
  const cwd = temporaryFolder(t, {
    "outer.aria": "import inner; func value() = inner.value;",
    "inner.aria": "println('loading'); val value = ;",
  });
  const session = startRepl({ cwd });
  const rewrite = (value) => writeFileSync(join(cwd, "inner.aria"), `println('loading'); val value = ${value};`);
  t.regex(session.enter("import outer").stderr, /inner\.aria:1/);
  rewrite("1 / 0");
  t.regex(session.enter("import outer").stderr, /division by zero[^]*1 \/ 0/);
  t.regex(session.enter("import outer").stderr, /division by zero/);
  rewrite("2");
  t.is(session.error("assert false; import outer"), "Error: assertion failed: false");
  t.is(session.output("import outer", "import * from outer", "import inner", "value()"), "loading\n2\n");
  rewrite("3");
  t.is(session.output("outer.value()", "import outer", "outer.value()"), "2\nloading\n3\n");
});

test.serial("the heap stays sound through errors and interrupts, with a collection at every safepoint", (t) => {
  const session = startRepl({ stress: true });
  while (session.repl.rehearse());
  session.output("val items = []", "func add(n) { items.append(Box() { .text = 'é' * n, .get = || => n }); }");
  session.output("func sink(n) { val held = [n]; sink(n + 1); return held; }");
  for (const failure of ["1 / 0", "sink(0)", "println('stop!'); while true { [items]; }", "assert false"]) {
    t.not(session.enter(`add(items.len() + 70); ${failure}`).stderr, "");
  }
  t.is(session.output("for item in items { print(item.get() + item.text.len()); print(' '); }"), "140 142 144 146 ");
});
