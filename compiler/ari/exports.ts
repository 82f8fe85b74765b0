/** Choosing the functions to export, and saying why one cannot have a plain signature. */
import type { TypedProgram } from "../analysis/analysis.js";
import { Takes } from "../bridge.js";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { closestSpelling } from "../diagnostics/spelling.js";
import { RESERVED_EXPORTS } from "../host-interface.js";
import type { Atom } from "../ir/atoms.js";
import type { CompileOptions, Outcome } from "../options.js";
import type { Name, Of } from "./ast.js";
import type { Binding, Resolution } from "./resolve/model.js";

/** A statement of the main file that gives a name to a function literal. */
export interface Exported {
  readonly binding: Binding;
  readonly node: Of<"function">;
}

const PLAIN_HINT = "other types need --target js";

const PLAIN_TYPES = new Map<string | undefined, "int" | "float" | "bool">([
  ["Int", "int"],
  ["Float", "float"],
  ["Bool", "bool"],
]);

/** Bits beyond those of `Takes`, for `receiveAs` in `lib/ari/support/bridge.aria`. */
const [HAS_DEFAULT, ATOM] = [32, 64];

const HINTED_KINDS: ReadonlyMap<string, number> = new Map([
  ["Int", Takes.int],
  ["Float", Takes.float],
  ["Bool", Takes.bool],
  ["String", Takes.string],
  ["Atom", ATOM],
]);

export function plainType(hint: Name | undefined): "int" | "float" | "bool" | undefined {
  return PLAIN_TYPES.get(hint?.text);
}

/** One character for each parameter, which says what the loader's arguments may become. */
export function takes({ parameters, variadic }: Of<"function">): string {
  const kinds = parameters.map(({ hint, fallback }, at) => {
    const allowed = hint === undefined ? Takes.anything : (HINTED_KINDS.get(hint.text) ?? Takes.others);
    return fallback === undefined || (variadic && at === parameters.length - 1) ? allowed : allowed | HAS_DEFAULT;
  });
  return String.fromCharCode(...kinds);
}

function failIfAny<T>(output: T, diagnostics: readonly Diagnostic[]): Outcome<T> {
  return diagnostics.length === 0 ? { output, diagnostics } : { diagnostics };
}

export function chooseExports(
  { main, bindings }: Resolution,
  wanted: NonNullable<CompileOptions["exports"]>,
  plain: boolean,
): Outcome<Exported[]> {
  const declared = new Map<string, Exported>();
  for (const statement of main) {
    if (statement.kind !== "declare" || statement.value.kind !== "function") continue;
    declared.set(statement.name.text, { binding: bindings.get(statement.name) as Binding, node: statement.value });
  }
  const names = [...new Set(wanted === "all" ? declared.keys() : wanted)];
  const chosen = names.flatMap((name) => declared.get(name) ?? []);
  const unknown = names
    .filter((name) => !declared.has(name))
    .map((name): Diagnostic => {
      const near = closestSpelling(name, declared.keys());
      const message = `cannot export '${name}': the main file declares no function of that name at its top level`;
      return { severity: "error", message, hint: near && `did you mean '${near}'?` };
    });
  return failIfAny(chosen, [...unknown, ...(plain ? chosen.flatMap(checkParameters) : [])]);
}

function refusal({ binding: { name } }: Exported, reason: string, hint: string, span = name.span): Diagnostic {
  return { severity: "error", message: `cannot export '${name.text}': ${reason}`, span, hint };
}

function checkParameters(exported: Exported): Diagnostic[] {
  const { binding, node } = exported;
  if (RESERVED_EXPORTS.includes(binding.name.text)) {
    return [refusal(exported, "the module has an export of its own with that name", "rename the function")];
  }
  if (node.variadic) return [refusal(exported, "it takes any number of arguments", "that needs --target js")];
  return node.parameters
    .filter(({ hint }) => plainType(hint) === undefined)
    .map(({ name: { text, span }, hint }) => {
      const advice = hint === undefined ? `write '${text}: Int', for example` : PLAIN_HINT;
      return refusal(exported, `'${text}' is not hinted Int, Float or Bool`, advice, hint?.span ?? span);
    });
}

const TYPE_NAMES: Partial<Record<Atom["kind"], string>> = {
  int: "Int",
  float: "Float",
  false: "Bool",
  true: "Bool",
  string: "String",
  enum: "Nil",
  list: "Array",
  function: "Function",
};

export function checkResults(functions: readonly Exported[], program: TypedProgram): Outcome<true> {
  const results = new Map([...program.exports].map(([{ name }, { result }]) => [name, result]));
  const refusals = functions.flatMap((exported) => {
    const atoms = results.get(exported.binding.name.text) ?? [];
    const names = [...new Set(atoms.map(({ kind, family }) => TYPE_NAMES[kind] ?? family.name))];
    if (names.length === 1 && PLAIN_TYPES.has(names[0])) return [];
    if (names.length === 0) return refusal(exported, "it never returns", "run it as a program to see its error");
    const advice = `give it the hint '-> Int', '-> Float' or '-> Bool'; ${PLAIN_HINT}`;
    if (program.types.open) return refusal(exported, "-O0 knows only what a hint says about its result", advice);
    return refusal(exported, `its result ${names.length > 1 ? "can be" : "is"} ${names.join(" or ")}`, advice);
  });
  return failIfAny(true, refusals);
}
