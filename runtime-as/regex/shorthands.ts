/** The sets of `\d`, `\s` and `\w`. The Unicode ones are unpacked at most once for a pattern. */
import { textBytes } from "../strings/text";
import { ALPHABETIC, DECIMAL_DIGITS, OTHER_WORD_CHARACTERS, WHITE_SPACE } from "../unicode/tables";
import { literal, Text } from "../values";
import { byteOf } from "./ascii";
import { setWordAt } from "./scratch";
import { CharacterSet, combine, newSet, Operation, unpackSet } from "./sets";

let digitSet: CharacterSet | null = null;
let spaceSet: CharacterSet | null = null;
let wordSet: CharacterSet | null = null;

/** The sets are in scratch memory, so each pattern must start without them. */
export function forgetShorthands(): void {
  digitSet = spaceSet = wordSet = null;
}

export function decimalDigits(): CharacterSet {
  if (!digitSet) digitSet = unpackSet(DECIMAL_DIGITS);
  return changetype<CharacterSet>(digitSet);
}

export function whiteSpace(): CharacterSet {
  if (!spaceSet) spaceSet = unpackSet(WHITE_SPACE);
  return changetype<CharacterSet>(spaceSet);
}

export function wordCharacters(): CharacterSet {
  if (!wordSet) wordSet = combine(unpackSet(ALPHABETIC), unpackSet(OTHER_WORD_CHARACTERS), Operation.Union);
  return changetype<CharacterSet>(wordSet);
}

export function asciiWordCharacters(): CharacterSet {
  return asciiSet(literal("09AZ__az"));
}

/** `ranges` holds the first and last character of each range, in ascending order, and no two ranges touch. */
export function asciiSet(ranges: Text): CharacterSet {
  const set = newSet(i32(textBytes(ranges)));
  for (let index = 0; index < set.count; index++) setWordAt(set.bounds, index, byteOf(ranges, index) + (index & 1));
  return set;
}
