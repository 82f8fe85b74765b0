import test from "ava";
import { randomSource } from "./support/machine.js";
import { RegexRuntime } from "./support/regex-runtime.js";

const regex = new RegexRuntime();
const TOO_LARGE = "Compiled regex exceeds size limit of 10485760 bytes.";
const TOO_DEEP = /\nerror: exceed the maximum number of nested parentheses\/brackets \(250\)$/;

const NESTINGS = {
  groups: (depth) => `${"(".repeat(depth)}a${")".repeat(depth)}`,
  choices: (depth) => `${"(?:b|c?".repeat(depth)}a${")".repeat(depth)}`,
  classes: (depth) => `${"[".repeat(depth)}a${"]".repeat(depth)}`,
  repetitions: (depth) => `a${"+".repeat(depth)}`,
};

for (const [name, nest] of Object.entries(NESTINGS)) {
  test(`${name} nest 250 deep and no more`, (t) => {
    t.true(regex.use(nest(250)).test("a"));
    t.regex(regex.compile(nest(251)), TOO_DEEP);
    t.regex(regex.compile(nest(100_000)), TOO_DEEP);
  });
}

test("large patterns compile, up to a limit", (t) => {
  t.true(regex.use("^a{200000}$").test("a".repeat(200_000)));
  t.true(regex.use("\\w".repeat(5000)).test("é".repeat(5000)));
  t.true(regex.use("(){4294967295}(?:^*){4294967295}").test(""));
  const patterns = ["a{250000}", "a{0,4294967295}", "((a{9999}){9999}){9999}", "[^\\w]".repeat(100_000)];
  for (const pattern of [...patterns, "a".repeat(3_000_000), "|".repeat(3_000_000), "(?i)\\pL".repeat(100_000)]) {
    t.is(regex.compile(pattern), TOO_LARGE, pattern.slice(0, 30));
  }
  t.true(regex.memorySize < 2 ** 29);
});

test("an error in a pattern of several lines shows the line that it is on", (t) => {
  t.is(regex.compile("(?x)a\n  é[z-a]\nb").split("\n").slice(1, 3).join("\n"), "      é[z-a]\n        ^^^");
});

const SAMPLES = String.raw`
  (?P<year>\d{4})-(?<month>\d\d?)(?:-x){1,2}?
  (?ix-u) [[:^alpha:]&&[\x00-\x7f--\n]] \b{start-half} # note
  \p{sc!=Greek}\PL[^]\u{e9}-\U0001F600~~\w]|\A\<é*\>\z
  (?mRsU)^(a|b+|)*.\B$`
  .trim()
  .split(/\n */);

test("a damaged pattern either compiles and runs, or gets a well-formed message", (t) => {
  const random = randomSource(5);
  const characters = [...new Set(SAMPLES.join(""))];
  let compiled = 0;
  for (let round = 0; round < 5000; round++) {
    const parts = [...SAMPLES[round % SAMPLES.length]];
    for (let edits = 1 + random(3); edits > 0; edits--) {
      const inserted = random(2) === 0 ? [] : [characters[random(characters.length)]];
      parts.splice(random(parts.length), random(8) === 0 ? Infinity : random(2), ...inserted);
    }
    const pattern = parts.join("");
    const message = regex.compile(pattern);
    if (message === undefined) {
      compiled++;
      t.is(regex.replace("2024-05-x aab é\r\n", "$0"), "2024-05-x aab é\r\n", pattern);
    } else {
      const [, shown, marks] = /^regex parse error:\n {4}(.*)\n {4}([ ^]*\^)\nerror: .+$/.exec(message) ?? [];
      t.true(shown === pattern && marks.length <= parts.length + 1, message);
    }
  }
  t.true(compiled > 500 && compiled < 4500);
});
