/** Parses what follows a backslash, inside a class or outside one. */
import { textBytes } from "../strings/text";
import { literal, Text } from "../values";
import { Ascii, byteOf, indexIn, isDigit, isLetter, isOneOf, letterNumber, LOWER_CASE_BIT } from "./ascii";
import { Context, Test } from "./assertions";
import {
  advance,
  END,
  fail,
  failHere,
  Flag,
  goBack,
  hasFlag,
  here,
  next,
  peek,
  reject,
  skipIgnored,
  take,
} from "./cursor";
import { ignoringAsciiCase, ignoringCase } from "./folding";
import { findKey, findProperty, findValue, looseName } from "./properties";
import { newWords, Words } from "./scratch";
import { ASCII_END, CharacterSet, CODE_POINTS_END, complement, newSet } from "./sets";
import { asciiSet, asciiWordCharacters, decimalDigits, whiteSpace, wordCharacters } from "./shorthands";
import { assertionNode, Node, setNode } from "./tree";

/** What `parseCharacterEscape` gives for an escape that stands for something else. */
export const NO_CHARACTER = -1;

const SURROGATES_START = 0xd800;
const SURROGATES_END = 0xe000;

/** Applies the `i` flag. */
export function withCaseFlag(set: CharacterSet): CharacterSet {
  if (!hasFlag(Flag.IgnoreCase)) return set;
  return hasFlag(Flag.Unicode) ? ignoringCase(set) : ignoringAsciiCase(set);
}

/** With `u` off a set is one of bytes, and a byte beyond ASCII is never a whole character. */
export function checkWholeCharacters(set: CharacterSet, start: usize): CharacterSet {
  if (!hasFlag(Flag.Unicode) && !set.isAscii()) rejectBytes(start);
  return set;
}

function rejectBytes(start: usize): void {
  reject(literal("pattern can match invalid UTF-8"), start, here);
}

export function rejectUnicode(start: usize, end: usize): void {
  reject(literal("Unicode not allowed here"), start, end);
}

function failIncomplete(start: usize): void {
  fail(literal("incomplete escape sequence, reached end of pattern prematurely"), start, here);
}

/** The cursor is at the backslash, and stays there if the result is NO_CHARACTER. */
export function parseCharacterEscape(): i32 {
  const start = here;
  next();
  const code = next();
  const control = indexIn(literal("atnvfr"), code);
  if (control >= 0) return byteOf(literal("\x07\t\n\v\f\r"), control);
  const hexadecimal = indexIn(literal("xuU"), code);
  if (hexadecimal >= 0) return parseHexadecimal(start, 2 << hexadecimal);
  if (isOneOf(literal("dswDSWpPAzbB<>"), code)) {
    goBack(start);
    return NO_CHARACTER;
  }
  if (code == END) failIncomplete(start);
  else if (isDigit(code)) fail(literal("backreferences are not supported"), start, here);
  else if (isLetter(code) || code >= ASCII_END) fail(literal("unrecognized escape sequence"), start, here);
  return max(code, 0);
}

function parseHexadecimal(escapeStart: usize, width: i32): i32 {
  const braced = skipIgnored() == Ascii.OpenBrace;
  const opening = here;
  if (braced) next();
  const start = here;
  let value = 0;
  let digits = 0;
  for (skipIgnored(); braced ? peek() != Ascii.CloseBrace : digits < width; digits++) {
    const code = peek();
    if (code == END) failIncomplete(braced ? opening : here);
    if (!isDigit(code) && letterNumber(code) >= 6) {
      failHere(literal("invalid hexadecimal digit"));
      return 0;
    }
    value = min(value * 16 + (isDigit(code) ? code - Ascii.Zero : 10 + letterNumber(code)), CODE_POINTS_END);
    advance();
  }
  const end = here;
  if (braced) advance();
  if (digits == 0) fail(literal("hexadecimal literal empty"), opening, here);
  if (value == CODE_POINTS_END || (value >= SURROGATES_START && value < SURROGATES_END)) {
    fail(literal("hexadecimal literal is not a Unicode scalar value"), start, end);
    return 0;
  }
  if (!braced && width == 2 && value >= ASCII_END && !hasFlag(Flag.Unicode)) rejectBytes(escapeStart);
  return value;
}

