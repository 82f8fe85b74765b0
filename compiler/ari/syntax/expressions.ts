/** Operands and operators, by precedence climbing. */
import type { Span } from "../../diagnostics/diagnostic.js";
import type { BinaryOperator, Expression, Link, LogicalOperator, Name, PrefixOperator } from "../ast.js";
import { parseFor, parseFunction, parseIf, parseModule, parseSwitch } from "./blocks.js";
import type { Cursor } from "./cursor.js";
import type { Token, TokenKind } from "./lexer.js";
import { readNumber, readString } from "./literals.js";

const PIPE = 2;
const ARROW = 3;
const LOGICAL = 5;
const PREFIX = 13;

/** An operator is taken while its level is above the current minimum. */
// prettier-ignore
const LEVELS: Readonly<Partial<Record<TokenKind, number>>> = {
  "=": 1, "+=": 1, "-=": 1, "*=": 1, "/=": 1, is: 1,
  "|>": PIPE,
  "->": ARROW,
  "?": 4,
  "&&": LOGICAL, "||": LOGICAL,
  "&": 6, "|": 6,
  "==": 7, "!=": 7, "<": 7, "<=": 7, ">": 7, ">=": 7,
  "..": 8,
  "<<": 9, ">>": 9,
  "+": 10, "-": 10,
  "*": 11, "/": 11, "%": 11,
  "**": 12,
  "(": 14, "[": 14, ".": 14, as: 14,
};

const levelOf = ({ kind }: Token): number => LEVELS[kind] ?? 0;
const isBinary = (token: Token): boolean => levelOf(token) > LOGICAL && levelOf(token) < PREFIX;

export function parseExpression(cursor: Cursor, minimum = 0): Expression {
  return cursor.nested(() => {
    const start = cursor.position;
    let left = parseOperand(cursor, minimum);
    while (levelOf(cursor.token) > minimum) {
      if (isBinary(cursor.token)) {
        left = parseBinary(cursor, left, minimum);
      } else {
        left = parseSuffix(cursor, left, start);
        cursor.countSuffix();
      }
    }
    return left;
  });
}

function parseBinary(cursor: Cursor, first: Expression, minimum: number): Expression {
  const rest: Link<BinaryOperator>[] = [];
  while (isBinary(cursor.token) && levelOf(cursor.token) > minimum) {
    const token = cursor.advance();
    const operand = parseExpression(cursor, levelOf(token));
    rest.push({ operator: token.kind as BinaryOperator, span: cursor.span(token), operand });
  }
  return { kind: "binary", span: rest[rest.length - 1].span, first, rest };
}

function parseLogical(cursor: Cursor, first: Expression): Expression {
  const rest: Link<LogicalOperator>[] = [];
  while (cursor.at("&&", "||")) {
    const token = cursor.advance();
    const operand = parseExpression(cursor, LOGICAL);
    rest.push({ operator: token.kind as LogicalOperator, span: cursor.span(token), operand });
  }
  return { kind: "logical", span: rest[0].span, first, rest };
}

/** Any operator but a binary one. `start` is the position of the first token of `left`. */
function parseSuffix(cursor: Cursor, left: Expression, start: number): Expression {
  if (cursor.at("&&", "||")) return parseLogical(cursor, left);
  const token = cursor.advance();
  const { kind } = token;
  const span = cursor.span(token);
  if (kind === "(") return { kind: "call", span, callee: left, args: parseArguments(cursor) };
  if (kind === "|>") return { kind: "pipe", span, value: left, target: parseExpression(cursor, PIPE) };
  if (kind === "is" || kind === "as") return { kind, span, value: left, type: cursor.name("the name of a type") };
  if (kind === "[") {
    const index: Expression = cursor.at("]") ? { kind: "placeholder", span } : parseExpression(cursor);
    cursor.expect("]");
    return { kind: "index", span, target: left, index };
  }
  if (kind === ".") {
    if (left.kind !== "name") cursor.fail(span, "only the name of a module can stand before '.'");
    return { kind: "member", span, module: left.name, name: cursor.name("the name of a member") };
  }
  if (kind === "->") {
    if (left.kind !== "name") cursor.fail(span, "only the names of parameters can stand before '->'");
    return parseArrow(cursor, [left.name], span);
  }
  if (kind === "?") {
    const then = parseExpression(cursor);
    cursor.expect(":");
    return { kind: "if", span, test: left, then: [then], otherwise: [parseExpression(cursor)] };
  }
  return parseAssignment(cursor, left, token, start);
}

function parseAssignment(cursor: Cursor, left: Expression, token: Token, start: number): Expression {
  const span = cursor.span(token);
  const [target, index] = left.kind === "index" ? [left.target, left.index] : [left, undefined];
  if (target.kind !== "name") {
    const hint =
      target.kind === "index" ? "give the inner collection a name with 'var', and assign to that" : undefined;
    cursor.fail(span, "only a name, or a name with one subscript, can be assigned", hint);
  }
  const { name } = target;
  if (token.kind === "=") return { kind: "assign", span, name, index, value: parseExpression(cursor) };
  const first = cursor.reread(start, () => parseExpression(cursor, PREFIX));
  const rest = [{ operator: token.kind[0] as BinaryOperator, span, operand: parseExpression(cursor) }];
  return { kind: "assign", span, name, index, value: { kind: "binary", span, first, rest } };
}

