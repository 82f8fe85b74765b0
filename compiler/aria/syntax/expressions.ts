import type { Span } from "../../diagnostics/diagnostic.js";
import type { BinaryOperator, Expression, Operation, Write } from "../ast.js";
import type { Cursor } from "./cursor.js";
import { MAX_SUFFIXES } from "../../limits.js";
import { intValue, isDecimal, stringValue } from "./literals.js";
import { classifyQuestionMark, startsWriteList } from "./lookahead.js";
import { parseLambda } from "./routines.js";
import { parseList } from "./sequences.js";
import type { Token } from "./token.js";

interface Level {
  readonly operators: readonly BinaryOperator[];
  /** Set for operators that cannot be chained. It says what to write instead. */
  readonly unchained?: string;
}

/** The binary operators, loosest first. */
const LEVELS: readonly Level[] = [
  { operators: ["&&", "||", "&", "|", "^"] },
  { operators: ["==", "!=", "isa"], unchained: "write 'a == b && b == c', or add parentheses" },
  { operators: ["<", "<=", ">", ">="], unchained: "write 'a < b && b < c'" },
  { operators: ["<<", ">>"], unchained: "add parentheses: '(a << b) << c'" },
  { operators: ["+", "-"] },
  { operators: ["*", "/", "%"] },
];

const OPERATORS: ReadonlyMap<string, { operator: BinaryOperator; level: number }> = new Map(
  LEVELS.flatMap(({ operators }, level) => operators.map((operator) => [operator, { operator, level }] as const)),
);

export function parseExpression(cursor: Cursor): Expression {
  cursor.enter();
  const expression = cursor.at("|") || cursor.at("||") ? parseLambda(cursor) : parseChoice(cursor);
  cursor.leave();
  return expression;
}

/** A `?` that is still there after the last chain was found not to be a suffix. */
function parseChoice(cursor: Cursor): Expression {
  const left = parseBinary(cursor, 0);
  if (!cursor.accept("?")) return left;
  if (cursor.accept("?")) {
    return { kind: "fallback", value: left, otherwise: parseExpression(cursor), span: cursor.spanFrom(left.span) };
  }
  const then = parseExpression(cursor);
  cursor.expect(":", "if a '?' in this expression is meant to unwrap a value, put it in parentheses: '(x?)'");
  return {
    kind: "conditional",
    test: left,
    then,
    otherwise: parseExpression(cursor),
    span: cursor.spanFrom(left.span),
  };
}

function binaryOperatorAt(cursor: Cursor): { operator: BinaryOperator; level: number } | undefined {
  const { kind, next } = cursor.token;
  if (kind === "name") return cursor.atKeyword("isa") ? OPERATORS.get("isa") : undefined;
  // This bar ends a lambda's parameters, as in `|x: Int| => x`.
  if (kind === "|" && (next.kind === "=>" || next.kind === "{")) return undefined;
  return OPERATORS.get(kind);
}

function parseBinary(cursor: Cursor, loosest: number): Expression {
  let first = parseOperand(cursor);
  let found = binaryOperatorAt(cursor);
  while (found !== undefined && found.level >= loosest) {
    const { level } = found;
    const { unchained } = LEVELS[level];
    const rest: Operation[] = [];
    while (found?.level === level) {
      const { operator } = found;
      if (!cursor.acceptKeyword("isa")) cursor.advance();
      if (unchained !== undefined && rest.length === 1) {
        const message = `'${operator}' cannot follow '${rest[0].operator}' without parentheses`;
        cursor.report(cursor.spanOf(cursor.previous), message, unchained);
      }
      rest.push({ operator, operand: parseBinary(cursor, level + 1) });
      found = binaryOperatorAt(cursor);
    }
    first = { kind: "binary", first, rest, span: cursor.spanFrom(first.span) };
  }
  return first;
}

