import test from "ava";
import { MAX_ERRORS, MAX_NESTING, MAX_SUFFIXES } from "../dist/compiler/limits.js";
import { parse } from "../dist/compiler/aria/syntax/parser.js";
import { printTree } from "../dist/compiler/aria/syntax/print.js";
import { renderDiagnostics } from "../dist/compiler/diagnostics/render.js";
import { locate } from "../dist/compiler/diagnostics/source.js";

const parseText = (text) => parse({ path: "test.aria", text }, { library: false });
const errorsOf = (text) => parseText(text).diagnostics;
const linesOf = (text) => errorsOf(text).map(({ span }) => locate(span.file, span.start).line);

/** Each row is a source with `^` before the place of its only error, and a part of the message or hint. */
function rejects(title, rows) {
  test(title, (t) => {
    for (const [marked, wording] of rows) {
      const errors = errorsOf(marked.replace("^", ""));
      const report = `${marked}\n${renderDiagnostics(errors, { colour: false })}`;
      t.deepEqual(
        errors.map(({ span }) => span.start),
        [marked.indexOf("^")],
        report,
      );
      t.true(`${errors[0].message}\n${errors[0].hint}`.includes(wording), report);
    }
  });
}

rejects("what the grammar allows but the language forbids", [
  ["[^9_223_372_036_854_775_808];", "9223372036854775808 is not a valid literal"],
  ["^-9223372036854775809;", "-9223372036854775809 is not a valid literal"],
  ["^--9223372036854775808;", "is not a valid literal"],
  ["-^9223372036854775808.abs();", "is not a valid literal"],
  ["^0x10000000000000000;", "is not a valid literal"],
  ["^0o1000000000000000000000;", "is not a valid literal"],
  ["val a = 1, ^false = 2;", "identifier is reserved: 'false'"],
  ["{ ^break; }", "flow control statement not permitted in current context"],
  ["while c { f(|| => { ^continue; }); break; }", "flow control"],
  ["for x in l { struct S { func f() { ^break; } } }", "flow control"],
  ["func f(a, ^a) {}", "argument name 'a' is already defined for this function"],
  ["|a = 1, ^b| => a;", "argument without a default value follows argument with default value"],
  ["^a, b = 1;", "attempted to write to 2 values, but 1 were provided"],
  ["a, ^f() = 1, 2;", "attempt to modify a read-only value"],
  ["^x@s += 1;", "attempt to modify a read-only value"],
  ["^o { .a } = 1;", "attempt to read a write-only value"],
  ["struct S { type val x: ^Int = 1; }", "struct members do not support type hints"],
  ["struct S { ^operator +(...) {} }", "operator + accepts exactly 1 arguments, but 0 were declared"],
  ["struct S { ^reverse operator u-(a = 1) {} }", "operator u- accepts exactly 0 arguments, but 1 were declared"],
  ["struct S { ^operator []=() {} }", "operator []= accepts at least 1 arguments, but 0 were declared"],
  ["struct S { ^reverse operator []() {} }", "[] cannot be reversed"],
  ["flag: ^fast;", "unknown module flag 'fast'"],
]);

rejects("mistakes in characters, strings and numbers", [
  ['println("a^\\"b");\nprintln("c");', "single quotes"],
  ['println(^"a);\nprintln("b");', "add the closing"],
  ['func f() {\n  println(^"a);\n}', "never closed"],
  ['func f() {\n  println(^{0}".format(a));\n  println("b");\n}', "expected an expression"],
  ["println(^“a”, ‘b’);", "straight quotes"],
  ["val^\u00a0x =\u00a01;", "non-breaking space"],
  ["x = a ^− b;", "did you mean '-'?"],
  ["f(x)^；", "did you mean ';'?"],
  ["x = ^\0;", "U+0000"],
  ["^// it's a comment\nx;", "'#'"],
  ["^/* one\ntwo */ x;", "'#'"],
  ["x = a ^// b;\ny = 1;", "does not start a comment"],
  ["f(^1e5);", "1.0e5"],
  ["f(^1e-5);", "1.0e-5"],
  ["f(^3f);", "3.0"],
  ["f(^.5);", "0.5"],
  ["f(1.^);", "1.0"],
  ["f(^0X1);", "lower case"],
  ["f(^1__0);", "underscore"],
  ["f(^0b12);", "'0b12' is not a valid number"],
]);