/** Parses an escape for which `parseCharacterEscape` gave NO_CHARACTER. The result is a Set or an Assertion. */
export function parseOtherEscape(): Node {
  const start = here;
  next();
  if (take(literal("A"))) return assertionNode(Test.After, Context.Edge);
  if (take(literal("z"))) return assertionNode(Test.Before, Context.Edge);

  const unicode = hasFlag(Flag.Unicode) && !hasFlag(Flag.AsciiShorthands);
  const word = unicode ? Context.Word : Context.AsciiWord;
  if (take(literal("<"))) return assertionNode(Test.Entering, word);
  if (take(literal(">"))) return assertionNode(Test.Leaving, word);
  if (take(literal("B"))) return assertionNode(Test.NotCrossing, word);
  if (take(literal("b"))) return assertionNode(parseBoundaryName(start), word);

  const negated = (peek() & LOWER_CASE_BIT) == 0;
  const letter = next();
  if (isOneOf(literal("pP"), letter)) return setNode(parseProperty(start, negated));
  const set = shorthand(letter, unicode);
  return setNode(negated ? checkWholeCharacters(complement(set), start) : set);
}

function shorthand(letter: i32, unicode: bool): CharacterSet {
  if (isOneOf(literal("dD"), letter)) return unicode ? decimalDigits() : asciiSet(literal("09"));
  if (isOneOf(literal("wW"), letter)) return unicode ? wordCharacters() : asciiWordCharacters();
  if (unicode) return whiteSpace();
  return asciiSet(hasFlag(Flag.AsciiShorthands) ? literal("\t\n\f\r  ") : literal("\t\r  "));
}

function isBoundaryNameCharacter(code: i32): bool {
  return isLetter(code) || code == Ascii.Minus;
}

/** Parses the `{start}` or the like that may follow `\b`. A brace with no name in it begins a repetition. */
function parseBoundaryName(escapeStart: usize): Test {
  const opening = here;
  if (peek() != Ascii.OpenBrace) return Test.Crossing;
  if (advance() == END) {
    const reason = literal(
      "found either the beginning of a special word boundary or a bounded repetition on a \\b with an opening brace, but no closing brace",
    );
    fail(reason, escapeStart, here);
  }
  const start = here;
  const name = newWords();
  for (; isBoundaryNameCharacter(peek()); advance()) name.push(peek());
  if (name.length == 0) {
    goBack(opening);
    return Test.Crossing;
  }
  const end = here;
  if (!take(literal("}"))) {
    fail(literal("special word boundary assertion is either unclosed or contains an invalid character"), opening, end);
  }
  if (spells(name, literal("start"))) return Test.Entering;
  if (spells(name, literal("end"))) return Test.Leaving;
  if (spells(name, literal("start-half"))) return Test.NotAfter;
  if (spells(name, literal("end-half"))) return Test.NotBefore;
  const reason = literal(
    "unrecognized special word boundary assertion, valid choices are: start, end, start-half or end-half",
  );
  fail(reason, start, end);
  return Test.Crossing;
}

function spells(name: Words, word: Text): bool {
  return name.length == i32(textBytes(word)) && findWord(name, word) == 0;
}

/** The first place in `name` at which the ASCII text `word` stands, or -1. */
function findWord(name: Words, word: Text): i32 {
  const size = i32(textBytes(word));
  for (let start = 0; start + size <= name.length; start++) {
    let agreed = 0;
    while (agreed < size && name.at(start + agreed) == byteOf(word, agreed)) agreed++;
    if (agreed == size) return start;
  }
  return -1;
}

/** Parses what follows `\p` or `\P`. */
function parseProperty(start: usize, negated: bool): CharacterSet {
  const written = readPropertyName();
  if (!hasFlag(Flag.Unicode)) rejectUnicode(start, here);

  let keyEnd = findWord(written, literal("!="));
  const unequal = keyEnd >= 0;
  if (keyEnd < 0) keyEnd = findWord(written, literal(":"));
  if (keyEnd < 0) keyEnd = findWord(written, literal("="));
  const name = looseName(written, keyEnd + (unequal ? 2 : 1), written.length);
  const key = keyEnd < 0 ? 0 : findKey(looseName(written, 0, keyEnd));
  const found = keyEnd < 0 ? findProperty(name) : key == 0 ? null : findValue(key, name);
  if (!found) {
    reject(key == 0 ? literal("Unicode property not found") : literal("Unicode property value not found"), start, here);
    return newSet(0);
  }
  const set = withCaseFlag(found);
  return negated != unequal ? complement(set) : set;
}

/** One character, or all that stands between braces. */
function readPropertyName(): Words {
  const written = newWords();
  const first = skipIgnored();
  if (first == Ascii.OpenBrace) {
    while (advance() != END && peek() != Ascii.CloseBrace) written.push(peek());
    if (next() == END) failIncomplete(here);
  } else {
    if (first == END) failIncomplete(here);
    if (first == Ascii.Backslash) failHere(literal("invalid Unicode character class"));
    written.push(first);
    advance();
  }
  return written;
}
