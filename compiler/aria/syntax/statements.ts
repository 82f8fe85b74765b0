import type { Span } from "../../diagnostics/diagnostic.js";
import type { ArithmeticOperator, Arm, Block, Branch, Expression, Statement, Test } from "../ast.js";
import type { Cursor } from "./cursor.js";
import { parseDeclarations, parseExtension, parseImport, parseType } from "./declarations.js";
import { parseChain, parseExpression, startsSignedLiteral } from "./expressions.js";
import { parseBinder, parseRoutine } from "./routines.js";
import { checkAssignmentCount, checkJump, checkPlace, checkVariables } from "./rules.js";
import { parseBraced } from "./sequences.js";
import type { Token } from "./token.js";

/** Whether a statement stands directly in the module's body, or in any block. */
type Position = "top" | "block";

interface Construct {
  readonly keyword: string;
  readonly only?: Position;
  /** Starts after the keyword, which is `first`. */
  readonly parse: (cursor: Cursor, first: Token) => Statement;
}

const CONSTRUCTS: readonly Construct[] = [
  { keyword: "val", parse: parseVal },
  { keyword: "if", parse: parseIf },
  { keyword: "return", only: "block", parse: parseReturn },
  { keyword: "func", parse: parseFunc },
  { keyword: "while", parse: parseWhile },
  { keyword: "for", parse: parseFor },
  { keyword: "match", parse: parseMatch },
  { keyword: "throw", only: "block", parse: parseThrow },
  { keyword: "try", parse: parseTry },
  { keyword: "assert", parse: parseAssert },
  { keyword: "guard", parse: parseGuard },
  { keyword: "struct", parse: (cursor, first) => parseType(cursor, first, "struct") },
  { keyword: "enum", parse: (cursor, first) => parseType(cursor, first, "enum") },
  { keyword: "mixin", only: "top", parse: (cursor, first) => parseType(cursor, first, "mixin") },
  { keyword: "extension", only: "top", parse: parseExtension },
  { keyword: "import", only: "top", parse: parseImport },
];

const UPDATES: ReadonlyMap<string, ArithmeticOperator> = new Map(
  (["+", "-", "*", "/", "%", "<<", ">>"] as const).map((operator) => [`${operator}=`, operator]),
);

const COMPARISONS = ["==", "!=", "<", "<=", ">", ">="] as const;

export function parseBlock(cursor: Cursor): Block {
  return parseBraced(cursor, () => parseStatement(cursor, "block"));
}

/** Returns undefined for an empty statement, and for a faulty one that did not stop the parser. */
export function parseStatement(cursor: Cursor, position: Position): Statement | undefined {
  const first = cursor.token;
  if (cursor.accept(";")) return undefined;
  if (first.kind === "{") return { kind: "block", body: parseBlock(cursor), span: cursor.spanFrom(first) };
  const construct = first.isWord ? CONSTRUCTS.find(({ keyword }) => first.text.startsWith(keyword)) : undefined;
  if (construct !== undefined && startsConstruct(cursor, construct, position)) {
    if (construct.only !== undefined && construct.only !== position) reportMisplaced(cursor, construct);
    return parseConstruct(cursor, construct);
  }
  if (position === "block" && (first.text === "break" || first.text === "continue") && endsJump(first.next)) {
    checkJump(cursor, first.text, cursor.spanOf(cursor.advance()));
    cursor.expectSemicolon();
    return { kind: first.text, span: cursor.spanFrom(first) };
  }
  rejectStrayWord(cursor);
  return parseSimpleStatement(cursor);
}

function endsJump(token: Token): boolean {
  return token.kind === ";" || token.kind === "}";
}

function parseConstruct(cursor: Cursor, { keyword, parse }: Construct): Statement {
  cursor.expectKeyword(keyword);
  return parse(cursor, cursor.previous);
}

/**
 * Decides whether a word that starts with a keyword is meant as one. Whatever reads as an expression or assignment is
 * that (`val = 1;`, `format(x);`), except that imports come first. Only then may the word be split (`funcmain() {}`).
 */
function startsConstruct(cursor: Cursor, construct: Construct, position: Position): boolean {
  const { kind, text, next } = cursor.token;
  if (kind === "reserved") return true;
  const whole = text === construct.keyword;
  if (whole && next.isWord && !next.text.startsWith("isa")) return true;
  const allowed = construct.only === undefined || construct.only === position;
  const fits = (): boolean => allowed && cursor.wouldParse(() => parseConstruct(cursor, construct));
  if (construct.keyword === "import" && fits()) return true;
  if (cursor.wouldParse(() => parseSimpleStatement(cursor))) return false;
  if (!whole || construct.keyword === "guard") return fits();
  // The statement may be faulty, so choose the reading that gives the more helpful error.
  return next.kind !== "." && next.kind !== "=" && !UPDATES.has(next.kind);
}