function parseArrow(cursor: Cursor, names: readonly Name[], span: Span): Expression {
  const body = [cursor.withLoop(false, () => parseExpression(cursor))];
  return { kind: "function", span, parameters: names.map((name) => ({ name })), variadic: false, body };
}

/** Expressions up to one of the closers, which is not consumed. Commas are optional. */
export function parseList(cursor: Cursor, wanted: string, ...closers: readonly TokenKind[]): Expression[] {
  const items: Expression[] = [];
  while (!cursor.at(...closers)) {
    if (cursor.at("line end", "file end")) cursor.unexpected(wanted);
    if (!cursor.accept(",")) items.push(parseExpression(cursor));
  }
  return items;
}

function parseArguments(cursor: Cursor): Expression[] {
  const args = parseList(cursor, "')'", ")");
  cursor.advance();
  return args;
}

function parseBrackets(cursor: Cursor, span: Span): Expression {
  const runs = [parseList(cursor, "']'", "]", "=>")];
  while (cursor.advance().kind === "=>") runs.push(parseList(cursor, "']'", "]", "=>"));
  const items = runs.flat();
  if (runs.length === 1) return { kind: "array", span, items };
  if (items.length % 2 !== 0) cursor.fail(span, "this dictionary has a key without a value");
  const entries = items.flatMap((key, at) => (at % 2 === 0 ? [[key, items[at + 1]] as const] : []));
  return { kind: "dictionary", span, entries };
}

function parseParentheses(cursor: Cursor, minimum: number): Expression {
  if (cursor.at(")")) cursor.unexpected("an expression", "a function without parameters is written 'func do ... end'");
  const inner = parseExpression(cursor);
  if (inner.kind !== "name" || !cursor.at(",")) {
    cursor.expect(")");
    return inner;
  }
  const names = [inner.name];
  while (!cursor.accept(")")) if (!cursor.accept(",")) names.push(cursor.name("the name of a parameter"));
  const span = cursor.span(cursor.expect("->", "'->' after these parameters"));
  if (minimum >= ARROW) cursor.fail(span, "this function is an operand, and needs parentheses around it");
  return parseArrow(cursor, names, span);
}

function parseImport(cursor: Cursor, span: Span): Expression {
  const path = cursor.at("string") ? readString(cursor, cursor.advance()).value : cursor.name("a file's name").text;
  return { kind: "import", span, path };
}

type OperandParser = (cursor: Cursor, token: Token, span: Span, minimum: number) => Expression;

const parseBool: OperandParser = (_, { text }, span) => ({ kind: "literal", span, text, value: text === "true" });

const parsePrefix: OperandParser = (cursor, { kind }, span) => ({
  kind: "prefix",
  span,
  operator: kind as PrefixOperator,
  operand: parseExpression(cursor, PREFIX),
});

const parseDeclaration: OperandParser = (cursor, { kind }, span) => {
  const name = cursor.name("a name");
  cursor.expect("=", "'=' and a value");
  return { kind: "declare", span, keyword: kind as "let" | "var", name, value: parseExpression(cursor) };
};

/** By their first token, which has been consumed. */
const OPERANDS: Readonly<Partial<Record<TokenKind, OperandParser>>> = {
  int: readNumber,
  float: readNumber,
  string: readString,
  true: parseBool,
  false: parseBool,
  nil: (_, __, span) => ({ kind: "nil", span }),
  _: (_, __, span) => ({ kind: "placeholder", span }),
  name: (_, { text }, span) => ({ kind: "name", span, name: { text, span } }),
  ":": (cursor, _, span) => ({ kind: "atom", span, name: cursor.name("the name of an atom").text }),
  "(": (cursor, _, __, minimum) => parseParentheses(cursor, minimum),
  "[": (cursor, _, span) => parseBrackets(cursor, span),
  "-": parsePrefix,
  "!": parsePrefix,
  "~": parsePrefix,
  let: parseDeclaration,
  var: parseDeclaration,
  if: (cursor, token) => parseIf(cursor, token),
  switch: (cursor, token) => parseSwitch(cursor, token),
  for: (cursor, token) => parseFor(cursor, token),
  func: (cursor, token) => parseFunction(cursor, token),
  module: (cursor, token) => parseModule(cursor, token),
  import: (cursor, _, span) => parseImport(cursor, span),
};

function parseOperand(cursor: Cursor, minimum: number): Expression {
  const parse = OPERANDS[cursor.token.kind] ?? cursor.unexpected("an expression");
  const token = cursor.advance();
  return parse(cursor, token, cursor.span(token), minimum);
}
