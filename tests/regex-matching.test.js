import test from "ava";
import { randomSource } from "./support/machine.js";
import { RegexRuntime } from "./support/regex-runtime.js";

const regex = new RegexRuntime();

const CHARACTERS = [..."aaaabbbcA1 \né中😀"];
const SETS = String.raw`a a a b b c é 中 😀 . [ab] [^a] [a-cé] \w \W \d \s \p{Lu} \n`.split(" ");
const ASSERTIONS = String.raw`^ $ \b \B`.split(" ");
const REPETITIONS = ["*", "+", "?", "{2}", "{0,2}", "{2,}", "{1,3}"];

const pick = (random, choices) => choices[random(choices.length)];
const randomText = (random, characters, length) => Array.from({ length }, () => pick(random, characters)).join("");

/** JavaScript has other rules for a repeated part that can be empty or holds a group, so there are none of those. */
function randomPattern(random, depth, repeated = false) {
  const part = (inLoop = repeated) => randomPattern(random, depth - 1, inLoop);
  switch (depth === 0 ? 0 : random(7)) {
    case 0:
      return pick(random, SETS);
    case 1:
      return random(2) === 0 ? pick(random, ASSERTIONS) + part() : part() + pick(random, ASSERTIONS);
    case 2:
      return `(?:${part()}|${part()})`;
    case 3:
      return repeated ? part() : `(${part()})`;
    case 4:
      return part() + part();
    default:
      return `(?:${part(true)})${pick(random, REPETITIONS)}${pick(random, ["", "?"])}${repeated ? part() : ""}`;
  }
}

/** Tries each whole character in turn, since V8 would also find empty matches inside a surrogate pair. */
function matchesInJavaScript(pattern, flags, text) {
  const expression = new RegExp(pattern, `${flags}uy`);
  const found = [];
  let lastEnd = -1;
  for (let at = 0; at <= text.length;) {
    expression.lastIndex = at;
    const match = expression.exec(text);
    if (match !== null && expression.lastIndex !== lastEnd) {
      found.push(match);
      lastEnd = expression.lastIndex;
    }
    at += match?.[0].length || (text.codePointAt(at) > 0xffff ? 2 : 1);
  }
  return found;
}

function expectedResults(pattern, flags, text) {
  const found = matchesInJavaScript(pattern, flags, text);
  const offsetOf = (index) => Buffer.byteLength(text.slice(0, index));
  const spans = found.map((match) => [offsetOf(match.index), offsetOf(match.index + match[0].length)]);
  const replaced = found.reduceRight(
    (rest, { index, 0: whole, 1: first = "", 2: second = "" }) =>
      `${rest.slice(0, index)}<${first}|${second}>${rest.slice(index + whole.length)}`,
    text,
  );
  return { any: found.length > 0, spans, replaced };
}

function results(text) {
  return { any: regex.test(text), spans: regex.spans(text), replaced: regex.replace(text, "<$1|$2>") };
}

test("random patterns match as they do in JavaScript", (t) => {
  const random = randomSource(1);
  for (let round = 0; round < 1500; round++) {
    const pattern = randomPattern(random, 1 + random(4));
    const flags = pick(random, ["", "", "i", "m", "s"]);
    regex.use(`(?${flags}:${pattern})`, { asciiShorthands: true });
    for (const length of [random(4), random(20)]) {
      const text = randomText(random, CHARACTERS, length);
      t.deepEqual(results(text), expectedResults(pattern, flags, text), JSON.stringify({ pattern, flags, text }));
    }
  }
});

test("skipping ahead misses nothing, whether candidates are rare or so common that it is given up", (t) => {
  const random = randomSource(2);
  const patterns = String.raw`abc a[bé]c? \bab ^ab [aé]中 ab\b a|bc ..c é+ a$`.split(" ");
  for (const pattern of patterns) {
    regex.use(`(?m)${pattern}`, { asciiShorthands: true });
    for (const gap of [40, 40, 1, 1, 40]) {
      const pieces = Array.from({ length: 300 }, () => "-".repeat(random(gap)) + randomText(random, CHARACTERS, 3));
      const text = pieces.join("");
      const expected = matchesInJavaScript(pattern, "m", text).map(([whole]) => whole);
      t.deepEqual(regex.matches(text), expected, pattern);
    }
  }
});

