// The parser and the loading of imports, without the back end.
import { readdirSync, readFileSync } from "node:fs";
import test from "ava";
import { ari } from "../../dist/compiler/ari/front-end.js";
import { MAX_IMPORT_COPIES, resolve } from "../../dist/compiler/ari/resolve/resolve.js";
import { Sources } from "../../dist/compiler/ari/sources.js";
import { parse } from "../../dist/compiler/ari/syntax/parser.js";
import { printTree } from "../../dist/compiler/ari/syntax/print.js";
import { renderDiagnostics } from "../../dist/compiler/diagnostics/render.js";
import { locate } from "../../dist/compiler/diagnostics/source.js";
import { MAX_ERRORS, MAX_IMPORT_DEPTH, MAX_NESTING, MAX_SUFFIXES } from "../../dist/compiler/limits.js";
import { loadToolchain } from "../../dist/tools/build/assets.js";

const toolchain = loadToolchain();
const parseText = (text) => parse({ path: "main.ari", text });
const optionsFor = (files) => ({
  entry: "/app/main.ari",
  files: { read: (path) => files[path.slice("/app/".length)] },
});

function show({ span, message }) {
  const { line, column } = locate(span.file, span.start);
  return `${line}:${column} ${message}`;
}

const errorsOf = (text) => parseText(text).diagnostics.map(show);

function loadErrors(files) {
  const sources = new Sources(optionsFor(files), toolchain);
  resolve(sources, sources.main());
  return sources.diagnostics.map((diagnostic) => `${diagnostic.span.file.path}:${show(diagnostic)}`);
}

test("operators group by their levels, and the longest token wins", (t) => {
  const trees = {
    "a!=b": "(assign a! b)",
    "_a 0b12 0x 1e3-1 1..2": "_ a 0b1 2 0 x (binary 1e3 - 1) (binary 1 .. 2)",
    "-2 ** 3 ** 2 * 4": "(binary (- 2) ** 3 ** 2 * 4)",
    "a & b == c .. d << e + f": "(binary a & (binary b == (binary c .. (binary d << (binary e + f)))))",
    "a is Int && b is Int": "(is (logical (is a Int) && b) Int)",
    "c ? a : b |> f()": "(if c (then a) (else (pipe b (call f))))",
    "-x as Int": "(- (as x Int))",
    "f = (a, b) -> x -> a": "(assign f (func (a b) (func (x) a)))",
    "a[] += 1": "(assign a (at _) (binary (index a _) + 1))",
    "[k: v, 1 2 =>]": "(dictionary (k :v) (1 2))",
    "func do return end(2)": "(call (func () (return)) 2)",
    "[if a\nb\nend]": "(array (if a (then b)))",
  };
  for (const [text, tree] of Object.entries(trees)) {
    const { body, diagnostics } = parseText(text);
    t.deepEqual([printTree(body).trim().replaceAll("\n", " "), diagnostics], [tree, []]);
  }
});

test("each mistake gets one error, at its place", (t) => {
  const errors = {
    "a; b": "1:2 ';' is not allowed here",
    "let é = 1": "1:5 'é' (U+00E9) is not allowed here",
    'x\n"open\n\n': "2:1 this string is never closed",
    "x /* open\n": "1:3 this comment is never closed",
    '"a\n\\q"': "2:1 this is not an escape sequence",
    "09": "1:1 a number that starts with 0 is octal, and cannot have an 8 or a 9",
    "-9223372036854775808": "1:2 this number is too large for an Int",
    "1e999": "1:1 this number is too large for a Float",
    "5.": "1:2 only the name of a module can stand before '.'",
    "1 +\n2": "1:4 expected an expression, but found the end of the line",
    "f(1,\n2)": "1:5 expected ')', but found the end of the line",
    "[1 => 2, 3]": "1:1 this dictionary has a key without a value",
    "m[0][1] = x": "1:9 only a name, or a name with one subscript, can be assigned",
    "M.a += x": "1:5 only a name, or a name with one subscript, can be assigned",
    "() -> x": "1:2 expected an expression, but found ')'",
    "(a, b)": "1:7 expected '->' after these parameters, but found the end of the file",
    "1 + x -> x": "1:7 only the names of parameters can stand before '->'",
    "func ...a, b do end": "1:10 a '...' parameter must be the last one",
    "func a 1\nend": "1:8 expected a parameter, 'do' or the end of the line, but found a number",
    "switch x\ncase\n1\nend": "2:1 this 'case' has no value",
    "switch x\nf()\nend": "2:1 expected 'case', 'default' or 'end', but found 'f'",
    "for x do end": "1:7 expected 'in', but found 'do'",
    "if a\nelse if b\nend": "1:1 this 'if' has no 'end'",
    "1 end": "1:3 this 'end' has no block to close",
    "let x = return 1": "1:9 expected an expression, but found 'return'",
    "for do func do break end end": "1:16 this 'break' has no loop around it in the same function",
    "for in if a then continue end do end": "1:18 this 'continue' has no loop around it in the same function",
  };
  for (const [text, error] of Object.entries(errors)) t.deepEqual(errorsOf(text), [error], text);
});

