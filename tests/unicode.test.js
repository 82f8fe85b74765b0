/** Checks the generated Unicode tables, and the code that unpacks them, against the data in JavaScript's RegExp. */
import test from "ava";
import { RegexRuntime } from "./support/regex-runtime.js";

const regex = new RegexRuntime();

// Node's version of Unicode varies, so compare only old characters, less the few whose properties have since changed.
const CHANGED = /\u0295|[\u0300-\u036f]|\u{1171e}/u;
const planes = Array.from({ length: 0x20000 }, (_, code) => code).filter((code) => code < 0xd800 || code > 0xdfff);
const characters = regex
  .use("\\p{age=12.0}")
  .matches(planes.map((code) => String.fromCodePoint(code)).join(""))
  .filter((character) => !CHANGED.test(character));
const text = characters.join("");

function differences(ours, theirs) {
  const expected = text.match(theirs);
  const found = regex.use(ours).matches(text);
  if (found.join("") === expected.join("")) return [];
  const [inFound, inExpected] = [new Set(found.join("")), new Set(expected.join(""))];
  return characters.filter((character) => inFound.has(character) !== inExpected.has(character));
}

test("properties hold the right characters", (t) => {
  t.true(characters.length > 80_000);
  const names = "Lu Ll Lo Mn Nd P Sm LC Assigned Alphabetic XID_Continue Grapheme_Base White_Space sc=Latin sc=Common";
  for (const name of [...names.split(" "), "sc=Han", "scx=Hira", "Emoji_Modifier_Base"]) {
    t.deepEqual(differences(`\\p{${name}}+`, new RegExp(`\\p{${name}}+`, "gu")), [], name);
  }
});

test("shorthands hold the right characters", (t) => {
  t.deepEqual(differences("\\d+", /\p{Nd}+/gu), []);
  t.deepEqual(differences("\\s+", /\p{White_Space}+/gu), []);
  t.deepEqual(differences("\\w+", /[\p{Alphabetic}\p{M}\p{Nd}\p{Pc}\p{Join_Control}]+/gu), []);
});

test("each cased character matches its relatives, and no others, when case is ignored", (t) => {
  const cased = text
    .match(/\p{Changes_When_Casemapped}/gu)
    .filter((character) => !/[\u1fd3\u1fe3\ufb05]/.test(character));
  const all = cased.join("");
  for (const character of cased) {
    t.deepEqual(regex.use(`(?i)${character}`).matches(all), all.match(new RegExp(character, "giu")));
  }
});

test("the classes of String hold the right characters", (t) => {
  const classes = {
    isLowercaseLetter: /\p{Ll}/u,
    isUppercaseLetter: /\p{Lu}/u,
    isNumeral: /\p{N}/u,
    isSpace: /\p{White_Space}/u,
  };
  for (const [name, expected] of Object.entries(classes)) {
    const holds = (character) => regex.runtime[name](BigInt(character.codePointAt(0))) !== 0;
    const wrong = characters.filter((character) => holds(character) !== expected.test(character));
    t.deepEqual(wrong, [], name);
  }
});
