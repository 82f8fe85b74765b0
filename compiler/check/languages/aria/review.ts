/** What can be said from the text of the user's modules, with a little help from what exploring them has found. */
import type { Import, Statement, TypeDeclaration } from "../../../aria/ast.js";
import type { ProgramContext } from "../../../aria/lower/context.js";
import { walk } from "../../../aria/lower/survey.js";
import type { LoadedModule, LoadedProgram } from "../../../aria/modules.js";
import type { Diagnostic, Span } from "../../../diagnostics/diagnostic.js";
import { closestSpelling } from "../../../diagnostics/spelling.js";
import type { Type } from "../../../ir/atoms.js";
import type { CoreFunction } from "../../../ir/core.js";
import type { Findings } from "../../findings.js";
import { mayBeForeign } from "../../foreign.js";
import type { Sites } from "../../sites.js";
import { reviewLocals } from "./locals.js";
import { undefinedName } from "./messages.js";
import { reviewReachability } from "./reachability.js";
import { caseNames, declaredType, typeName } from "./values.js";

interface Enum {
  readonly name: string;
  readonly cases: readonly string[];
}

const DECLARATIONS: readonly Statement["kind"][] = ["func", "struct", "enum", "mixin", "val", "import"];

const warning = (span: Span, message: string, hint?: string): Diagnostic => ({
  severity: "warning",
  message,
  span,
  hint,
});
const contains = (outer: Span, inner: Span): boolean =>
  outer.file === inner.file && outer.start <= inner.start && inner.end <= outer.end;

export function review(loaded: LoadedProgram, program: ProgramContext, sites: Sites, findings: Findings): Diagnostic[] {
  const modules = loaded.modules.filter(({ library }) => !library);
  const enums: Enum[] = [];
  for (const { tree } of modules)
    walk(tree.body, true, (part) => part.kind === "enum" && enums.push(declaredEnum(part)));
  return modules.flatMap((module) => {
    const { body } = module.tree;
    const others = modules.filter((other) => other !== module);
    return [
      ...reviewReachability(body, (name) => !program.survey(module).declared.has(name)),
      ...reviewLocals(body),
      ...unusedImports(module, others, program),
      ...incompleteMatches(module, enums, sites),
      ...namesNotReached(module, program, sites, findings),
    ];
  });
}

function unusedImports(module: LoadedModule, others: readonly LoadedModule[], program: ProgramContext): Diagnostic[] {
  const { words } = program.survey(module);
  // What a module imports is among its variables, which other modules can read or import in turn.
  const isExported = (name: string): boolean =>
    module.path !== undefined && others.some((other) => program.survey(other).words.has(name));
  const isUsed = (name: string): boolean => words.has(name) || isExported(name);
  return [...module.imports].flatMap(([statement, imported]: [Import, LoadedModule]) => {
    const { path, names, span } = statement;
    if (names !== "all" && names.length > 0)
      return names
        .filter(({ text }) => !isUsed(text))
        .map((name) => warning(name.span, `the import of '${name.text}' is never used`));
    const bound = names === "all" ? [...program.survey(imported).declared].filter((name) => name !== "Box") : [];
    const hasEffect = imported.tree.body.some(({ kind }) => !DECLARATIONS.includes(kind));
    if (hasEffect || [path[path.length - 1].text, ...bound].some(isUsed)) return [];
    return [warning(span, `the import of '${path.map(({ text }) => text).join(".")}' is never used`)];
  });
}

function declaredEnum({ name, members }: TypeDeclaration): Enum {
  return { name: name.text, cases: members.flatMap((member) => (member.kind === "case" ? [member.name.text] : [])) };
}

/** The enum that the subject was seen to have or, if it was not seen, the only one that has the cases. */
function enumOf(subject: Type, named: readonly string[], enums: readonly Enum[]): Enum | undefined {
  if (subject.length === 0 || mayBeForeign(subject)) {
    const fitting = enums.filter(({ cases }) => named.every((name) => cases.includes(name)));
    return fitting.length === 1 ? fitting[0] : undefined;
  }
  const [type, ...others] = subject.map((atom) => (atom.kind === "enum" ? declaredType(atom) : undefined));
  if (type === undefined || others.some((other) => other?.family !== type.family)) return undefined;
  return { name: typeName(type), cases: caseNames(type) };
}

function incompleteMatches({ tree }: LoadedModule, enums: readonly Enum[], sites: Sites): Diagnostic[] {
  const guards = [...sites.all].filter(({ kind, span }) => kind === "guard" && span.file === tree.file);
  const subjects = new Map(guards.map(({ span, subject }) => [span.start, subject]));
  const found: Diagnostic[] = [];
  walk(tree.body, true, (part) => {
    if (part.kind !== "match") return;
    const tests = part.arms.map(({ tests }) => tests.find((test) => test.kind === "case"));
    if (tests.length === 0 || !tests.every((test) => test !== undefined)) return;
    const named = tests.map(({ name }) => name.text);
    const known = enumOf(subjects.get(tests[0].span.start) ?? [], named, enums);
    if (known === undefined) return;
    for (const { name } of tests.filter(({ name }) => !known.cases.includes(name.text))) {
      const near = closestSpelling(name.text, known.cases);
      found.push(
        warning(
          name.span,
          `this never matches: ${known.name} has no case '${name.text}'`,
          near && `did you mean '${near}'?`,
        ),
      );
    }
    const missed = known.cases.filter((name) => !named.includes(name)).map((name) => `'${name}'`);
    if (missed.length === 0 || part.otherwise !== undefined) return;
    const message = `this match misses the case${missed.length > 1 ? "s" : ""} ${missed.join(", ")} of ${known.name}`;
    found.push(warning(part.subject.span, message, "add an arm for each, or an 'else'"));
  });
  return found;
}

/** A name that is declared nowhere is wrong even in a function that nothing calls yet. */
function namesNotReached(
  module: LoadedModule,
  program: ProgramContext,
  sites: Sites,
  { entered }: Findings,
): Diagnostic[] {
  const { tree } = module;
  const idle = [...sites.functions]
    .filter((code: CoreFunction) => !entered.has(code))
    .flatMap(({ site }) => site ?? []);
  const attempts: Span[] = [];
  walk(tree.body, true, (part) => part.kind === "try" && attempts.push(part.span));
  return [...sites.all].flatMap(({ kind, node, span, passed }): Diagnostic[] => {
    if (kind !== "guard" || passed || span.file !== tree.file || node.kind !== "call") return [];
    const name = tree.file.text.slice(span.start, span.end);
    const [argument] = node.args;
    if (
      argument?.kind !== "constant" ||
      argument.value !== name ||
      program.modules.get(module)?.mayHide(name) !== false
    )
      return [];
    if (!idle.some((outer) => contains(outer, span)) || attempts.some((outer) => contains(outer, span))) return [];
    return [{ severity: "error", span, ...undefinedName(name, span, program) }];
  });
}