test("a match at the very end is found at every alignment, and the bytes after the text are not", (t) => {
  regex.use("xyz");
  for (let length = 0; length < 50; length++) {
    t.deepEqual(regex.spans(`${"-".repeat(length)}xyz`), [[length, length + 3]]);
    const [program, cache] = regex.prepare();
    const whole = regex.string(`${"-".repeat(100 + length)}xyz`);
    t.falsy(regex.runtime.regexTest(program, cache, regex.runtime.stringSlice(whole, 0n, BigInt(102 + length))));
  }
});

test("a long match has the same groups as a short one", (t) => {
  const random = randomSource(3);
  const padding = "#".repeat(40_000);
  for (let round = 0; round < 100; round++) {
    const pattern = `^#*(?:(${randomPattern(random, 2)})|(${randomPattern(random, 2)}))*(.?)(?:x{20})?`;
    const text = randomText(random, CHARACTERS, 8);
    const short = regex.use(pattern).replace(`#${text}`, "<$1|$2|$3>");
    t.is(regex.replace(padding + text, "<$1|$2|$3>"), short, pattern);
  }
});

test("a pattern with more states than the cache holds still matches correctly", (t) => {
  const text = randomText(randomSource(4), ["a", "b"], 600_000);
  const end = text.lastIndexOf("a", text.length - 25) + 25;
  regex.use("[ab]*a[ab]{24}");
  t.deepEqual(regex.spans(text), [[0, end]]);
  t.true(regex.memorySize < 2 ** 28);
  regex.use("[ab]{24}a[ab]*");
  t.deepEqual(regex.spans(text), [[text.indexOf("a", 24) - 24, text.length]]);
});

test("patterns that make a backtracking matcher take for ever", (t) => {
  const text = "a".repeat(200_000);
  for (const pattern of ["^(a+)+b", "(a|aa)*c", "(a*)*b", "(.*){20}b", "((a|a)*)*\\d", "(\\w+\\s?)+!"]) {
    t.false(regex.use(pattern).test(text), pattern);
  }
  t.is(regex.use("(?:(a+)+b|(a)*)").replace(text, "[$1|$2]"), "[|a]");
  t.is(regex.replace("a".repeat(2000), "[$1|$2]"), "[|a]");
  t.is(regex.use("^(a?){300}(a{300})$").replace("a".repeat(300), "$1-$2"), `-${"a".repeat(300)}`);
});

test("a choice of thousands of words or characters", (t) => {
  const words = Array.from({ length: 5000 }, (_, index) => `w${index * 7}`);
  t.deepEqual(regex.use(`\\b(?:${words.join("|")})\\b`).matches("w7 w8 w34993 w35000"), ["w7", "w34993"]);
  const characters = Array.from({ length: 10_000 }, (_, index) => String.fromCodePoint(0x4e00 + index * 2));
  t.deepEqual(regex.use(characters.join("|")).matches("\u4e00\u4e01\u9c1e\u9c20"), ["\u4e00", "\u9c1e"]);
  t.deepEqual(regex.use(`[${characters.reverse().join("")}]`).matches("\u4e01\u4e02"), ["\u4e02"]);
});

test("ASCII shorthands leave the rest of a pattern Unicode", (t) => {
  const matches = (pattern, text) => regex.use(pattern, { asciiShorthands: true }).matches(text);
  t.deepEqual(matches("\\w+|\\d", "aé٣1"), ["a", "1"]);
  t.deepEqual(matches("\\S", "\u00a0\v \f"), ["\u00a0", "\v"]);
  t.deepEqual(matches("\\bcat", "écat"), ["cat"]);
  t.deepEqual(matches("(?i)é.\\pL", "É中λ"), ["É中λ"]);
});