test("parsing goes on after an error, up to a limit", (t) => {
  const text = "let = 1\nif a\n  f(1;\n  let b = [1,\n    2]\nend\nfor 1 in b\n  x\nend\nlet c = )\n";
  const lines = errorsOf(text).map((error) => parseInt(error));
  t.deepEqual(lines, [1, 3, 4, 7, 10]);
  t.is(errorsOf(";\n".repeat(1000)).length, MAX_ERRORS);
});

test("nesting and chains are limited, and flat runs are not", (t) => {
  const nested = (depth) => `${"[".repeat(depth)}${"]".repeat(depth)}`;
  t.deepEqual(errorsOf(nested(MAX_NESTING)), []);
  t.regex(errorsOf(nested(MAX_NESTING + 1)).join(), /nested more than/);
  for (const opener of ["(", "-", "if a ", "func do ", "a -> ", "a ? b : ", "a = "]) {
    t.regex(errorsOf(opener.repeat(20000)).join("\n"), /^[^\n]*nested more than[^\n]*$/);
  }
  t.deepEqual(errorsOf(`f${"()".repeat(MAX_SUFFIXES)}`), []);
  t.regex(errorsOf(`a${" |> f()".repeat(MAX_SUFFIXES)}`).join(), /chain of more than/);
  t.regex(errorsOf(`${"a[".repeat(40)}0${"] += 1".repeat(40)}`).join(), /too many assignments/);
  t.deepEqual(errorsOf(`1${" + 1".repeat(20000)}${" || a".repeat(20000)}`), []);
});

test("sources may be in UTF-8 or UTF-16, with any line ends", (t) => {
  const text = 'let a = "é😀"\nf(a)\n';
  const treeOf = (content) => ari.printTree(optionsFor({ "main.ari": content }), toolchain);
  const utf16 = Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le");
  for (const content of [
    Buffer.from(`\ufeff${text}`),
    utf16,
    Buffer.from(utf16).swap16(),
    text.replaceAll("\n", "\r"),
  ]) {
    t.is(treeOf(content).output, '(let a "é😀")\n(call f a)\n');
  }
  t.is(show(treeOf(Buffer.from('"\xe9"', "latin1")).diagnostics[0]), "1:2 this file is not valid UTF-8");
});

test("the errors of all imported files are reported, each once", (t) => {
  const files = { "main.ari": 'func do import "lib/a" end\nimport "lib/a"\nimport b', "lib/a.ari": "import c\n)" };
  t.deepEqual(loadErrors(files), [
    "lib/a.ari:2:1 expected an expression, but found ')'",
    "lib/a.ari:1:1 cannot import 'c.ari': there is no such file",
    "main.ari:3:1 cannot import 'b.ari': there is no such file",
  ]);
});

test("the depth and the copies of imports are limited", (t) => {
  const chain = (length) => {
    const files = { "main.ari": "import f1" };
    for (let at = 1; at <= length; at++) files[`f${at}.ari`] = at < length ? `import f${at + 1}` : "1";
    return files;
  };
  t.deepEqual(loadErrors(chain(MAX_IMPORT_DEPTH)), []);
  t.regex(loadErrors(chain(MAX_IMPORT_DEPTH + 1)).join(), /nested too deeply/);
  const places = (count, first = "") => ({
    "main.ari": first + "if a then import b end\n".repeat(count),
    "b.ari": "1",
  });
  t.deepEqual(loadErrors(places(MAX_IMPORT_COPIES)), []);
  t.regex(loadErrors(places(MAX_IMPORT_COPIES + 1)).join(), /may be the first to import/);
  t.deepEqual(loadErrors(places(MAX_IMPORT_COPIES + 1, "import b\n")), []);
});

test("mutated programs are resolved, or refused with places, and never raise an exception", (t) => {
  const folder = new URL("../cases/ari/", import.meta.url);
  const samples = readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith(".ari"))
    .sort()
    .map((name) => readFileSync(new URL(name, folder), "utf8").match(/\w+|\s+|./gu));
  const spare = [...new Set(samples.flat()), "\\", "😀", "\u00a0", "/*", "\ud800", "\0"];
  let state = 1;
  const random = (bound) => (state = (state * 48271) % 0x7fffffff) % bound;
  const faults = [];
  let rejected = 0;
  for (let round = 0; round < 2000; round++) {
    const mutated = [...samples[random(samples.length)]];
    for (let edits = 1 + random(4); edits > 0; edits--) {
      const pool = random(2) ? mutated : spare;
      mutated.splice(random(mutated.length + 1), random(3), ...(random(3) ? [pool[random(pool.length)] ?? ""] : []));
    }
    const text = mutated.join("");
    const sources = new Sources(optionsFor({ "main.ari": text }), toolchain);
    printTree(resolve(sources, sources.main()).main);
    const { diagnostics } = sources;
    renderDiagnostics(diagnostics, { colour: false });
    if (diagnostics.length > 0) rejected++;
    const inside = ({ span }) => span.start >= 0 && span.start <= span.end && span.end <= text.length;
    if (!diagnostics.every(inside)) faults.push(text);
  }
  t.deepEqual(faults, []);
  t.true(rejected > 500 && rejected < 1800, `${rejected} were rejected`);
});
