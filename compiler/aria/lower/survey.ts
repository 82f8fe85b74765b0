/** Facts about a whole module that lowering needs before it has seen all of the module. */
import type { Binder, Expression, Member, Statement, Test, Write } from "../ast.js";
import type { LoadedModule } from "../modules.js";

export interface Survey {
  /** Every name that can become a variable of the module. */
  readonly declared: Set<string>;
  /** Those that can have an annotation. */
  readonly annotated: Set<string>;
  /** The names of the variables and attributes that it mentions, and its string literals. */
  readonly words: Set<string>;
  /** The names of the attributes and cases that it reads or assigns, and of those that it declares or assigns. */
  readonly attributesUsed: Set<string>;
  readonly attributesDefined: Set<string>;
}

export type Part = Expression | Statement | Member | Test | Write;

/** Visits every part of a tree, and says whether it lies in a function. */
export function walk(root: object, enterFunctions: boolean, visit: (part: Part, inFunction: boolean) => void): void {
  const pending: [object, boolean][] = [[root, false]];
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    const [node, inFunction] = next;
    if ("kind" in node) visit(node as Part, inFunction);
    for (const [key, child] of Object.entries(node) as [string, unknown][]) {
      if (typeof child !== "object" || child === null || key === "span" || key === "at" || key === "name") continue;
      if (key !== "routine" || enterFunctions) pending.push([child, inFunction || key === "routine"]);
    }
  }
}

export function mentions(expression: Expression, name: string): boolean {
  let found = false;
  walk(expression, true, (part) => (found ||= part.kind === "name" && part.name.text === name));
  return found;
}

/** The variables that a part declares where it stands. */
function binders(part: Part): readonly Binder[] {
  if (part.kind === "val") return part.declarations;
  if (part.kind === "case") return "binder" in part && part.binder !== undefined ? [{ name: part.binder.name }] : [];
  if (part.kind === "import")
    return [part.path[0], ...(part.names === "all" ? [] : part.names)].map((name) => ({ name }));
  const named = ["for", "try", "guard", "func", "struct", "enum", "mixin"].includes(part.kind);
  return named && "name" in part ? [{ name: part.name }] : [];
}

function noteAttributes(part: Part, attributesUsed: Set<string>, attributesDefined: Set<string>): void {
  if (part.kind === "values") for (const { name } of part.declarations) attributesDefined.add(name.text);
  if (part.kind === "assign") {
    for (const place of part.places) if (place.kind === "attribute") attributesDefined.add(place.name.text);
  }
  if (part.kind === "enum") {
    for (const member of part.members) {
      if (member.kind === "case")
        for (const prefix of ["", "is_", "unwrap_"]) attributesDefined.add(prefix + member.name.text);
    }
  }
  if (part.kind === "attribute" || part.kind === "case") {
    if ("target" in part) attributesUsed.add(part.name.text);
    else if ("value" in part) attributesDefined.add(part.name.text);
  }
  if (part.kind === "method" || part.kind === "struct" || part.kind === "enum") attributesDefined.add(part.name.text);
}

export function attributesDefinedIn(statements: readonly Statement[]): Set<string> {
  const [used, defined] = [new Set<string>(), new Set<string>()];
  walk(statements, false, (part) => noteAttributes(part, used, defined));
  return defined;
}

export function extendSurvey(whole: Survey, part: Survey): void {
  for (const key of Object.keys(part) as (keyof Survey)[]) for (const name of part[key]) whole[key].add(name);
}

export function survey(module: LoadedModule, surveyOf: (imported: LoadedModule) => Survey): Survey {
  const found: Survey = {
    declared: new Set(),
    annotated: new Set(),
    words: new Set(),
    attributesUsed: new Set(),
    attributesDefined: new Set(),
  };
  if (!module.tree.flags.some(({ kind }) => kind === "no_std")) {
    for (const name of ["Box", "Nothing", "aria"]) found.declared.add(name);
  }
  // The library declares no function inside another, so its bodies need no look.
  walk(module.tree.body, !module.library, (part, inFunction) => {
    for (const { name, annotation } of inFunction && part.kind !== "func" ? [] : binders(part)) {
      found.declared.add(name.text);
      if (annotation !== undefined) found.annotated.add(name.text);
    }
    if (part.kind === "name" || part.kind === "attribute") found.words.add(part.name.text);
    if (part.kind === "string") found.words.add(part.value);
    noteAttributes(part, found.attributesUsed, found.attributesDefined);
  });
  for (const [statement, imported] of module.imports) {
    if (statement.names !== "all") continue;
    const { declared, annotated } = surveyOf(imported);
    for (const name of declared) found.declared.add(name);
    for (const name of annotated) found.annotated.add(name);
  }
  return found;
}
