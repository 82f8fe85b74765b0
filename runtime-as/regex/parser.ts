/** Parses a pattern, in the syntax of Rust's `regex` crate, by recursive descent. Faults are left in cursor.ts. */
import { isWhiteSpace } from "../strings/trim";
import { literal, Text } from "../values";
import { Ascii, indexIn, isDigit } from "./ascii";
import { Context, Test } from "./assertions";
import { parseClass } from "./brackets";
import {
  advance,
  checkBudget,
  END,
  fail,
  failClash,
  failHere,
  failNesting,
  Flag,
  flags,
  hasFlag,
  here,
  NESTING_LIMIT,
  next,
  openPattern,
  peek,
  setFlags,
  skipIgnored,
  take,
} from "./cursor";
import { checkWholeCharacters, NO_CHARACTER, parseCharacterEscape, parseOtherEscape, withCaseFlag } from "./escapes";
import { forgetGroups, newGroup, newNamedGroup } from "./groups";
import { newWords, scratch, setWordAt, wordAt } from "./scratch";
import { ASCII_END, characterSet, complement } from "./sets";
import { asciiSet, forgetShorthands } from "./shorthands";
import { assertionNode, choiceNode, groupNode, Node, repetitionNode, sequenceNode, setNode, UNBOUNDED } from "./tree";

export function parsePattern(pattern: Text, initialFlags: i32): Node {
  openPattern(pattern, initialFlags);
  forgetShorthands();
  forgetGroups();
  const tree = parseChoice(0);
  if (peek() != END) failHere(literal("unopened group"));
  return tree;
}

/** Parses up to a `)` or the end. `depth` groups are open. */
function parseChoice(depth: i32): Node {
  const branches = newWords();
  do branches.push(changetype<i32>(parseSequence(depth)));
  while (take(literal("|")));
  return choiceNode(branches);
}

function parseSequence(depth: i32): Node {
  const items = newWords();
  checkBudget();
  while (skipIgnored() != END && peek() != Ascii.Bar && peek() != Ascii.CloseParenthesis) {
    const atom = parseAtom(depth);
    if (atom) items.push(changetype<i32>(parseRepetitions(atom)));
    checkBudget();
  }
  return sequenceNode(items);
}

/** Gives null for `(?flags)`, which cannot be repeated. */
function parseAtom(depth: i32): Node | null {
  const start = here;
  if (isRepetitionOperator(peek())) failMissingExpression(here);
  switch (peek()) {
    case Ascii.OpenParenthesis:
      return parseGroup(depth);
    case Ascii.OpenBracket:
      return setNode(parseClass(depth));
    case Ascii.Backslash: {
      const code = parseCharacterEscape();
      return code == NO_CHARACTER ? parseOtherEscape() : characterNode(code);
    }
  }
  const code = next();
  if (code == Ascii.Caret) return assertionNode(Test.After, lineEnds());
  if (code == Ascii.Dollar) return assertionNode(Test.Before, lineEnds());
  if (code == Ascii.Dot) return setNode(checkWholeCharacters(complement(asciiSet(excludedFromDot())), start));
  return characterNode(max(code, 0));
}

function characterNode(code: i32): Node {
  const set = characterSet(code);
  return setNode(code < ASCII_END || hasFlag(Flag.Unicode) ? withCaseFlag(set) : set);
}

function lineEnds(): i32 {
  if (!hasFlag(Flag.MultiLine)) return Context.Edge;
  return Context.Edge | Context.LineFeed | (hasFlag(Flag.CarriageReturn) ? Context.CarriageReturn : 0);
}

function excludedFromDot(): Text {
  if (hasFlag(Flag.DotMatchesLineFeed)) return literal("");
  return hasFlag(Flag.CarriageReturn) ? literal("\n\n\r\r") : literal("\n\n");
}

function parseGroup(depth: i32): Node | null {
  const start = here;
  const outerFlags = flags;
  advance();
  if (take(literal("?=")) || take(literal("?!")) || take(literal("?<=")) || take(literal("?<!"))) {
    fail(literal("look-around, including look-ahead and look-behind, is not supported"), start, here);
  }
  let number = 0;
  const mark = here;
  if (take(literal("?P<")) || take(literal("?<"))) number = newNamedGroup();
  else if (take(literal("?)"))) failMissingExpression(mark);
  else if (!take(literal("?"))) number = newGroup();
  else if (peek() != END && parseFlags() == Ascii.CloseParenthesis) return null;

  if (depth >= NESTING_LIMIT) failNesting();
  const body = parseChoice(depth + 1);
  if (next() == END) fail(literal("unclosed group"), start, start);
  setFlags(outerFlags);
  return number == 0 ? body : groupNode(body, number);
}

