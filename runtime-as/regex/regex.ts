/**
 * Regular expressions, as the library sees them. Every function but `regexProperties` can allocate.
 *
 *     pattern --parser.ts--> tree --automaton.ts--> instructions --assemble.ts--> program
 *
 * A search runs the program as a lazy DFA (search.ts, states.ts), which a prefilter helps past dull stretches of text.
 * Groups are found afterwards, and only if a replacement uses them (captures.ts).
 *
 * Each search takes the program and a cache that `regexCache` has just given for it, and changes both.
 */
import { allocateArray, newBytes } from "../arrays";
import { ARRAY_ITEMS, KIND_BYTES } from "../layout";
import { builderAppendSlice, builderNew, builderText } from "../strings/builder";
import { PROPERTIES } from "../unicode/tables";
import { Bool, Bytes, Int, literal, Text } from "../values";
import { assemble } from "./assemble";
import { Automaton } from "./automaton";
import { capture, groupEnd, groupStart, openCaptures } from "./captures";
import { faultReason, Flag } from "./cursor";
import { describeFault } from "./message";
import { parsePattern } from "./parser";
import { useProperties } from "./properties";
import { isOverBudget, newWords, resetBudget } from "./scratch";
import { findEnd, findNext, matchEnd, matchStart, rewind } from "./search";
import { openCache } from "./states";
import { NOWHERE, openSubject, subjectEnd, subjectStart } from "./subject";
import { NO_GROUP, parseTemplate, PIECE_WORDS } from "./template";
import { Node } from "./tree";

/**
 * The tables behind `\p`, which are as big as the rest of the engine. A module that never asks for them leaves them out.
 * @pure
 */
export function regexProperties(): Int {
  return PROPERTIES;
}

/**
 * The program for a pattern, or an empty array if there is none. `properties` is `regexProperties()`, or 0 for a pattern
 * without `\p` and `\P`. With `asciiShorthands`, `\d \s \w \b` are ASCII, as in RE2.
 */
export function regexCompile(pattern: Text, asciiShorthands: Bool, properties: Int): Bytes {
  const tree = parse(pattern, asciiShorthands, properties);
  if (faultReason != 0 || isOverBudget()) return newBytes(0);
  const program = assemble(Automaton.build(tree));
  return program ? changetype<Bytes>(program) : newBytes(0);
}

/** Why `regexCompile` gave no program for the same arguments. */
export function regexError(pattern: Text, asciiShorthands: Bool, properties: Int): Text {
  parse(pattern, asciiShorthands, properties);
  return faultReason != 0 ? describeFault(pattern) : literal("Compiled regex exceeds size limit of 10485760 bytes.");
}

function parse(pattern: Text, asciiShorthands: bool, properties: Int): Node {
  resetBudget();
  useProperties(usize(properties));
  return parsePattern(pattern, Flag.Unicode | (asciiShorthands ? Flag.AsciiShorthands : 0));
}

function openSearch(program: Bytes, cache: Bytes, text: Text): void {
  openSubject(program, text);
  openCache(cache);
  rewind();
}

export function regexTest(program: Bytes, cache: Bytes, text: Text): Bool {
  openSearch(program, cache, text);
  return findEnd(subjectStart, true) != NOWHERE;
}

/** Two 32-bit words for each match: the offsets of its start and end. */
export function regexMatches(program: Bytes, cache: Bytes, text: Text): Bytes {
  openSearch(program, cache, text);
  const spans = newWords();
  while (findNext()) spans.pushPair(i32(matchStart - subjectStart), i32(matchEnd - subjectStart));
  const result = allocateArray(KIND_BYTES, u64(spans.length) * 4);
  memory.copy(result + ARRAY_ITEMS, spans.items, spans.length * 4);
  return result;
}

export function regexReplace(program: Bytes, cache: Bytes, text: Text, replacement: Text): Text {
  openSearch(program, cache, text);
  if (!findNext()) return text;
  const template = parseTemplate(replacement);
  const pieces = template.pieces;
  openCaptures();
  let result = builderNew();
  let copied = subjectStart;
  do {
    if (template.groups.length > 0) capture(template.groups);
    result = appendPart(result, text, copied, matchStart);
    for (let piece = 0; piece < pieces.length; piece += PIECE_WORDS) {
      const group = pieces.at(piece + 2);
      const literalStart = pieces.at(piece);
      const literalEnd = pieces.at(piece + 1);
      if (literalEnd > literalStart) result = builderAppendSlice(result, replacement, literalStart, literalEnd);
      if (group != NO_GROUP) result = appendPart(result, text, groupStart(group), groupEnd(group));
    }
    copied = matchEnd;
  } while (findNext());
  return builderText(appendPart(result, text, copied, subjectEnd));
}

/** Adds nothing for a group that took no part, whose ends are both NOWHERE. */
function appendPart(builder: Bytes, text: Text, start: usize, end: usize): Bytes {
  return end > start ? builderAppendSlice(builder, text, start - subjectStart, end - subjectStart) : builder;
}
