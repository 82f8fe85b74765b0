/** Choosing the functions to export, and saying why one cannot have a plain signature. */
import type { TypedProgram } from "../analysis/analysis.js";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { closestSpelling } from "../diagnostics/spelling.js";
import { RESERVED_EXPORTS } from "../host-interface.js";
import type { Atom } from "../ir/atoms.js";
import type { CompileOptions, Outcome } from "../options.js";
import type { ModuleTree } from "./ast.js";
import { plainType } from "./lower/annotations.js";
import type { FunctionDeclaration } from "./lower/context.js";

const PLAIN_HINT = "other types need --target js";

function failIfAny<T>(output: T, diagnostics: readonly Diagnostic[]): Outcome<T> {
  return diagnostics.length === 0 ? { output, diagnostics } : { diagnostics };
}

export function chooseExports(
  main: ModuleTree,
  wanted: NonNullable<CompileOptions["exports"]>,
  plain: boolean,
): Outcome<FunctionDeclaration[]> {
  const declared = new Map(main.body.filter((part) => part.kind === "func").map((part) => [part.name.text, part]));
  const names = [...new Set(wanted === "all" ? declared.keys() : wanted)];
  const chosen = names.flatMap((name) => declared.get(name) ?? []);
  const unknown = names
    .filter((name) => !declared.has(name))
    .map((name): Diagnostic => {
      const near = closestSpelling(name, [...declared.keys()]);
      const message = `cannot export '${name}': ${main.file.path} has no top-level function of that name`;
      return { severity: "error", message, hint: near && `did you mean '${near}'?` };
    });
  return failIfAny(chosen, [...unknown, ...(plain ? chosen.flatMap(checkParameters) : [])]);
}

function refusal({ name }: FunctionDeclaration, reason: string, hint: string, span = name.span): Diagnostic {
  return { severity: "error", message: `cannot export '${name.text}': ${reason}`, span, hint };
}

function checkParameters(declaration: FunctionDeclaration): Diagnostic[] {
  const { name, routine } = declaration;
  if (RESERVED_EXPORTS.includes(name.text)) {
    return [refusal(declaration, "the module has an export of its own with that name", "rename the function")];
  }
  if (routine.variadic) return [refusal(declaration, "it takes any number of arguments", "that needs --target js")];
  return routine.parameters
    .filter(({ annotation }) => plainType(annotation) === undefined)
    .map(({ name: { text, span }, annotation }) => {
      const hint = annotation === undefined ? `write '${text}: Int', for example` : PLAIN_HINT;
      return refusal(declaration, `'${text}' is not annotated Int, Float or Bool`, hint, annotation?.span ?? span);
    });
}

const TYPE_NAMES: Partial<Record<Atom["kind"], string>> = {
  int: "Int",
  float: "Float",
  false: "Bool",
  true: "Bool",
  string: "String",
  list: "List",
  function: "a function",
  bound: "a function",
};

export function checkResults(declarations: readonly FunctionDeclaration[], program: TypedProgram): Outcome<true> {
  const results = new Map([...program.exports].map(([{ name }, { result }]) => [name, result]));
  const refusals = declarations.flatMap((declaration) => {
    if (program.types.open) return refusal(declaration, "-O0 proves nothing about its result", "build without -O0");
    const atoms = results.get(declaration.name.text) ?? [];
    const names = [...new Set(atoms.map(({ kind, family }) => TYPE_NAMES[kind] ?? family.name))];
    if (names.length === 0) return refusal(declaration, "it never returns", "run it as a program to see its error");
    if (names.length === 1 && ["Int", "Float", "Bool"].includes(names[0])) return [];
    const hint = names.includes("Unit::unit")
      ? "a function gives unit when it ends without returning a value"
      : `every path must give the same one of Int, Float and Bool; ${PLAIN_HINT}`;
    return refusal(declaration, `its result ${names.length > 1 ? "can be" : "is"} ${names.join(" or ")}`, hint);
  });
  return failIfAny(true, refusals);
}
