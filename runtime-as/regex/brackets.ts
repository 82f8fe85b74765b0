/** Parses a class in brackets into its set. */
import { literal } from "../values";
import { Ascii } from "./ascii";
import {
  advance,
  checkBudget,
  END,
  fail,
  failNesting,
  Flag,
  goBack,
  hasFlag,
  here,
  NESTING_LIMIT,
  next,
  peek,
  skipIgnored,
  take,
} from "./cursor";
import {
  checkWholeCharacters,
  NO_CHARACTER,
  parseCharacterEscape,
  parseOtherEscape,
  rejectUnicode,
  withCaseFlag,
} from "./escapes";
import { newWords, Words } from "./scratch";
import {
  addToPile,
  ASCII_END,
  CharacterSet,
  characterSet,
  combine,
  complement,
  mergePile,
  newSet,
  Operation,
  rangeSet,
} from "./sets";
import { asciiSet, asciiWordCharacters } from "./shorthands";
import { NodeKind } from "./tree";

/** The cursor is at the `[`, and `depth` groups and classes are open around it. */
export function parseClass(depth: i32): CharacterSet {
  const start = here;
  if (depth >= NESTING_LIMIT) failNesting();
  const negated = advance() == Ascii.Caret;
  if (negated) advance();
  const items = newWords();
  parseLeadingLiterals(items, start);
  const openingEnd = here;

  // The first union is, in effect, joined to the empty set.
  let set = newSet(0);
  let operation = Operation.Union;
  do {
    parseUnion(items, depth);
    set = combine(set, withCaseFlag(mergePile(items, Operation.Union)), operation);
    checkBudget();
    operation = takeOperator();
  } while (operation != Operation.Union);

  if (next() == END) failUnclosed(start, openingEnd);
  return checkWholeCharacters(negated ? complement(set) : set, start);
}

function failUnclosed(start: usize, end: usize): void {
  fail(literal("unclosed character class"), start, end);
}

/** At the start of a class, any number of `-` or else one `]` stand for themselves. */
function parseLeadingLiterals(items: Words, start: usize): void {
  const first = peek();
  if (first != Ascii.Minus && first != Ascii.CloseBracket) return;
  addToPile(items, characterSet(first), Operation.Union);
  while (advance() == Ascii.Minus && first == Ascii.Minus);
  if (first == Ascii.Minus && peek() == END) failUnclosed(start, start);
}

/** Gives Union, which is not written, if no operator comes next. */
function takeOperator(): Operation {
  if (take(literal("&&"))) return Operation.Intersection;
  if (take(literal("--"))) return Operation.Difference;
  if (take(literal("~~"))) return Operation.SymmetricDifference;
  return Operation.Union;
}

/** Piles up items until an operator or the end of the class. */
function parseUnion(items: Words, depth: i32): void {
  while (skipIgnored() != END && peek() != Ascii.CloseBracket) {
    const start = here;
    if (takeOperator() != Operation.Union) return goBack(start);
    addToPile(items, peek() == Ascii.OpenBracket ? parseInnerClass(depth) : parseRange(), Operation.Union);
    checkBudget();
  }
}

function parseInnerClass(depth: i32): CharacterSet {
  const start = here;
  if (take(literal("[:"))) {
    const negated = take(literal("^"));
    const named = takePosixName();
    if (named && take(literal(":]"))) {
      const set = withCaseFlag(named);
      return negated ? checkWholeCharacters(complement(set), start) : set;
    }
    goBack(start);
  }
  return parseClass(depth + 1);
}

function takePosixName(): CharacterSet | null {
  if (take(literal("alnum"))) return asciiSet(literal("09AZaz"));
  if (take(literal("alpha"))) return asciiSet(literal("AZaz"));
  if (take(literal("ascii"))) return asciiSet(literal("\x00\x7f"));
  if (take(literal("blank"))) return asciiSet(literal("\t\t  "));
  if (take(literal("cntrl"))) return asciiSet(literal("\x00\x1f\x7f\x7f"));
  if (take(literal("digit"))) return asciiSet(literal("09"));
  if (take(literal("graph"))) return asciiSet(literal("!~"));
  if (take(literal("lower"))) return asciiSet(literal("az"));
  if (take(literal("print"))) return asciiSet(literal(" ~"));
  if (take(literal("punct"))) return asciiSet(literal("!/:@[`{~"));
  if (take(literal("space"))) return asciiSet(literal("\t\r  "));
  if (take(literal("upper"))) return asciiSet(literal("AZ"));
  if (take(literal("word"))) return asciiWordCharacters();
  if (take(literal("xdigit"))) return asciiSet(literal("09AFaf"));
  return null;
}

/** Parses a range, or what could have begun one: a single character, or an escape that stands for a set. */
function parseRange(): CharacterSet {
  const start = here;
  const first = parseCharacter();
  const escape = first == NO_CHARACTER ? parseOtherEscape() : null;
  const firstEnd = here;
  if (!takeRangeMark()) {
    if (!escape) return characterSet(first);
    if (escape.kind == NodeKind.Set) return escape.set;
    if (peek() != END) fail(literal("invalid escape sequence found in character class"), start, firstEnd);
    return newSet(0);
  }

  const lastStart = here;
  const last = parseCharacter();
  if (last == NO_CHARACTER) parseOtherEscape();
  if (first == NO_CHARACTER) failBoundary(start, firstEnd);
  else if (last == NO_CHARACTER) failBoundary(lastStart, here);
  else if (first > last) fail(literal("invalid character class range, the start must be <= the end"), start, here);
  else return rangeSet(first, last);
  return newSet(0);
}

function failBoundary(start: usize, end: usize): void {
  fail(literal("invalid range boundary, must be a literal"), start, end);
}

function parseCharacter(): i32 {
  const start = here;
  const code = peek() == Ascii.Backslash ? parseCharacterEscape() : next();
  if (code >= ASCII_END && !hasFlag(Flag.Unicode)) rejectUnicode(start, here);
  return code;
}

/** A `-` makes a range unless it is last in the class or half of `--`. */
function takeRangeMark(): bool {
  if (skipIgnored() != Ascii.Minus) return false;
  const mark = here;
  const after = advance();
  if (after != Ascii.CloseBracket && after != Ascii.Minus) return after != END;
  goBack(mark);
  return false;
}
