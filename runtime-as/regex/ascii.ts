/** Names for the characters that patterns and templates give a meaning. AssemblyScript has no character literals. */
import { textBytes, textStart } from "../strings/text";
import { Text } from "../values";

export const enum Ascii {
  LineFeed = 0x0a,
  Hash = 0x23,
  Dollar = 0x24,
  OpenParenthesis = 0x28,
  CloseParenthesis = 0x29,
  Star = 0x2a,
  Plus = 0x2b,
  Comma = 0x2c,
  Minus = 0x2d,
  Dot = 0x2e,
  Zero = 0x30,
  Colon = 0x3a,
  Greater = 0x3e,
  Question = 0x3f,
  OpenBracket = 0x5b,
  Backslash = 0x5c,
  CloseBracket = 0x5d,
  Caret = 0x5e,
  Underscore = 0x5f,
  OpenBrace = 0x7b,
  Bar = 0x7c,
  CloseBrace = 0x7d,
}

/** Setting this bit makes an ASCII letter lower case. */
export const LOWER_CASE_BIT = 0x20;

export function isDigit(code: i32): bool {
  return u32(code - Ascii.Zero) < 10;
}

/** From 0 for `a` or `A` to 25, and more for anything that is no ASCII letter. */
export function letterNumber(code: i32): u32 {
  return (code | LOWER_CASE_BIT) - 0x61;
}

export function isLetter(code: i32): bool {
  return letterNumber(code) < 26;
}

/** The place of `code` among the ASCII characters of `choices`, or -1. */
export function indexIn(choices: Text, code: i32): i32 {
  let index = i32(textBytes(choices)) - 1;
  while (index >= 0 && byteOf(choices, index) != code) index--;
  return index;
}

export function isOneOf(choices: Text, code: i32): bool {
  return indexIn(choices, code) >= 0;
}

export function byteOf(text: Text, index: i32): i32 {
  return load<u8>(textStart(text) + index);
}