function reportMisplaced(cursor: Cursor, { keyword, only }: Construct): void {
  const span = cursor.spanOf(cursor.token);
  if (only === "top") {
    cursor.report(span, `'${keyword}' is allowed only at the top level of a file`, "move it out of every block");
  } else {
    cursor.report(span, `'${keyword}' cannot stand directly at the top level`, "put it in a function or a block");
  }
}

/** Explains words that belong somewhere else. Two words in a row never start an expression, unless one is `isa`. */
function rejectStrayWord(cursor: Cursor): void {
  const { token } = cursor;
  const { text, next } = token;
  const beforeWord = next.isWord && !next.text.startsWith("isa");
  if (text === "else" || text === "elsif") {
    cursor.fail(
      cursor.spanOf(token),
      `this '${text}' belongs to no 'if'`,
      "it must follow the '}' of a block directly",
    );
  } else if (text === "include" || (beforeWord && (text === "type" || text === "instance"))) {
    cursor.fail(cursor.spanOf(token), `'${text}' is allowed only inside a struct, enum, mixin or extension`);
  } else if (text === "flag" && next.kind === ":") {
    const hint = "write 'flag: name;' before the first statement, with no blank before the colon";
    cursor.fail(cursor.spanOf(token), "a flag is not allowed here", hint);
  } else if (text === "from" && beforeWord) {
    cursor.fail(cursor.spanOf(token), "an import starts with 'import'", "write 'import x, y from a.b;'");
  }
}

/** An expression statement or an assignment. */
function parseSimpleStatement(cursor: Cursor): Statement | undefined {
  const first = cursor.token;
  // In a target the sign belongs to the literal: `-1.unit = x;` writes to an attribute of -1.
  const signedTarget =
    startsSignedLiteral(first) &&
    cursor.wouldParse(() => {
      parseChain(cursor);
      if (!continuesAssignment(cursor.token)) cursor.unexpected("'='");
    });
  const value = signedTarget ? parseChain(cursor) : parseExpression(cursor);
  if (continuesAssignment(cursor.token)) return parseAssignment(cursor, value);
  cursor.expectSemicolon();
  return { kind: "expression", value, span: cursor.spanFrom(first) };
}

function continuesAssignment(token: Token): boolean {
  return token.kind === "=" || token.kind === "," || UPDATES.has(token.kind);
}

function parseAssignment(cursor: Cursor, target: Expression): Statement | undefined {
  const operator = UPDATES.get(cursor.token.kind);
  if (operator !== undefined) {
    cursor.advance();
    const value = parseExpression(cursor);
    cursor.expectSemicolon();
    const place = checkPlace(cursor, target);
    return place && { kind: "update", place, operator, value, span: cursor.spanFrom(target.span) };
  }
  const targets = [target];
  while (cursor.accept(",")) targets.push(parseChain(cursor));
  cursor.expect("=");
  const values = [parseExpression(cursor)];
  while (cursor.accept(",")) values.push(parseExpression(cursor));
  cursor.expectSemicolon();
  const span = cursor.spanFrom(target.span);
  checkAssignmentCount(cursor, span, targets.length, values.length);
  return { kind: "assign", places: targets.flatMap((each) => checkPlace(cursor, each) ?? []), values, span };
}

function parseVal(cursor: Cursor, first: Token): Statement {
  const declarations = parseDeclarations(cursor);
  checkVariables(cursor, declarations);
  return { kind: "val", declarations, span: cursor.spanFrom(first) };
}

function parseFunc(cursor: Cursor, first: Token): Statement {
  const hint = cursor.at("(") ? "a function without a name is a lambda: '|a, b| => result'" : undefined;
  const name = cursor.expectName("the name of the function", hint);
  return { kind: "func", name, routine: parseRoutine(cursor), span: cursor.spanFrom(first) };
}

function parseReturn(cursor: Cursor, first: Token): Statement {
  const value = endsJump(cursor.token) ? undefined : parseExpression(cursor);
  cursor.expectSemicolon();
  return { kind: "return", value, span: cursor.spanFrom(first) };
}

function parseThrow(cursor: Cursor, first: Token): Statement {
  const value = parseExpression(cursor);
  cursor.expectSemicolon();
  return { kind: "throw", value, span: cursor.spanFrom(first) };
}

function parseAssert(cursor: Cursor, first: Token): Statement {
  const test = parseExpression(cursor);
  cursor.expectSemicolon();
  return { kind: "assert", test, span: cursor.spanFrom(first) };
}

