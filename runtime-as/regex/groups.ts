/** Numbers the groups of a pattern, and parses and records their names. */
import { ALPHABETIC, NUMBERS } from "../unicode/tables";
import { literal } from "../values";
import { Ascii, isDigit, isLetter, isOneOf } from "./ascii";
import { checkBudget, END, failClash, failHere, here, next, peek } from "./cursor";
import { newWords, spend, Words } from "./scratch";
import { ASCII_END, unpackSet } from "./sets";

/** For each named group, three words: its number, and the start and end of its name in the pattern. */
export let groupNames: Words = changetype<Words>(0);
export const NAME_WORDS = 3;
export let groupCount = 0;

export function forgetGroups(): void {
  groupNames = newWords();
  groupCount = 0;
}

export function newGroup(): i32 {
  return ++groupCount;
}

/** Parses from the start of a name through its `>`. */
export function newNamedGroup(): i32 {
  const start = here;
  for (; peek() != END && peek() != Ascii.Greater; next()) {
    if (!isNameCharacter(peek(), here == start)) failHere(literal("invalid capture group character"));
    checkBudget();
  }
  const end = here;
  if (peek() == END) failHere(literal("unclosed capture group name"));
  if (end == start) failHere(literal("empty capture group name"));
  next();

  spend(groupNames.length);
  for (let index = 0; index < groupNames.length; index += NAME_WORDS) {
    const otherStart: usize = groupNames.at(index + 1);
    const otherEnd: usize = groupNames.at(index + 2);
    if (otherEnd - otherStart == end - start && memory.compare(otherStart, start, end - start) == 0) {
      failClash(literal("duplicate capture group name"), otherStart, otherEnd, start, end);
    }
  }
  groupNames.push(newGroup());
  groupNames.push(i32(start));
  groupNames.push(i32(end));
  return groupCount;
}

function isNameCharacter(code: i32, first: bool): bool {
  if (code >= ASCII_END) return unpackSet(ALPHABETIC).has(code) || (!first && unpackSet(NUMBERS).has(code));
  return isLetter(code) || code == Ascii.Underscore || (!first && (isDigit(code) || isOneOf(literal(".[]"), code)));
}
