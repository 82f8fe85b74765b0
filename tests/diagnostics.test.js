import test from "ava";
import { stripVTControlCharacters } from "node:util";
import { excerpt } from "../dist/compiler/diagnostics/excerpt.js";
import { renderDiagnostics } from "../dist/compiler/diagnostics/render.js";
import { decodeSource, locate } from "../dist/compiler/diagnostics/source.js";
import { closestSpelling } from "../dist/compiler/diagnostics/spelling.js";

const TEXT = '# é 😀\nprintln("a");\n';

function spanOf(text, marked) {
  const start = text.indexOf(marked);
  return { file: { path: "a.aria", text }, start, end: start + marked.length };
}

test("the usual encodings and line ends all give the same text", (t) => {
  const contents = [
    `\ufeff${TEXT}`,
    ...["", "\ufeff"].flatMap((mark) => [
      Buffer.from(mark + TEXT),
      Buffer.from(mark + TEXT, "utf16le"),
      Buffer.from(mark + TEXT, "utf16le").swap16(),
    ]),
    Buffer.from(TEXT.replaceAll("\n", "\r\n")),
    Buffer.from(TEXT.replaceAll("\n", "\r")),
  ];
  for (const content of contents) t.deepEqual(decodeSource("a.aria", content).output, { path: "a.aria", text: TEXT });
  t.is(decodeSource("a.aria", new Uint8Array()).output.text, "");
});

test("a lone CR stays in a file whose lines end in LF", (t) => {
  t.is(decodeSource("a.aria", '"a\rb";\r\n').output.text, '"a\rb";\n');
});

test("a byte that is not UTF-8 is reported at its place", (t) => {
  const content = Buffer.concat([Buffer.from("\ufeff# \ufffd é\r\n"), Buffer.from('f("café");', "latin1")]);
  const { output, diagnostics } = decodeSource("a.aria", content);
  t.is(output, undefined);
  t.regex(diagnostics[0].message, /not valid UTF-8/);
  t.like(locate(diagnostics[0].span.file, diagnostics[0].span.start), { line: 2, column: 7 });
});

test("other undecodable files are named for what they are", (t) => {
  const messageOf = (...bytes) => decodeSource("a.aria", new Uint8Array(bytes)).diagnostics[0].message;
  t.regex(messageOf(0xff, 0xfe, 0, 0, 0x61, 0, 0, 0), /UTF-32/);
  t.regex(messageOf(0xff, 0xfe, 0x61, 0, 0x62), /not valid UTF-16/);
  t.regex(messageOf(0x89, 0x50, 0x4e, 0x47, 0, 0), /binary data/);
  t.regex(messageOf(0x61, 0xc3), /not valid UTF-8/);
});

test("lines and columns count from 1, in code points", (t) => {
  const file = { path: "a.aria", text: "😀\n😀é x\n" };
  t.deepEqual(locate(file, 0), { line: 1, column: 1, lineText: "😀" });
  t.deepEqual(locate(file, 2), { line: 1, column: 2, lineText: "😀" });
  t.deepEqual(locate(file, 7), { line: 2, column: 4, lineText: "😀é x" });
  t.deepEqual(locate(file, 9), { line: 3, column: 1, lineText: "" });
});

test("a report shows the place, the marked line and the hint", (t) => {
  const diagnostics = [
    { severity: "error", message: "no such thing", span: spanOf("a;\nf(thing);\n", "thing"), hint: "try another" },
    { severity: "warning", message: "nowhere" },
  ];
  const expected = `Error: no such thing
    ╭─[a.aria:2:3]
    │
  2 │ f(thing);
    │   ──┬──
    │     ╰──── here
    │
    │ Hint: try another
────╯

Warning: nowhere
`;
  t.is(renderDiagnostics(diagnostics, { colour: false }), expected);
  const coloured = renderDiagnostics(diagnostics, { colour: true });
  t.not(coloured, expected);
  t.is(stripVTControlCharacters(coloured), expected);
});

test("marks line up under tabs, wide characters and accents", (t) => {
  t.like(excerpt(spanOf("\t名前😀e\u0301 + 値;", "値")), { column: 10, indent: 14, width: 2 });
});

test("only the first line of a span is marked, and an empty span still has a mark", (t) => {
  t.like(excerpt(spanOf("f(1,\n2);", "(1,\n2)")), { text: "f(1,", indent: 1, width: 3 });
  t.like(excerpt(spanOf("\nx", "")), { line: 1, text: "", indent: 0, width: 1 });
});

test("a very long line is cut to a window around the span", (t) => {
  const { text, indent, width, column } = excerpt(spanOf(`${"a, ".repeat(5000)}fault${", b".repeat(5000)}`, "fault"));
  t.is(column, 15001);
  t.is(text.slice(indent, indent + width), "fault");
  t.regex(text, /^….{100,200}…$/);
});

test("control characters in a source never reach the terminal", (t) => {
  t.is(excerpt(spanOf("'\x1b[2J\r' x", "x")).text, "'\ufffd[2J\ufffd' x");
});

test("a suggestion is the closest name, and only a close one", (t) => {
  const names = ["print", "println", "length", "Maybe", "x"];
  t.is(closestSpelling("printn", names), "print");
  t.is(closestSpelling("pritnln", names), "println");
  t.is(closestSpelling("lenght", names), "length");
  t.is(closestSpelling("MAYBE", names), "Maybe");
  t.is(closestSpelling("y", names), undefined);
  t.is(closestSpelling("width", names), undefined);
  t.is(closestSpelling("length", names), undefined);
});
