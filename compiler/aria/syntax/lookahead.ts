/** Settles what `?` and `{` mean after an expression. No token is scanned more than a few times in all. */
import type { Cursor } from "./cursor.js";
import { parseLambdaHead } from "./routines.js";
import type { Token } from "./token.js";

/** What the `?` at the cursor is, given that it follows a chain. */
export function classifyQuestionMark(cursor: Cursor): "suffix" | "conditional" | "fallback" {
  const mark = cursor.token;
  const { next } = mark;
  if (next.kind !== "?") {
    const conditional = startsLambda(cursor, next) || (startsOperand(next) && reachesColon(cursor, mark));
    return conditional ? "conditional" : "suffix";
  }
  if (!startsOperand(next.next) && !startsLambda(cursor, next.next)) return "suffix";
  if (mark.touchesNext) return "fallback";
  if (reachesColon(cursor, next)) return "suffix";
  const span = { ...cursor.spanOf(mark), end: next.end };
  return cursor.fail(span, "'??' cannot have a blank inside it", "remove the blank");
}

function startsOperand(first: Token): boolean {
  let token = first;
  if (token.kind === "-" || token.kind === "!") {
    token = token.next;
    if (token.kind === "-") return token.touchesNext && token.next.isNumber;
  }
  if (token.kind === "(") return holdsOneExpression(token);
  return token.kind === "name" || token.isNumber || token.kind === "string" || token.kind === "[";
}

const BEFORE_LAMBDA: ReadonlySet<string> = new Set(["(", "=>", "=", ":", "?"]);

/** Tells `(a)` from the arguments `()` and `(a, b)`. The commas between a lambda's parameters do not count. */
function holdsOneExpression(opener: Token): boolean {
  if (opener.partner === undefined) return true;
  let lambdas = 0;
  let previous = opener;
  for (let token = opener.next; token !== opener.partner; previous = token, token = token.nextSibling) {
    if (token.kind === "," && lambdas <= 0) return false;
    if (token.kind !== "|") continue;
    if (token.next.kind === "=>") lambdas--;
    else if (BEFORE_LAMBDA.has(previous.kind)) lambdas++;
  }
  return previous !== opener;
}

/** Tells `|a| => b` from the operator in `x? | a`. */
function startsLambda(cursor: Cursor, bar: Token): boolean {
  if (bar.kind === "||") return bar.next.kind === "=>";
  if (bar.kind !== "|") return false;
  const lambda =
    cursor.lookahead.get(bar) ??
    cursor.wouldParse(() => {
      cursor.token = bar;
      cursor.enter();
      parseLambdaHead(cursor);
      cursor.leave();
    });
  cursor.lookahead.set(bar, lambda);
  return lambda;
}

/** Whether a `:` follows the `?` within the same expression. The answer also holds for every `?` on the way. */
function reachesColon(cursor: Cursor, mark: Token): boolean {
  const known = cursor.lookahead.get(mark);
  if (known !== undefined) return known;
  const marks: Token[] = [];
  let token = mark;
  for (; token.kind !== ":" && !endsExpression(token); token = token.nextSibling) {
    if (token.kind === "?") marks.push(token);
  }
  for (const passed of marks) cursor.lookahead.set(passed, token.kind === ":");
  return token.kind === ":";
}

function endsExpression(token: Token): boolean {
  if (token.kind === "{") {
    // Only a statement's block can be followed by a word, apart from the operator `isa`.
    const after = token.nextSibling;
    return after.isWord && !after.text.startsWith("isa");
  }
  return token.kind === ";" || token.kind === "," || token.kind === "end" || token.isCloser;
}

/** A block that starts with `[` starts with a statement that ends in `;`, whereas a write list holds no `;`. */
export function startsWriteList(brace: Token): boolean {
  const first = brace.next;
  if (first.kind === ".") return true;
  if (first.kind !== "[" || first.nextSibling.kind !== "=") return false;
  for (let token = first; token !== brace.partner; token = token.nextSibling) {
    if (token.kind === ";") return false;
  }
  return true;
}
