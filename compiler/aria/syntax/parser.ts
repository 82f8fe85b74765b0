/**
 * The parser: recursive descent over a list of tokens whose brackets are already paired.
 *
 * A syntax error is recorded and unwinds to the enclosing sequence of statements, members or arms, which skips the
 * faulty item. The tree is therefore always well formed, but is the whole program only if there is no diagnostic.
 */
import type { Diagnostic, SourceFile } from "../../diagnostics/diagnostic.js";
import { lineNumber } from "../../diagnostics/source.js";
import type { Flag, ModuleTree } from "../ast.js";
import { pairBrackets } from "./brackets.js";
import { Cursor } from "./cursor.js";
import { Lexer } from "./lexer.js";
import { MAX_ERRORS } from "../../limits.js";
import { stringValue } from "./literals.js";
import { parseSequence } from "./sequences.js";
import { parseStatement } from "./statements.js";
import type { Token } from "./token.js";

export interface ParseOptions {
  /** Allows names that start with `__`. */
  readonly library: boolean;
  /** Lets the last statement go without its `;`. */
  readonly interactive?: boolean;
}

export function parse(file: SourceFile, options: ParseOptions): { tree: ModuleTree; diagnostics: Diagnostic[] } {
  const lexer = new Lexer(file);
  const first = lexer.readAll();
  pairBrackets(first);
  const lexical = new Map(lexer.diagnostics.toReversed().map((error) => [lineNumber(file, startOf(error)), error]));
  const cursor = new Cursor(file, first, options.library, new Set(lexical.keys()), spoiltLine(file, first));
  cursor.lastSemicolonOptional = options.interactive === true;

  const flags: Flag[] = [];
  let inHeader = true;
  const body = parseSequence(cursor, file.text.length, () => {
    inHeader &&= file.text.startsWith("flag:", cursor.token.start) && cursor.token.next.kind === ":";
    if (!inHeader) return parseStatement(cursor, "top");
    flags.push(parseFlag(cursor));
    return undefined;
  });

  const reached = [...lexical.values()].filter((error) => startOf(error) < (cursor.abandonedAt ?? Infinity));
  const diagnostics = reached.concat(cursor.diagnostics).sort((a, b) => startOf(a) - startOf(b));
  if (diagnostics.length > MAX_ERRORS) {
    diagnostics.length = MAX_ERRORS;
    diagnostics.push({ severity: "error", message: `${file.path} has more errors than the ${MAX_ERRORS} shown` });
  }
  return { tree: { file, flags, body }, diagnostics };
}

/** If a string is never closed, the odd quote is most likely where a string first runs over the end of a line. */
function spoiltLine(file: SourceFile, first: Token): number {
  let suspect: Token | undefined;
  for (let token = first; token.kind !== "end"; token = token.next) {
    if (token.isUnclosedString) return lineNumber(file, (suspect ?? token).start);
    if (token.kind === "string" && token.text.includes("\n")) suspect ??= token;
  }
  return Infinity;
}

function startOf(diagnostic: Diagnostic): number {
  return diagnostic.span?.start ?? 0;
}

function parseFlag(cursor: Cursor): Flag {
  const first = cursor.advance();
  cursor.expect(":");
  const name = cursor.expectName("the name of a flag");
  const hint = `the flags are 'no_std' and 'uses_dylib("name")'`;
  if (name.text === "no_std") {
    cursor.expectSemicolon();
    return { kind: "no_std", span: cursor.spanFrom(first) };
  }
  if (name.text !== "uses_dylib") cursor.fail(name.span, `unknown module flag '${name.text}'`, hint);
  const opener = cursor.expect("(", hint);
  if (!cursor.at("string")) cursor.unexpected("a string", hint);
  const library = stringValue(cursor.advance().text);
  cursor.expectCloser(opener, "')'");
  cursor.expectSemicolon();
  return { kind: "uses_dylib", library, span: cursor.spanFrom(first) };
}