/** Applies the flags up to a `:` or `)`, and moves past and returns that character. */
function parseFlags(): i32 {
  const NEGATION = 7;
  const placesSeen = scratch((NEGATION + 1) * 4);
  let index = -1;
  for (; peek() != Ascii.Colon && peek() != Ascii.CloseParenthesis; next()) {
    index = indexIn(literal("imsUxRu-"), peek());
    if (index < 0) {
      failHere(peek() == END ? literal("expected flag but got end of regex") : literal("unrecognized flag"));
      return END;
    }
    const seen: usize = wordAt(placesSeen, index);
    if (seen != 0) {
      const reason = index == NEGATION ? literal("flag negation operator repeated") : literal("duplicate flag");
      failClash(reason, seen, seen + 1, here, here);
    }
    setWordAt(placesSeen, index, i32(here));
    if (index != NEGATION) setFlags(wordAt(placesSeen, NEGATION) == 0 ? flags | (1 << index) : flags & ~(1 << index));
  }
  if (index == NEGATION) fail(literal("dangling flag negation operator"), here - 1, here);
  return next();
}

function isRepetitionOperator(code: i32): bool {
  return code == Ascii.Star || code == Ascii.Plus || code == Ascii.Question || code == Ascii.OpenBrace;
}

function failMissingExpression(operator: usize): void {
  fail(literal("repetition operator missing expression"), operator, operator);
}

/** Applies all the operators that follow an atom. */
function parseRepetitions(node: Node): Node {
  while (node.depth <= NESTING_LIMIT && isRepetitionOperator(skipIgnored())) {
    if (peek() == Ascii.OpenBrace) {
      node = parseCountedRepetition(node);
    } else {
      const operator = next();
      const most = operator == Ascii.Question ? 1 : UNBOUNDED;
      node = repetitionNode(node, u32(operator == Ascii.Plus), most, parseGreed());
    }
    checkBudget();
  }
  if (node.depth > NESTING_LIMIT) failNesting();
  return node;
}

function parseGreed(): bool {
  return take(literal("?")) == hasFlag(Flag.SwapGreed);
}

function parseCountedRepetition(node: Node): Node {
  const start = here;
  if (advance() == END) failUnclosedCount(start);
  const leastStart = skipSpaces();
  const least = parseCount();
  const leastEnd = countEnd;
  const ranged = peek() == Ascii.Comma;
  if (peek() == END || (ranged && advance() == END)) failUnclosedCount(start);
  checkCount(least, leastStart, leastEnd);

  let most = least;
  const unbounded = ranged && peek() == Ascii.CloseBrace;
  if (ranged && !unbounded) {
    const mostStart = skipSpaces();
    most = parseCount();
    checkCount(most, mostStart, countEnd);
  }
  if (peek() != Ascii.CloseBrace) failUnclosedCount(start);
  advance();
  const greedy = parseGreed();
  if (least > most) fail(literal("invalid repetition count range, the start must be <= the end"), start, here);
  return repetitionNode(node, u32(least), unbounded ? UNBOUNDED : min(u32(most), UNBOUNDED - 1), greedy);
}

function failUnclosedCount(start: usize): void {
  fail(literal("unclosed counted repetition"), start, here);
}

/** Spaces may surround a count whatever the flags say. */
function skipSpaces(): usize {
  while (isWhiteSpace(peek())) advance();
  return here;
}

/** Where the digits read by `parseCount` ended. */
let countEnd: usize = 0;

/** A count too big for 32 bits comes out as some other such number. */
function parseCount(): i64 {
  let count: i64 = 0;
  for (; isDigit(peek()); advance()) count = min(count * 10 + peek() - Ascii.Zero, i64(u32.MAX_VALUE) + 1);
  countEnd = here;
  skipSpaces();
  return count;
}

function checkCount(count: i64, start: usize, end: usize): void {
  if (start == end) fail(literal("repetition quantifier expects a valid decimal"), start, end);
  if (count > i64(u32.MAX_VALUE)) fail(literal("decimal literal invalid"), start, end);
}
