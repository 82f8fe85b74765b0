/** Tells an input that needs another line from one that is complete, or wrong whatever follows. */
import { Lexer } from "./lexer.js";
import { parse } from "./parser.js";
import type { Token } from "./token.js";

const CLOSERS: Readonly<Record<string, string>> = { "(": ")", "[": "]", "{": "}" };

export function isUnfinished(text: string): boolean {
  const file = { path: "", text };
  const open: Token[] = [];
  let end = 0;
  for (let token = new Lexer(file).readAll(); token.kind !== "end"; token = token.next) {
    const inner = open.at(-1)?.kind;
    if (token.isUnclosedString) return true;
    if (token.isOpener) open.push(token);
    const mismatched = token.isCloser && token.kind !== CLOSERS[inner ?? ""];
    if (mismatched || (token.kind === ";" && (inner === "(" || inner === "["))) return isInsideBlock(token, open);
    if (token.isCloser) open.pop();
    end = token.end;
  }
  if (open.length > 0) return true;
  // An empty line gives up on a statement that only its grammar leaves open.
  if (/\n[ \t]*$/.test(text)) return false;
  const [first] = parse(file, { library: false, interactive: true }).diagnostics;
  return (first?.span?.start ?? -1) >= end;
}

/** After brackets that do not match, the input still lasts until its block ends, so that no part of that runs alone. */
function isInsideBlock(fault: Token, open: readonly Token[]): boolean {
  let depth = open.filter(({ kind }) => kind === "{").length;
  for (let token = fault; token.kind !== "end"; token = token.next) {
    depth += Number(token.kind === "{") - Number(token.kind === "}");
  }
  return depth > 0;
}
