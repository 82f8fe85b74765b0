// Damaged documents, against JSON.parse.
import test from "ava";
import fc from "fast-check";
import { runSource } from "../support/index.js";

/** Each line of input is the bytes of a document, in decimal. */
const ECHO = `import JsonValue, JsonParseError from aria.json.parser;
import aria.json.writer;
val line = readln("");
while line != "" {
    val bytes = [];
    for word in line.split(" ") { bytes.append(Int.parse(word)!); }
    match JsonValue.parse(String.new_with_bytes(bytes)) {
        case Ok(value) => { println(value.to_json_string()); }
        case Err(error: JsonParseError) => { println(error.message.len() > 0 ? "refused" : "no message"); }
    }
    line = readln("");
}`;

const PIECES = [...'{}[]",:\\-+.eE0 \n\té😀', "\\u", "\\ud83d", "\\ude00", "null", "tru", "1e999", "[".repeat(1200)];
const edit = fc.record({ at: fc.nat(), removed: fc.nat(2), added: fc.constantFrom("", ...PIECES) });
const damaged = fc
  .tuple(fc.json({ stringUnit: "grapheme", maxDepth: 3 }), fc.array(edit, { maxLength: 3 }))
  .map(([text, edits]) =>
    edits.reduce((list, { at, removed, added }) => list.toSpliced(at % (list.length + 1), removed, added), [...text]),
  )
  .map((characters) => `${characters.join("")} `);

/** Undefined if the text is not JSON. Infinities become null, as they do in Aria's writer. */
function parseStrictly(text) {
  try {
    return { value: JSON.parse(text, (_, value) => (value === Infinity || value === -Infinity ? null : value)) };
  } catch {
    return undefined;
  }
}

/** Aria also takes `007`, `1.`, `-.5`, and control characters in strings. */
function tidy(text) {
  const number = (token) =>
    token.replace(
      /^(-?)(?=\.?\d)(\d*)(?:\.(\d*))?(?=[eE]|$)/,
      (_, sign, whole, fraction) => `${sign}${BigInt(whole)}.${fraction || 0}`,
    );
  const string = (token) =>
    token.replace(/\\.|[\n\t]/gs, (part) => (part.length > 1 ? part : JSON.stringify(part).slice(1, -1)));
  return text.replace(/"(?:[^"\\]|\\.)*"|[-\d][-+.\deE]*/gs, (token) =>
    token.startsWith('"') ? string(token) : number(token),
  );
}

const hasLoneSurrogate = (text) =>
  (text.match(/"(?:[^"\\]|\\.)*"/gs) ?? []).some((token) => !JSON.parse(token).isWellFormed());

test("a damaged document gives what JSON.parse gives, or an error with a message", async (t) => {
  const documents = fc.sample(damaged, { seed: 1, numRuns: 5000 });
  const input = documents.map((text) => `${Buffer.from(text).join(" ")}\n`).join("");
  const { status, stdout, stderr } = await runSource(ECHO, { input });
  t.deepEqual([status, stderr], [0, ""]);
  const answers = stdout.split("\n");
  for (const [at, text] of documents.entries()) {
    const expected = parseStrictly(tidy(text));
    if (expected === undefined || hasLoneSurrogate(tidy(text))) t.is(answers[at], "refused", text);
    else t.deepEqual(parseStrictly(answers[at]), expected, text);
  }
  const refused = answers.filter((answer) => answer === "refused").length;
  t.true(refused > 1000 && refused < 4000, "both outcomes are common");
});
