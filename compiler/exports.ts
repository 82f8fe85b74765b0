/** What the front ends share in choosing functions to export, and in refusing one a plain signature. */
import type { TypedProgram } from "./analysis/analysis.js";
import type { Diagnostic, Span } from "./diagnostics/diagnostic.js";
import { closestSpelling } from "./diagnostics/spelling.js";
import { RESERVED_EXPORTS } from "./host-interface.js";
import type { Kind } from "./ir/kinds.js";
import type { CompileOptions, Outcome } from "./options.js";

interface Name {
  readonly text: string;
  readonly span: Span;
}

export const PLAIN_HINT = "other types need --target js";

const TYPE_NAMES: Partial<Record<Kind, string>> = {
  int: "Int",
  float: "Float",
  false: "Bool",
  true: "Bool",
  string: "String",
};

export function failIfAny<T>(output: T, diagnostics: readonly Diagnostic[]): Outcome<T> {
  return diagnostics.length === 0 ? { output, diagnostics } : { diagnostics };
}

export function refusal(name: Name, reason: string, hint: string, span = name.span): Diagnostic {
  return { severity: "error", message: `cannot export '${name.text}': ${reason}`, span, hint };
}

/** `lacking` is the reason that is given for a name that is not declared. */
export function pickExports<T>(
  declared: ReadonlyMap<string, T>,
  wanted: NonNullable<CompileOptions["exports"]>,
  lacking: string,
  check: (chosen: T) => Diagnostic[],
): Outcome<T[]> {
  const names = [...new Set(wanted === "all" ? declared.keys() : wanted)];
  const chosen = names.flatMap((name) => declared.get(name) ?? []);
  const unknown = names
    .filter((name) => !declared.has(name))
    .map((name): Diagnostic => {
      const near = closestSpelling(name, declared.keys());
      return {
        severity: "error",
        message: `cannot export '${name}': ${lacking}`,
        hint: near && `did you mean '${near}'?`,
      };
    });
  return failIfAny(chosen, [...unknown, ...chosen.flatMap(check)]);
}

/** What rules out a plain signature whatever the types of the parameters are. */
export function refuseOutright(name: Name, variadic: boolean): Diagnostic | undefined {
  if (RESERVED_EXPORTS.includes(name.text)) {
    return refusal(name, "the module has an export of its own with that name", "rename the function");
  }
  return variadic ? refusal(name, "it takes any number of arguments", "that needs --target js") : undefined;
}

/** `nouns` names the language's other kinds, and `advise` gives the hint for a result of these types. */
export function checkResult(
  name: Name,
  { exports }: TypedProgram,
  nouns: Partial<Record<Kind, string>>,
  advise: (types: string[]) => string,
): Diagnostic[] {
  const atoms = [...exports].find(([exported]) => exported.name === name.text)?.[1].result ?? [];
  const types = [...new Set(atoms.map(({ kind, family }) => TYPE_NAMES[kind] ?? nouns[kind] ?? family.name))];
  if (types.length === 0) return [refusal(name, "it never returns", "run it as a program to see its error")];
  if (types.length === 1 && ["Int", "Float", "Bool"].includes(types[0])) return [];
  return [refusal(name, `its result ${types.length > 1 ? "can be" : "is"} ${types.join(" or ")}`, advise(types))];
}
