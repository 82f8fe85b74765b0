/** Choosing the functions to export, and saying why one cannot have a plain signature. */
import type { TypedProgram } from "../analysis/analysis.js";
import { Takes } from "../bridge.js";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { checkResult, failIfAny, pickExports, PLAIN_HINT, refusal, refuseOutright } from "../exports.js";
import type { CompileOptions, Outcome } from "../options.js";
import type { Name, Of } from "./ast.js";
import type { Binding, Resolution } from "./resolve/model.js";

/** A statement of the main file that gives a name to a function literal. */
export interface Exported {
  readonly binding: Binding;
  readonly node: Of<"function">;
}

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
  const lacking = "the main file declares no function of that name at its top level";
  return pickExports(declared, wanted, lacking, plain ? checkParameters : () => []);
}

function checkParameters({ binding: { name }, node }: Exported): Diagnostic[] {
  const refused = refuseOutright(name, node.variadic);
  if (refused !== undefined) return [refused];
  return node.parameters
    .filter(({ hint }) => plainType(hint) === undefined)
    .map(({ name: { text, span }, hint }) => {
      const advice = hint === undefined ? `write '${text}: Int', for example` : PLAIN_HINT;
      return refusal(name, `'${text}' is not hinted Int, Float or Bool`, advice, hint?.span ?? span);
    });
}

const NOUNS = { enum: "Nil", list: "Array", function: "Function" };

export function checkResults(functions: readonly Exported[], program: TypedProgram): Outcome<true> {
  const advice = `give it the hint '-> Int', '-> Float' or '-> Bool'; ${PLAIN_HINT}`;
  const refusals = functions.flatMap(({ binding: { name } }) => {
    const found = checkResult(name, program, NOUNS, () => advice);
    return found.length > 0 && program.types.open
      ? refusal(name, "-O0 knows only what a hint says about its result", advice)
      : found;
  });
  return failIfAny(true, refusals);
}