function parseOperand(cursor: Cursor): Expression {
  const prefix = cursor.token;
  const operator = prefix.kind;
  if (operator !== "-" && operator !== "!") return parseChain(cursor);
  cursor.advance();
  const signed = startsSignedLiteral(cursor.token);
  if (!signed && (cursor.at("-") || cursor.at("!"))) {
    const span = { ...cursor.spanOf(prefix), end: cursor.token.end };
    const hint = `add parentheses: '${operator}(${cursor.token.text}x)'`;
    cursor.fail(span, "an operand takes one prefix operator at most", hint);
  }
  // The sign goes into a decimal integer before the range check, which is how the least Int can be written.
  const digits = signed ? cursor.token.next : cursor.token;
  if (operator === "-" && digits.kind === "int" && isDecimal(digits.text) && !hasSuffix(cursor, digits)) {
    if (signed) cursor.advance();
    cursor.advance();
    return intLiteral(cursor, signed ? digits.text : `-${digits.text}`, cursor.spanFrom(prefix));
  }
  return { kind: "prefix", operator, operand: parseChain(cursor), span: cursor.spanFrom(prefix) };
}

export function startsSignedLiteral(token: Token): boolean {
  return token.kind === "-" && token.touchesNext && token.next.isNumber && isDecimal(token.next.text);
}

function hasSuffix(cursor: Cursor, atom: Token): boolean {
  const { token } = cursor;
  cursor.token = atom.next;
  const found = suffixAt(cursor) !== undefined;
  cursor.token = token;
  return found;
}

export function parseChain(cursor: Cursor): Expression {
  const beside = cursor.suffixes;
  cursor.suffixes = 0;
  let chain = parseAtom(cursor);
  for (let parseSuffix = suffixAt(cursor); parseSuffix !== undefined; parseSuffix = suffixAt(cursor)) {
    const first = cursor.token;
    chain = parseSuffix(cursor, chain);
    if (++cursor.suffixes > MAX_SUFFIXES) {
      const message = `more than ${MAX_SUFFIXES} calls, attributes and other suffixes are chained here`;
      cursor.fail(cursor.spanOf(first), message, "keep a part of the chain in a variable");
    }
  }
  cursor.suffixes = Math.max(beside, cursor.suffixes);
  return chain;
}

function parseAtom(cursor: Cursor): Expression {
  const first = cursor.token;
  if (first.kind === "name") {
    const name = cursor.expectName();
    return { kind: "name", name, span: name.span };
  }
  if (first.kind === "string") {
    return { kind: "string", value: stringValue(first.text), span: cursor.spanOf(cursor.advance()) };
  }
  if (first.isNumber || startsSignedLiteral(first)) {
    const sign = cursor.accept("-") ? "-" : "";
    const { kind, text } = cursor.advance();
    const span = cursor.spanFrom(first);
    return kind === "int"
      ? intLiteral(cursor, sign + text, span)
      : { kind: "float", value: parseFloat(sign + text), span };
  }
  if (first.kind === "[") {
    return { kind: "list", items: parseList(cursor, "]", parseExpression), span: cursor.spanFrom(first) };
  }
  if (cursor.accept("(")) {
    const inner = parseExpression(cursor);
    cursor.expectCloser(first, "')'", cursor.at(",") ? "there are no tuples; use a list: '[a, b]'" : undefined);
    return { kind: "group", inner, span: cursor.spanFrom(first) };
  }
  return cursor.unexpected("an expression", missingAtomHint(cursor.previous, first));
}

function missingAtomHint(previous: Token, found: Token): string | undefined {
  if (found.kind === "|" || found.kind === "||") return "a lambda that is an operand needs parentheses";
  if (found.startsLine) return undefined;
  if (found.text === "if") return "'if' is a statement; to choose a value, write 'test ? a : b'";
  if (found.kind === "reserved") return `'${found.text}' is a reserved word`;
  if (found.kind === "{" && previous.kind === "=") return "to make an object, write 'Box() { .name = value }'";
  return undefined;
}

function intLiteral(cursor: Cursor, written: string, span: Span): Expression {
  const text = written.replaceAll("_", "");
  const value = intValue(text);
  if (value === undefined) {
    cursor.report(span, `${text} is not a valid literal`, "an Int has 64 bits, and holds from -2^63 to 2^63 - 1");
  }
  return { kind: "int", value: value ?? 0n, span };
}

type SuffixParser = (cursor: Cursor, target: Expression) => Expression;

const SUFFIXES: ReadonlyMap<string, SuffixParser> = new Map([
  [".", parseAttribute],
  ["(", parseCall],
  ["[", parseIndex],
  ["::", parseCase],
  ["{", parseWrites],
  ["?", parseUnwrap],
  ["!", parseUnwrap],
  ["@", parseSigil],
]);

