/** Declarations of variables and types, and imports. Each parser starts after the keyword, which is `first`. */
import type { Declaration, Import, Member, Name, OverloadableOperator, Statement, TypeDeclaration } from "../ast.js";
import type { Cursor } from "./cursor.js";
import { parseExpression } from "./expressions.js";
import { parseBinder, parseRoutine } from "./routines.js";
import { checkOperator, checkTypeValues } from "./rules.js";
import { parseBraced } from "./sequences.js";
import type { Token } from "./token.js";

/** Parses what follows `val`, up to and including the `;`. */
export function parseDeclarations(cursor: Cursor): Declaration[] {
  const declarations: Declaration[] = [];
  do {
    const binder = parseBinder(cursor, "the name of a variable");
    cursor.expect(
      "=",
      cursor.at(";") || cursor.at(",") ? `every variable needs a value: 'val ${binder.name.text} = ...'` : undefined,
    );
    declarations.push({ ...binder, value: parseExpression(cursor) });
  } while (cursor.accept(","));
  cursor.expectSemicolon();
  return declarations;
}

export function parseImport(cursor: Cursor, first: Token): Import {
  let names: Name[] | "all" = [];
  if (cursor.accept("*")) {
    names = "all";
    cursor.expectKeyword("from");
  } else if (cursor.token.next.kind === "," || cursor.token.next.text.startsWith("from")) {
    do names.push(cursor.expectName("a name to import"));
    while (cursor.accept(","));
    cursor.expectKeyword("from");
  }
  const path: Name[] = [];
  do
    path.push(
      cursor.expectName("the name of a module", "write 'import a.b;', 'import x, y from a.b;' or 'import * from a.b;'"),
    );
  while (cursor.accept("."));
  cursor.expectSemicolon();
  return { kind: "import", path, names, span: cursor.spanFrom(first) };
}

export function parseType(cursor: Cursor, first: Token, kind: TypeDeclaration["kind"]): TypeDeclaration {
  const name = cursor.expectName(`the name of the ${kind}`);
  if (kind !== "struct" && cursor.at(":")) cursor.unexpected("'{'", `write 'include M' inside the ${kind}`);
  return { kind, name, members: parseMembers(cursor, kind === "enum"), span: cursor.spanFrom(first) };
}

export function parseExtension(cursor: Cursor, first: Token): Statement {
  const target = parseExpression(cursor);
  return { kind: "extension", target, members: parseMembers(cursor, false), span: cursor.spanFrom(first) };
}

function parseMembers(cursor: Cursor, inEnum: boolean): Member[] {
  const included: Member[] = [];
  if (cursor.accept(":")) {
    do {
      const mixin = parseExpression(cursor);
      included.push({ kind: "include", mixin, span: mixin.span });
    } while (cursor.accept(",") && !cursor.at("{"));
  }
  const members = parseBraced(cursor, () => {
    const member = parseMember(cursor, inEnum);
    if (inEnum) cursor.accept(",");
    if (cursor.at(";") || cursor.at(",")) {
      const separator = cursor.advance();
      const hint = inEnum && separator.kind === ";" ? "separate cases with ','" : "remove it";
      cursor.report(cursor.spanOf(separator), `'${separator.text}' cannot follow this member`, hint);
    }
    return member;
  });
  return included.concat(members);
}

function parseMember(cursor: Cursor, inEnum: boolean): Member {
  const first = cursor.token;
  if (cursor.acceptKeyword("func")) return parseMethod(cursor, first, false);
  if (cursor.acceptKeyword("instance")) {
    cursor.expectKeyword("func");
    return parseMethod(cursor, first, false);
  }
  if (cursor.acceptKeyword("type")) {
    if (cursor.acceptKeyword("func")) return parseMethod(cursor, first, true);
    if (!cursor.acceptKeyword("val")) cursor.unexpected("'func' or 'val'");
    const declarations = parseDeclarations(cursor);
    checkTypeValues(cursor, declarations);
    return { kind: "values", declarations, span: cursor.spanFrom(first) };
  }
  if (cursor.atKeyword("operator") || cursor.atKeyword("reverse")) return parseOperator(cursor);
  if (cursor.acceptKeyword("include")) {
    return { kind: "include", mixin: parseExpression(cursor), span: cursor.spanFrom(first) };
  }
  if (cursor.acceptKeyword("struct")) return parseType(cursor, first, "struct");
  if (cursor.acceptKeyword("enum")) return parseType(cursor, first, "enum");
  if (inEnum && cursor.acceptKeyword("case")) return parseCaseMember(cursor, first);
  return cursor.unexpected(inEnum ? "'case' or a member" : "a member such as 'func'", memberHint(first, inEnum));
}

function memberHint(found: Token, inEnum: boolean): string | undefined {
  if (found.text === "case") return "only an enum declares cases";
  if (found.text === "static") return "write 'type func' or 'type val'";
  if (found.text === "val" || (!inEnum && found.next.kind === ":")) {
    return "fields are not declared, only assigned; 'type val' declares a value of the type itself";
  }
  if (found.kind !== "name" || found.next.isWord) return undefined;
  return inEnum ? `write 'case ${found.text}'` : "a method starts with 'func'";
}

function parseMethod(cursor: Cursor, first: Token, onType: boolean): Member {
  const name = cursor.expectName("the name of the method");
  return { kind: "method", name, onType, routine: parseRoutine(cursor), span: cursor.spanFrom(first) };
}

function parseCaseMember(cursor: Cursor, first: Token): Member {
  const name = cursor.expectName("the name of the case");
  const opener = cursor.token;
  if (!cursor.accept("(")) return { kind: "case", name, span: cursor.spanFrom(first) };
  const payload = parseExpression(cursor);
  cursor.expectCloser(opener, "')'", "a case takes the type of one payload; use a struct or a List for several");
  return { kind: "case", name, payload, span: cursor.spanFrom(first) };
}

/** `[]=` comes before `[]`, which it starts with. */
// prettier-ignore
const OVERLOADABLE: readonly OverloadableOperator[] = [
  "+", "-", "*", "/", "%", "<<", ">>", "&", "|", "^", "==", "<", "<=", ">", ">=", "u-", "()", "[]=", "[]",
];

function parseOperator(cursor: Cursor): Member {
  const first = cursor.token;
  const reverse = cursor.acceptKeyword("reverse");
  cursor.expectKeyword("operator");
  const operator = OVERLOADABLE.find((candidate) => acceptSpelling(cursor, candidate));
  if (operator === undefined) {
    const hint = cursor.at("!=")
      ? "'!=' follows from 'operator =='"
      : `these can be declared: ${OVERLOADABLE.join(" ")}`;
    return cursor.unexpected("an operator", hint);
  }
  const head = cursor.spanFrom(first);
  const member = {
    kind: "operator",
    operator,
    reverse,
    routine: parseRoutine(cursor),
    span: cursor.spanFrom(first),
  } as const;
  checkOperator(cursor, member, head);
  return member;
}

/** Takes the tokens that spell exactly this text, with no blank between them. */
function acceptSpelling(cursor: Cursor, text: string): boolean {
  if (!cursor.file.text.startsWith(text, cursor.token.start)) return false;
  const end = cursor.token.start + text.length;
  let last = cursor.token;
  while (last.end < end) last = last.next;
  if (last.end !== end) return false;
  cursor.token = last;
  cursor.advance();
  return true;
}
