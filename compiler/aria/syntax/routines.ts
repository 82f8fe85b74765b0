/** The parameters and bodies of functions, methods and lambdas. */
import type { Binder, Block, Expression, Parameter, Routine } from "../ast.js";
import type { Cursor } from "./cursor.js";
import { parseExpression } from "./expressions.js";
import { checkParameters } from "./rules.js";
import { parseBlock } from "./statements.js";

type Signature = Pick<Routine, "parameters" | "variadic">;

export function parseBinder(cursor: Cursor, what: string): Binder {
  const name = cursor.expectName(what);
  return cursor.accept(":") ? { name, annotation: parseExpression(cursor) } : { name };
}

/** Parses what follows the name of a function or operator. */
export function parseRoutine(cursor: Cursor): Routine {
  const opener = cursor.expect("(");
  const signature = parseSignature(cursor);
  cursor.expectCloser(opener, signature.variadic ? "')'" : "',' or ')'", signatureHint(cursor, signature));
  const concise = cursor.accept("=");
  if (!concise && !cursor.at("{")) {
    const returnType = cursor.at(":") || cursor.at("-");
    const hint = returnType ? "a function declares no return type" : "the body is a block, or '= expression;'";
    cursor.unexpected("'{' or '='", hint);
  }
  const body = parseBody(cursor, concise);
  if (concise) cursor.expectSemicolon();
  return { ...signature, body, concise, span: cursor.spanFrom(opener) };
}

export function parseLambda(cursor: Cursor): Expression {
  const first = cursor.token;
  const signature = parseLambdaHead(cursor);
  const concise = !cursor.at("{");
  const routine = { ...signature, body: parseBody(cursor, concise), concise, span: cursor.spanFrom(first) };
  return { kind: "lambda", routine, span: routine.span };
}

/** Parses a lambda up to and including its arrow. */
export function parseLambdaHead(cursor: Cursor): Signature {
  let signature: Signature = { parameters: [], variadic: false };
  if (cursor.advance().kind === "|") {
    signature = parseSignature(cursor);
    cursor.expect("|", signatureHint(cursor, signature));
  }
  cursor.expect("=>", "a lambda has the form '|a, b| => result'");
  return signature;
}

function parseSignature(cursor: Cursor): Signature {
  const parameters: Parameter[] = [];
  while (cursor.token.isWord) {
    const binder = parseBinder(cursor, "the name of a parameter");
    parameters.push(cursor.accept("=") ? { ...binder, fallback: parseExpression(cursor) } : binder);
    if (!cursor.accept(",")) break;
  }
  const variadic = cursor.accept("...");
  if (variadic) cursor.accept(",");
  checkParameters(cursor, parameters);
  return { parameters, variadic };
}

function signatureHint(cursor: Cursor, { variadic }: Signature): string | undefined {
  if (!cursor.token.isWord) return undefined;
  if (variadic) return "'...' comes last and has no name; the further arguments are in 'varargs'";
  return "put commas between parameters, and a type after its name: 'x: Int'";
}

function parseBody(cursor: Cursor, concise: boolean): Block {
  if (concise) {
    const value = parseExpression(cursor);
    return [{ kind: "return", value, span: value.span }];
  }
  const { inLoop } = cursor;
  cursor.inLoop = false;
  const body = parseBlock(cursor);
  cursor.inLoop = inLoop;
  return body;
}