function suffixAt(cursor: Cursor): SuffixParser | undefined {
  const { token } = cursor;
  if (token.kind === "{" && !startsWriteList(token)) return undefined;
  if (token.kind === "?" && classifyQuestionMark(cursor) !== "suffix") return undefined;
  return SUFFIXES.get(token.kind);
}

function parseAttribute(cursor: Cursor, target: Expression): Expression {
  cursor.advance();
  const afterInt = target.kind === "int" && !cursor.at(".");
  const hint = afterInt ? "a Float has digits on both sides of its point and no underscores, as in 1.0" : undefined;
  const name = cursor.expectName("the name of an attribute", hint);
  return { kind: "attribute", target, name, span: cursor.spanFrom(target.span) };
}

function parseCall(cursor: Cursor, callee: Expression): Expression {
  const opener = cursor.token;
  const args = parseList(cursor, ")", parseArgument);
  return { kind: "call", callee, args, at: cursor.spanFrom(opener), span: cursor.spanFrom(callee.span) };
}

function parseArgument(cursor: Cursor): Expression {
  const argument = parseExpression(cursor);
  if (argument.kind === "name" && (cursor.at("=") || cursor.at(":"))) {
    cursor.unexpected("',' or ')'", "there are no named arguments; pass the values in order");
  }
  return argument;
}

function parseIndex(cursor: Cursor, target: Expression): Expression {
  return { kind: "index", target, ...parseIndices(cursor), span: cursor.spanFrom(target.span) };
}

function parseIndices(cursor: Cursor): { indices: Expression[]; at: Span } {
  const opener = cursor.token;
  const indices = parseList(cursor, "]", parseExpression);
  const last = indices.at(-1);
  return { indices, at: last === undefined ? cursor.spanFrom(opener) : { ...indices[0].span, end: last.span.end } };
}

/** `E::A(x)` has a payload, whereas `E::A()`, `E::A(x,)` and `E::A(x, y)` call `E::A`. */
function parseCase(cursor: Cursor, target: Expression): Expression {
  cursor.advance();
  const name = cursor.expectName("the name of a case");
  const bare: Expression = { kind: "case", target, name, span: cursor.spanFrom(target.span) };
  if (!cursor.at("(")) return bare;
  const opener = cursor.token;
  let afterLast = opener;
  const args = parseList(cursor, ")", () => {
    const argument = parseArgument(cursor);
    afterLast = cursor.token;
    return argument;
  });
  const span = cursor.spanFrom(target.span);
  if (args.length === 1 && afterLast.kind === ")") return { kind: "case", target, name, payload: args[0], span };
  return { kind: "call", callee: bare, args, at: cursor.spanFrom(opener), span };
}

function parseWrites(cursor: Cursor, target: Expression): Expression {
  return { kind: "writes", target, writes: parseList(cursor, "}", parseWrite), span: cursor.spanFrom(target.span) };
}

function parseWrite(cursor: Cursor): Write {
  if (cursor.at("[")) {
    const indices = parseIndices(cursor);
    cursor.expect("=");
    return { kind: "index", ...indices, value: parseExpression(cursor) };
  }
  if (!cursor.accept(".")) cursor.unexpected("'.name = value' or '[index] = value'");
  const name = cursor.expectName("the name of an attribute");
  const shorthand = !cursor.accept("=");
  const value: Expression = shorthand ? { kind: "name", name, span: name.span } : parseExpression(cursor);
  return { kind: "attribute", name, value, shorthand };
}

function parseUnwrap(cursor: Cursor, target: Expression): Expression {
  const mark = cursor.advance();
  const kind = mark.kind === "?" ? "propagate" : "force";
  return { kind, target, at: cursor.spanOf(mark), span: cursor.spanFrom(target.span) };
}

function parseSigil(cursor: Cursor, target: Expression): Expression {
  const mark = cursor.advance();
  if (!mark.touchesNext) cursor.fail(cursor.spanOf(mark), "the name of a sigil must follow '@' directly");
  return { kind: "sigil", target, name: cursor.expectName("the name of a sigil"), span: cursor.spanFrom(target.span) };
}
