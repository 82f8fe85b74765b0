/** What inference and the passes achieve, read off the typed IR. The conformance cases show that it stays correct. */
import test from "ava";
import { explanationOf, functionsNamed, irOf, subjectOf } from "../support/typed-ir.js";

const DYNAMIC = /= test |getOwn|int\|float/;
const ALLOCATES = /= new /;
const count = (text, pattern) => text.match(new RegExp(pattern, "g"))?.length ?? 0;

test("a loop over a range is a counted loop", (t) => {
  const ir = subjectOf("", "val sum = 0; for i in 0.to(n) { sum += i * i; } return sum;");
  t.notRegex(ir, ALLOCATES);
  t.notRegex(ir, DYNAMIC);
  t.regex(ir, /intMultiply/);
});

test("a chain of adaptors and closures allocates nothing", (t) => {
  const ir = subjectOf("", "return 0.to(n).map(|i| => i + n).where(|i| => i % 3 != 0).reduce(|a, b| => a + b, 0);");
  t.notRegex(ir, ALLOCATES);
  t.notRegex(ir, /call (?!subject|__)/);
});

test("an object that does not escape is not made, and one that does is", (t) => {
  const vector = `
    struct V {
        type func new(x) = alloc(This) { .x };
        operator +(other) { return V.new(this.x + other.x); }
    }
    val kept = [];`;
  t.notRegex(subjectOf(vector, "return (V.new(n) + V.new(2)).x;"), ALLOCATES);
  t.regex(subjectOf(vector, "kept.append(V.new(n)); return kept[0].x;"), ALLOCATES);
});

test("two Maps keep their own value types", (t) => {
  const maps = "import Map from aria.structures.map; val counts = Map.new(); val names = Map.new();";
  const ir = subjectOf(maps, 'counts[n] = 0.5; names[n] = "x"; return counts[n] * names[n].len();');
  t.regex(ir, /: float = loadItem/);
  t.notRegex(ir, /float\|string/);
});

test("a function is specialised for each type of argument", (t) => {
  const ir = irOf(`
    func power(x, n) { val result = x; while n > 1 { result = result * power(x, n - 1); n -= 2; } return result; }
    val n = cmdline_arguments().len();
    println(power(2, n));
    println(power(0.5, n));`);
  const results = functionsNamed(ir, "power").map((text) => /\): (\w+)/.exec(text)[1]);
  t.deepEqual(results.sort(), ["float", "int"]);
});

test("an index that a loop's test bounds is not checked, and any other is", (t) => {
  const list = "val list = List.filled(1, cmdline_arguments().len());";
  t.notRegex(subjectOf(list, "val sum = 0; for i in 0.to(list.len()) { sum += list[i]; } return sum;"), /outOfBounds/);
  t.regex(subjectOf(list, "val sum = 0; for i in 0.to(n) { sum += list[i]; } return sum;"), /outOfBounds/);
});

test("an update of an element checks its index once", (t) => {
  const ir = subjectOf("val list = List.filled(1, cmdline_arguments().len());", "list[n] += 1; return 0;");
  t.is(count(ir, "intBelow"), count(ir, "storeItem"));
  t.notRegex(ir, /growItems/);
});

test("a sum that starts as an Int and adds Floats is a raw Float in its loop", (t) => {
  const ir = subjectOf("", "val sum = 0; for i in 0.to(n) { sum += 0.5; } return sum > 1;");
  t.regex(ir, /: float = phi/);
});

test("a recursion that cannot fail has no checks", (t) => {
  const ir = irOf("func f(n) = n < 2 ? n : (f(n - 1) + f(n - 2)) % 7; println(f(cmdline_arguments().len()));");
  t.notRegex(functionsNamed(ir, "f")[0], /check|unwind/);
});

test("a replaced method is tested for only where it can be reached", (t) => {
  const types = `
    struct Fixed { func size() = 1; }
    struct Changing { func size() = 2; }
    if cmdline_arguments().len() > 1 { Changing.size = |me| => 3; }
    val fixed = alloc(Fixed), changing = alloc(Changing);`;
  t.notRegex(subjectOf(types, "return n + fixed.size();"), DYNAMIC);
  t.regex(subjectOf(types, "return n + changing.size();"), DYNAMIC);
});

test("a call on very many types shares one switch", (t) => {
  const names = Array.from({ length: 20 }, (_, at) => `T${at}`);
  const ir = irOf(`
    ${names.map((name, at) => `struct ${name} { func size(n) = n * ${at + 2}; }`).join("\n")}
    for item in [${names.map((name) => `alloc(${name})`).join(", ")}] {
        println(item.size(cmdline_arguments().len()) + item.size(now()) + item.size(now()));
    }`);
  t.is(count(ir, "call <any>.size"), 3);
  t.is(functionsNamed(ir, "<any>.size").length, 1);
});

test("the analysis ends on types that nest without bound", (t) => {
  const ir = irOf(`
    func wrap(x, n) = n == 0 ? x : wrap([x, Maybe::Some(x), || => x], n - 1);
    println(wrap(1, cmdline_arguments().len()));`);
  t.true(functionsNamed(ir, "wrap").length < 20);
});

test("--explain names the line, the finding and the reason", (t) => {
  const source = `struct Point {}
val points = [], mixed = [1, "two"];
while points.len() < now() {
    points.append(alloc(Point));
    print(mixed[points.len() % 2]);
}
println(points[0]);`;
  const lines = explanationOf(source).split("\n");
  t.deepEqual(lines.slice(0, 4), [
    "program.aria:4: points.append(alloc(Point));",
    "    allocates: an object of Point, because it is put in a List",
    "program.aria:5: print(mixed[points.len() % 2]);",
    "    dynamic: a value can be an Int or a String, so its type is tested",
  ]);
  t.is(
    explanationOf("val i = 0; while i < now() { i += 1; }"),
    "Nothing in a loop or a recursion is dynamic or allocates.\n",
  );
});