rejects("habits from other languages", [
  ["if a {} ^else if b {} else {}", "elsif"],
  ["if a {} elif ^b {} else {}", "elsif"],
  ["f(1 < x ^< 3);", "a < b && b < c"],
  ["a == b ^!= c;", "parentheses"],
  ["^!!a;", "!(!x)"],
  ["let ^x = 1;", "'val'"],
  ["fn ^f() {\n  a;\n}", "'func'"],
  ["if a ^and b {}", "'&&'"],
  ["if a ^= b {}", "'=='"],
  ["i+^+;", "+= 1"],
  ["a |^= b;", "x = x | y"],
  ["val x^;", "needs a value"],
  ["func f() ^-> Int {}", "no return type"],
  ["f(a ^= 1);", "no named arguments"],
  ["for ^(val i = 0; i < 3; i += 1) {\n}", "for item in items"],
  ["try {} catch ^{}", "catch error"],
  ["struct S {\n  ^val x = 1;\n}", "fields are not declared"],
  ["struct S { func f() {}^; }", "remove it"],
  ["enum E { ^A, B }", "case A"],
  ["match x { == 1 => ^f(); }", "is a block"],
  ["match x { == 1 => {} ^else => {} }", "after the '}'"],
  ["^from a import b;", "import x, y from a.b"],
]);

rejects("things in the wrong place", [
  ["func f() { ^import a; }", "top level"],
  ["{ ^extension Int {} }", "top level"],
  ["^return 1;", "top level"],
  ["^else {}", "belongs to no 'if'"],
  ["x; ^flag: no_std;", "before the first statement"],
  ["x.^match;", "reserved word"],
  ["match x ^{}", "at least one arm"],
  ["x ^? ? -1;", "blank"],
  ["x^@ s;", "directly"],
  ["1 + ^|x| => x;", "parentheses"],
  ["c ? a? - 1 : b^;", "(x?)"],
  ["struct S { operator ^!=(x) {} }", "operator =="],
]);

rejects("missing punctuation is reported where it belongs", [
  ["val a = 1^\nval b = 2;", "expected ';'"],
  ["func f() { return^ }", "expected ';'"],
  ["x = 1 +^", "the end of the file"],
  ["f^(g(1);\nh(2);", "'(' is never closed"],
  ["f(^[1, 2);", "'[' is never closed"],
  ["f(1^];", "expected ',' or ')'"],
  ["f(1)^);", "expected ';'"],
  ["if ^(a {\n  b;\n}\nc;", "'(' is never closed"],
  ["func f() {\n  if a ^{\n    b;\n  c;\n}\nfunc g() {}", "missing after line 3"],
  ["struct S {\n  func f() ^{\n    a;\n  type func g() {}\n}\nimport a;", "'{' is never closed"],
  ["func f() ^{ a;", "'{' is never closed"],
  ["val b = Box() ^{ .a = 1;\nval c = 2;", "'{' is never closed"],
  ["struct S {\n  func f() = o .a^, .b };\n  type func g() {}\n}", "expected ';'"],
  ["func f()\n  ^val a = 1;\n  return a;\n}\nf();", "expected '{' or '='"],
  ["func f() {\n  a;\n  ^}\n  return b;\n}", "closes nothing"],
  ["func f() {\n  if a\n    ^b;\n  }\n  return c;\n}", "expected '{'"],
]);

test("independent errors are all reported, and the rest of the tree is kept", (t) => {
  const text = `import a.b;
func f() {
    val x = ;
    g(1 2);
    if x { y = * 2; }
    match x {
        1 => { a; }
        == 2 => { b c; }
    }
}
struct S {
    func () {}
    func g() { h(|| => { ) }); }
}
val z = 1
import c;`;
  t.deepEqual(linesOf(text), [3, 4, 5, 7, 8, 12, 13, 15]);
  t.deepEqual(
    parseText(text).tree.body.map(({ kind }) => kind),
    ["import", "func", "struct", "val", "import"],
  );
});

test("the number of errors is limited", (t) => {
  t.is(linesOf("x = ;\n".repeat(MAX_ERRORS)).length, MAX_ERRORS);
  const errors = errorsOf("x = ;\n".repeat(MAX_ERRORS + 1));
  t.is(errors.length, MAX_ERRORS + 1);
  t.regex(errors.at(-1).message, /more errors than/);
});

