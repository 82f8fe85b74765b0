/** Choosing the functions to export, and saying why one cannot have a plain signature. */
import type { TypedProgram } from "../analysis/analysis.js";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { checkResult, failIfAny, pickExports, PLAIN_HINT, refusal, refuseOutright } from "../exports.js";
import type { CompileOptions, Outcome } from "../options.js";
import type { ModuleTree } from "./ast.js";
import { plainType } from "./lower/annotations.js";
import type { FunctionDeclaration } from "./lower/context.js";

export function chooseExports(
  main: ModuleTree,
  wanted: NonNullable<CompileOptions["exports"]>,
  plain: boolean,
): Outcome<FunctionDeclaration[]> {
  const declared = new Map(main.body.filter((part) => part.kind === "func").map((part) => [part.name.text, part]));
  const lacking = `${main.file.path} has no top-level function of that name`;
  return pickExports(declared, wanted, lacking, plain ? checkParameters : () => []);
}

function checkParameters({ name, routine }: FunctionDeclaration): Diagnostic[] {
  const refused = refuseOutright(name, routine.variadic);
  if (refused !== undefined) return [refused];
  return routine.parameters
    .filter(({ annotation }) => plainType(annotation) === undefined)
    .map(({ name: { text, span }, annotation }) => {
      const hint = annotation === undefined ? `write '${text}: Int', for example` : PLAIN_HINT;
      return refusal(name, `'${text}' is not annotated Int, Float or Bool`, hint, annotation?.span ?? span);
    });
}

const NOUNS = { list: "List", function: "a function", bound: "a function" };

function advise(types: readonly string[]): string {
  return types.includes("Unit::unit")
    ? "a function gives unit when it ends without returning a value"
    : `every path must give the same one of Int, Float and Bool; ${PLAIN_HINT}`;
}

export function checkResults(declarations: readonly FunctionDeclaration[], program: TypedProgram): Outcome<true> {
  const refusals = declarations.flatMap(({ name }) =>
    program.types.open
      ? refusal(name, "-O0 proves nothing about its result", "build without -O0")
      : checkResult(name, program, NOUNS, advise),
  );
  return failIfAny(true, refusals);
}
