/**
 * Finds the public names of a file of lib/, and their doc comments:
 *
 *     ### The first line says what the file is for.
 *
 *     ## One line directly above a declaration describes it.
 *     func name(parameter: Int) ...
 *
 * A name that starts with `_` is not public, and neither are its members.
 */
import type { Binder, Expression, Member, ModuleTree, Routine, Statement } from "../../compiler/aria/ast.js";
import type { Span } from "../../compiler/diagnostics/diagnostic.js";
import { lineNumber } from "../../compiler/diagnostics/source.js";

interface Entry {
  /** As a program would use it: `Map.new()`, `map.get(key)`, `map[key]`, `Maybe::Some(Any)`. */
  readonly usage: string;
  readonly description: string | undefined;
  readonly span: Span;
}

export interface PublicName extends Entry {
  /** The top-level type that the name is, or is part of. */
  readonly type: string | undefined;
}

/** The members of the kernel's private types, some of which a module makes public with `val Arity = __Arity`. */
export type PrivateTypes = ReadonlyMap<string, readonly Member[]>;

export function isPublic(name: string): boolean {
  return !name.startsWith("_");
}

export function purposeOf({ file }: ModuleTree): string | undefined {
  return /^### (.+)/.exec(file.text)?.[1];
}

export function privateTypesOf(kernel: readonly ModuleTree[]): PrivateTypes {
  const types = new Map<string, readonly Member[]>();
  for (const statement of kernel.flatMap(({ body }) => body)) {
    if (statement.kind === "struct" && !isPublic(statement.name.text))
      types.set(statement.name.text, statement.members);
  }
  return types;
}

export function publicNamesOf(tree: ModuleTree, privateTypes: PrivateTypes): PublicName[] {
  return tree.body.flatMap((statement) =>
    namesOfStatement(statement, privateTypes).map((entry) => ({ ...entry, type: typeOf(statement) })),
  );
}

function typeOf(statement: Statement): string | undefined {
  if (statement.kind === "extension") return textOf(statement.target).split(".")[0];
  return "members" in statement ? statement.name.text : undefined;
}

function namesOfStatement(statement: Statement, privateTypes: PrivateTypes): Entry[] {
  if (statement.kind === "func") {
    const { name, routine, span } = statement;
    return isPublic(name.text) ? [describe(`${name.text}(${parametersOf(routine).join(", ")})`, span)] : [];
  }
  if (statement.kind === "val") {
    return statement.declarations
      .filter(({ name }) => isPublic(name.text))
      .flatMap(({ name, value }) => [
        describe(name.text, statement.span),
        ...namesOfMembers(name.text, privateTypes.get(textOf(value)) ?? []),
      ]);
  }
  if (statement.kind === "extension") {
    const target = textOf(statement.target);
    return target.split(".").every(isPublic) ? namesOfMembers(target, statement.members) : [];
  }
  return "members" in statement ? namesOfMember("", statement) : [];
}

function namesOfMembers(owner: string, members: readonly Member[]): Entry[] {
  return members.flatMap((member) => namesOfMember(owner, member));
}

/** `owner` is the dotted name of the enclosing type, or empty at the top level. */
function namesOfMember(owner: string, member: Member): Entry[] {
  if ("name" in member && !isPublic(member.name.text)) return [];
  switch (member.kind) {
    case "struct":
    case "enum":
    case "mixin": {
      const name = owner === "" ? member.name.text : `${owner}.${member.name.text}`;
      return [describe(`${member.kind} ${name}`, member.span), ...namesOfMembers(name, member.members)];
    }
    case "method": {
      const receiver = member.onType ? owner : instanceOf(owner);
      return [describe(`${receiver}.${member.name.text}(${parametersOf(member.routine).join(", ")})`, member.span)];
    }
    case "operator":
      return [describe(operatorUsage(instanceOf(owner), member), member.span)];
    case "values":
      return member.declarations
        .filter(({ name }) => isPublic(name.text))
        .map(({ name }) => describe(`${owner}.${name.text}`, member.span));
    case "case": {
      const payload = member.payload === undefined ? "" : `(${textOf(member.payload)})`;
      return [describe(`${owner}::${member.name.text}${payload}`, member.span)];
    }
    case "include":
      return [];
  }
}

function operatorUsage(receiver: string, member: Extract<Member, { kind: "operator" }>): string {
  const { operator, reverse, routine } = member;
  const operands = parametersOf(routine);
  if (operator === "u-") return `-${receiver}`;
  if (operator === "()") return `${receiver}(${operands.join(", ")})`;
  if (operator === "[]") return `${receiver}[${operands.join(", ")}]`;
  if (operator === "[]=") return `${receiver}[${operands.slice(0, -1).join(", ")}] = ${operands.slice(-1).join()}`;
  const other = routine.parameters[0].annotation === undefined ? operands[0] : `(${operands[0]})`;
  return reverse ? `${other} ${operator} ${receiver}` : `${receiver} ${operator} ${other}`;
}

/** A name for a value of a type: `map_iterator` for `Map.MapIterator`. */
function instanceOf(type: string): string {
  const name = type.slice(type.lastIndexOf(".") + 1);
  return name.replace(/(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])/g, "_").toLowerCase();
}

/** A default that no program could write is shown as brackets around its parameter. */
function parametersOf({ parameters, variadic }: Routine): string[] {
  const listed = parameters.map((parameter) => {
    const { fallback } = parameter;
    if (fallback === undefined) return binderText(parameter);
    return isPublic(textOf(fallback)) ? `${binderText(parameter)} = ${textOf(fallback)}` : `[${binderText(parameter)}]`;
  });
  return variadic ? [...listed, "..."] : listed;
}

/** The kernel puts `__` before a parameter whose constant value the compiler should keep. */
function binderText({ name, annotation }: Binder): string {
  const shown = name.text.replace(/^__/, "");
  return annotation === undefined ? shown : `${shown}: ${textOf(annotation)}`;
}

function textOf({ span }: Expression): string {
  return span.file.text.slice(span.start, span.end);
}

function describe(usage: string, span: Span): Entry {
  const lineAbove = span.file.text.split("\n")[lineNumber(span.file, span.start) - 2] ?? "";
  return { usage, description: /^\s*## (.+)/.exec(lineAbove)?.[1], span };
}