// Each makes a program that is nested exactly `depth` deep.
const NESTINGS = {
  parentheses: (depth) => `${"(".repeat(depth - 1)}1${")".repeat(depth - 1)};`,
  calls: (depth) => `${"f(".repeat(depth - 1)}1${")".repeat(depth - 1)};`,
  "write lists": (depth) => `${"o { [0] = ".repeat(depth - 1)}1${"}".repeat(depth - 1)};`,
  blocks: (depth) => "{".repeat(depth) + "}".repeat(depth),
  structs: (depth) => "struct S {".repeat(depth) + "}".repeat(depth),
  conditionals: (depth) => `${"a ? b : ".repeat(depth - 1)}c;`,
  fallbacks: (depth) =>
    `${"a ?? (".repeat((depth - 1) >> 1)}${depth % 2 ? "b" : "b ?? c"}${")".repeat((depth - 1) >> 1)};`,
  "glued keywords": (depth) =>
    `${"ifx(|| => {".repeat(depth / 3)}${"{".repeat(depth % 3)}${"}".repeat(depth % 3)}${"}) {}".repeat(depth / 3)}`,
  "lambdas as defaults": (depth) =>
    `${"x ?? |a = ".repeat((depth - 1) >> 1)}${depth % 2 ? "1" : "(1)"}${"| => a".repeat((depth - 1) >> 1)};`,
};

for (const [name, nest] of Object.entries(NESTINGS)) {
  test(`${name} may nest up to the limit and no further`, (t) => {
    t.deepEqual(errorsOf(nest(MAX_NESTING)), []);
    for (const depth of [MAX_NESTING + 1, 20_000]) {
      t.deepEqual(
        errorsOf(nest(depth)).map(({ message }) => /nested more than/.test(message)),
        [true],
        `depth ${depth}`,
      );
    }
  });
}

test("suffixes are limited along a path, also through parentheses and arguments", (t) => {
  const chain = (count) => ".a".repeat(count);
  t.deepEqual(errorsOf(`x${chain(MAX_SUFFIXES)} + y${chain(MAX_SUFFIXES)};`), []);
  t.deepEqual(errorsOf(`x${chain(MAX_SUFFIXES - 1)}(y${chain(MAX_SUFFIXES - 1)});`), []);
  for (const text of [`x${chain(MAX_SUFFIXES + 1)};`, `(x${chain(MAX_SUFFIXES)}).a;`, `f(x${chain(MAX_SUFFIXES)});`]) {
    t.regex(errorsOf(text)[0].message, /suffixes are chained/);
  }
});

test("long flat constructs have no limit", (t) => {
  const only = (text) => {
    const { tree, diagnostics } = parseText(text);
    t.deepEqual(diagnostics, []);
    t.true(printTree(tree).length > 10_000);
    return tree.body[0];
  };
  t.is(only(`x${"? - x".repeat(20_000)};`).value.rest.length, 20_000);
  t.is(only(`[${"1,".repeat(200_000)}];`).value.items.length, 200_000);
  t.is(only(`if a {}${" elsif a {}".repeat(5_000)}`).branches.length, 5_001);
});

const SAMPLE = `flag: no_std;
import a, b from c.d;
enum E { case A, case B(Int) }
struct S : M {
    type func new(x: Int, y = -1, ...) = alloc(This) { .x, [0] = "s" };
    reverse operator +(o) { return o? - 1 ?? 0x1F; }
}
func main() {
    for i in [1, 2.5] { if i < 2 { continue; } elsif !i { break; } else { i += 1; } }
    match E::B(1) { case B(v) and != 2 => { assert v isa Int; } } else { throw 'x'; }
    try { guard g = f(|p| => p ? 1 : 2)@s { g.a, g[0] = 1, 2; } } catch e {}
}`;

test("mutated programs give a tree and errors with places, never an exception", (t) => {
  t.deepEqual(errorsOf(SAMPLE), []);
  let state = 1;
  const random = (bound) => (state = (state * 48271) % 0x7fffffff) % bound;
  const pieces = SAMPLE.match(/\w+|\s+|./g);
  const spare = [...pieces, "\\", "😀", "\u00a0", "“", "#", "\ud800"];
  const faults = [];
  let rejected = 0;
  for (let round = 0; round < 3000; round++) {
    const mutated = [...pieces];
    for (let edits = 1 + random(4); edits > 0; edits--) {
      mutated.splice(random(mutated.length), random(3), ...(random(2) ? [spare[random(spare.length)]] : []));
    }
    const text = mutated.join("");
    const { tree, diagnostics } = parseText(text);
    printTree(tree);
    renderDiagnostics(diagnostics, { colour: false });
    if (diagnostics.length > 0) rejected++;
    if (!diagnostics.every(({ span }) => span.start >= 0 && span.start <= span.end && span.end <= text.length))
      faults.push(text);
  }
  t.deepEqual(faults, []);
  t.true(rejected > 2000);
});
