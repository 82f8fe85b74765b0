/**
 * The parser's place in the pattern, the flags in force there, and the first fault found. Places are addresses.
 *
 * The runtime cannot throw. Instead `fail` moves the cursor to the end, where every loop of the parser stops, and the
 * parser's functions go on to return harmless results.
 */
import { textBytes, textStart } from "../strings/text";
import { isWhiteSpace } from "../strings/trim";
import { decode, encodedSize } from "../strings/utf8";
import { literal, Text } from "../values";
import { Ascii } from "./ascii";
import { isOverBudget } from "./scratch";

/** What `peek` gives at the end of the pattern. */
export const END = -1;

/**
 * How deeply groups, classes and repetitions may nest. It bounds the only recursion there is, that of the parser and
 * the compiler. The message in `failNesting` repeats the number.
 */
export const NESTING_LIMIT = 250;

/** In the order of their letters, `imsUxRu`. */
export const enum Flag {
  IgnoreCase = 1,
  MultiLine = 2,
  DotMatchesLineFeed = 4,
  SwapGreed = 8,
  Verbose = 16,
  CarriageReturn = 32,
  Unicode = 64,
  /** No pattern can set this: it makes `\d \s \w \b` ASCII, as in RE2, and leaves the rest Unicode. */
  AsciiShorthands = 128,
}

export let here: usize = 0;
let end: usize = 0;
export let flags: i32 = 0;

/** A static String, or 0 while all is well. */
export let faultReason: Text = 0;
export let faultStart: usize = 0;
export let faultEnd: usize = 0;
/** The first of two parts that clash, such as a repeated flag. Empty otherwise. */
export let clashStart: usize = 0;
export let clashEnd: usize = 0;
let failed = false;

export function openPattern(pattern: Text, initialFlags: i32): void {
  here = textStart(pattern);
  end = here + textBytes(pattern);
  flags = initialFlags;
  faultReason = clashStart = clashEnd = 0;
  failed = false;
}

export function setFlags(newFlags: i32): void {
  flags = newFlags;
}

/** @inline */
export function hasFlag(flag: Flag): bool {
  return (flags & flag) != 0;
}

/** Reports bad syntax, and stops the parser. */
export function fail(reason: Text, start: usize, stop: usize): void {
  if (failed) return;
  faultReason = 0;
  reject(reason, start, stop);
  failed = true;
  here = end;
}

/** Reports the character at the cursor. */
export function failHere(reason: Text): void {
  fail(reason, here, here);
}

export function failNesting(): void {
  failHere(literal("exceed the maximum number of nested parentheses/brackets (250)"));
}

export function failClash(reason: Text, firstStart: usize, firstEnd: usize, start: usize, stop: usize): void {
  if (failed) return;
  clashStart = firstStart;
  clashEnd = firstEnd;
  fail(reason, start, stop);
}

/** Reports good syntax with no meaning. Parsing goes on, because bad syntax further on is reported in preference. */
export function reject(reason: Text, start: usize, stop: usize): void {
  if (faultReason != 0) return;
  faultReason = reason;
  faultStart = start;
  faultEnd = stop;
}

/** Stops the parser, with no fault of its own, once the pattern has proved too large. */
export function checkBudget(): void {
  if (!isOverBudget()) return;
  failed = true;
  here = end;
}

export function peek(): i32 {
  return here < end ? i32(decode(here)) : END;
}

export function next(): i32 {
  const code = peek();
  if (code != END) here += encodedSize(load<u8>(here));
  return code;
}

export function goBack(place: usize): void {
  if (!failed) here = place;
}

/** Whether the ASCII text `word` comes next. If so, moves past it. */
export function take(word: Text): bool {
  const size: usize = textBytes(word);
  if (end - here < size || memory.compare(here, textStart(word), size) != 0) return false;
  here += size;
  return true;
}

/** Moves past what the `x` flag ignores, and returns the character after it. */
export function skipIgnored(): i32 {
  while (hasFlag(Flag.Verbose) && (isWhiteSpace(peek()) || peek() == Ascii.Hash)) {
    if (next() != Ascii.Hash) continue;
    while (here < end && next() != Ascii.LineFeed);
  }
  return peek();
}

/** Moves past one character and whatever is ignored after it, and returns the character after that. */
export function advance(): i32 {
  next();
  return skipIgnored();
}