function parseIf(cursor: Cursor, first: Token): Statement {
  const branches: Branch[] = [];
  do branches.push({ test: parseExpression(cursor), body: parseBlock(cursor) });
  while (acceptElsif(cursor));
  return { kind: "if", branches, otherwise: parseElse(cursor), span: cursor.spanFrom(first) };
}

function acceptElsif(cursor: Cursor): boolean {
  const first = cursor.token;
  if (first.text === "else" && first.next.text === "if") {
    cursor.advance();
    cursor.advance();
    cursor.report(cursor.spanFrom(first), "there is no 'else if'", "write 'elsif'");
    return true;
  }
  if (!cursor.atKeyword("elsif")) return false;
  if (first.kind === "name" && cursor.wouldParse(() => parseSimpleStatement(cursor))) return false;
  return cursor.acceptKeyword("elsif");
}

function parseElse(cursor: Cursor): Block | undefined {
  if (cursor.token.text !== "else") return undefined;
  cursor.advance();
  return parseBlock(cursor);
}

/** A loop's `else` counts as inside the loop. */
function parseLoopBlocks(cursor: Cursor, first: Token): { body: Block; otherwise?: Block; span: Span } {
  const { inLoop } = cursor;
  cursor.inLoop = true;
  const blocks = { body: parseBlock(cursor), otherwise: parseElse(cursor), span: cursor.spanFrom(first) };
  cursor.inLoop = inLoop;
  return blocks;
}

function parseWhile(cursor: Cursor, first: Token): Statement {
  return { kind: "while", test: parseExpression(cursor), ...parseLoopBlocks(cursor, first) };
}

function parseFor(cursor: Cursor, first: Token): Statement {
  const hint = "a loop has the form 'for item in items { ... }'";
  const name = cursor.expectName("the name of the loop's variable", hint);
  cursor.expectKeyword("in", hint);
  return { kind: "for", name, source: parseExpression(cursor), ...parseLoopBlocks(cursor, first) };
}

function parseTry(cursor: Cursor, first: Token): Statement {
  const hint = "the form is 'try { ... } catch error { ... }'";
  const body = parseBlock(cursor);
  cursor.expectKeyword("catch", hint);
  const name = cursor.expectName("a name for the exception", hint);
  return { kind: "try", body, name, handler: parseBlock(cursor), span: cursor.spanFrom(first) };
}

function parseGuard(cursor: Cursor, first: Token): Statement {
  const name = cursor.expectName();
  cursor.expect("=");
  return {
    kind: "guard",
    name,
    value: parseExpression(cursor),
    body: parseBlock(cursor),
    span: cursor.spanFrom(first),
  };
}

function parseMatch(cursor: Cursor, first: Token): Statement {
  const subject = parseExpression(cursor);
  if (cursor.at("{") && cursor.token.next.kind === "}") {
    cursor.report(
      cursor.spanOf(cursor.token),
      "a 'match' needs at least one arm",
      "an arm has the form '== 1 => { ... }'",
    );
  }
  const arms = parseBraced(cursor, () => parseArm(cursor));
  return { kind: "match", subject, arms, otherwise: parseElse(cursor), span: cursor.spanFrom(first) };
}

function parseArm(cursor: Cursor): Arm {
  const tests = [parseTest(cursor)];
  while (cursor.acceptKeyword("and")) tests.push(parseTest(cursor));
  cursor.expect("=>", cursor.at("::") ? "name the case without its enum: 'case Some(x)'" : undefined);
  if (!cursor.at("{")) cursor.unexpected("'{'", "the body of an arm is a block");
  const body = parseBlock(cursor);
  cursor.accept(",");
  return { tests, body };
}

function parseTest(cursor: Cursor): Test {
  const first = cursor.token;
  if (cursor.acceptKeyword("case")) {
    const name = cursor.expectName("the name of a case", "to compare with a value, write '== value'");
    const opener = cursor.token;
    if (!cursor.accept("(")) return { kind: "case", name, span: cursor.spanFrom(first) };
    const binder = parseBinder(cursor, "a name for the payload");
    cursor.expectCloser(opener, "')'");
    return { kind: "case", name, binder, span: cursor.spanFrom(first) };
  }
  const operator = cursor.acceptKeyword("isa") ? "isa" : COMPARISONS.find((mark) => cursor.accept(mark));
  if (operator === undefined) {
    const otherwise = ["else", "_", "default"].includes(first.text);
    const hint = otherwise
      ? "put 'else { ... }' after the '}' of the match"
      : "write '== value', 'isa Type' or 'case Name'";
    return cursor.unexpected("'case', 'isa' or a comparison", hint);
  }
  return { kind: "compare", operator, operand: parseExpression(cursor), span: cursor.spanFrom(first) };
}
