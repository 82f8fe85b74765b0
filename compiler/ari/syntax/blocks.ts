/** Statements, and the expressions that end with `end`. Each parser of those is given its keyword, already consumed. */
import type { Block, Case, Expression, Name, Parameter } from "../ast.js";
import type { Cursor } from "./cursor.js";
import { parseExpression, parseList } from "./expressions.js";
import type { Token, TokenKind } from "./lexer.js";

const AFTER_BARE_RETURN: readonly TokenKind[] = ["line end", "file end", "end", "else", "case", "default"];

/** Statements up to one of the closers or the file's end. */
export function parseBlock(cursor: Cursor, ...closers: readonly TokenKind[]): Block {
  const statements: Expression[] = [];
  while (!cursor.at("file end", ...closers)) {
    if (cursor.accept("line end")) continue;
    const statement = cursor.statement(() => parseStatement(cursor));
    if (statement !== undefined) statements.push(statement);
  }
  return statements;
}

function parseStatement(cursor: Cursor): Expression {
  const { kind } = cursor.token;
  const span = cursor.span(cursor.token);
  if (cursor.accept("return")) {
    return { kind: "return", span, value: cursor.at(...AFTER_BARE_RETURN) ? undefined : parseExpression(cursor) };
  }
  if (kind === "end") cursor.fail(span, "this 'end' has no block to close");
  if (kind !== "break" && kind !== "continue") return parseExpression(cursor);
  cursor.advance();
  if (!cursor.inLoop) cursor.report(span, `this '${kind}' has no loop around it in the same function`);
  return { kind, span };
}

function close(cursor: Cursor, opener: Token, hint?: string): void {
  if (!cursor.accept("end")) cursor.fail(cursor.span(opener), `this '${opener.text}' has no 'end'`, hint);
}

function parseBody(cursor: Cursor, opener: Token, inLoop: boolean): Block {
  const body = cursor.withLoop(inLoop, () => parseBlock(cursor, "end"));
  close(cursor, opener);
  return body;
}

function endHeader(cursor: Cursor, keyword: "do" | "then"): void {
  if (!cursor.accept("line end")) cursor.expect(keyword, `'${keyword}' or the end of the line`);
}

export function parseIf(cursor: Cursor, keyword: Token): Expression {
  const test = parseExpression(cursor);
  cursor.accept("then", "do");
  const then = parseBlock(cursor, "else", "end");
  const hasElse = cursor.accept("else");
  const chained = hasElse && cursor.at("if");
  const otherwise = hasElse ? parseBlock(cursor, "end") : undefined;
  close(cursor, keyword, chained ? "the 'if' after 'else' is a new one, and needs an 'end' of its own" : undefined);
  return { kind: "if", span: cursor.span(keyword), test, then, otherwise };
}

export function parseSwitch(cursor: Cursor, keyword: Token): Expression {
  const subject = cursor.at("do", "line end") ? undefined : parseExpression(cursor);
  endHeader(cursor, "do");
  const parseArm = (): Block => {
    endHeader(cursor, "then");
    return parseBlock(cursor, "case", "default", "end");
  };
  const cases: Case[] = [];
  let otherwise: Block | undefined;
  while (!cursor.at("end", "file end")) {
    if (cursor.accept("line end")) continue;
    if (cursor.accept("default")) {
      otherwise = parseArm();
      continue;
    }
    const span = cursor.span(cursor.expect("case", "'case', 'default' or 'end'"));
    const values = parseList(cursor, "'then' or the end of the line", "then", "line end");
    if (values.length === 0) cursor.report(span, "this 'case' has no value");
    cases.push({ values, body: parseArm() });
  }
  close(cursor, keyword);
  return { kind: "switch", span: cursor.span(keyword), subject, cases, otherwise };
}

export function parseFor(cursor: Cursor, keyword: Token): Expression {
  const variables: Name[] = [];
  let subject: Expression | undefined;
  if (!cursor.at("do", "line end")) {
    while (cursor.at("name", "_", ",")) if (!cursor.accept(",")) variables.push(cursor.nameOf(cursor.advance()));
    cursor.expect("in");
    subject = parseExpression(cursor);
  }
  cursor.accept("do");
  return { kind: "for", span: cursor.span(keyword), variables, subject, body: parseBody(cursor, keyword, true) };
}

function parseParameter(cursor: Cursor): Parameter {
  const name = cursor.name("a parameter, 'do' or the end of the line");
  const hint = cursor.accept(":") ? cursor.name("the name of a type") : undefined;
  const fallback = cursor.accept("=") ? cursor.withLoop(false, () => parseExpression(cursor)) : undefined;
  return { name, hint, fallback };
}

export function parseFunction(cursor: Cursor, keyword: Token): Expression {
  const parameters: Parameter[] = [];
  let variadic = false;
  let result: Name | undefined;
  while (!cursor.accept("do", "line end")) {
    if (variadic && cursor.at(",", "...")) {
      cursor.report(cursor.span(cursor.token), "a '...' parameter must be the last one");
    }
    if (cursor.accept("(", ")", ",")) continue;
    if (cursor.accept("->")) {
      result = cursor.name("the name of a type");
      continue;
    }
    if (cursor.accept("...")) variadic = true;
    parameters.push(parseParameter(cursor));
  }
  const body = parseBody(cursor, keyword, false);
  return { kind: "function", span: cursor.span(keyword), parameters, variadic, result, body };
}

export function parseModule(cursor: Cursor, keyword: Token): Expression {
  const name = cursor.name("the name of the module");
  return { kind: "module", span: cursor.span(keyword), name, body: parseBody(cursor, keyword, false) };
}
