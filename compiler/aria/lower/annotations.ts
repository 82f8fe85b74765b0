/** What the text of an annotation says about the values that a host may pass. */
import { Takes } from "../../bridge.js";
import type { Expression, Routine } from "../ast.js";

/** The names that are joined by `|`, with undefined for each part that is not a name or an attribute. */
export function alternatives(annotation: Expression): (string | undefined)[] {
  if (annotation.kind === "name") return [annotation.name.text];
  if (annotation.kind === "group") return alternatives(annotation.inner);
  if (annotation.kind !== "binary" || annotation.rest.some(({ operator }) => operator !== "|")) return [undefined];
  return [annotation.first, ...annotation.rest.map(({ operand }) => operand)].flatMap(alternatives);
}

const BUILTIN_KINDS: ReadonlyMap<string | undefined, number> = new Map([
  ["Int", Takes.int],
  ["Float", Takes.float],
  ["Bool", Takes.bool],
  ["String", Takes.string],
  ["List", Takes.others],
  ["Any", Takes.anything],
]);

/** Any other name may turn out to mean any type, but does not keep a whole number from being the Float beside it. */
function allowedKinds(annotation: Expression | undefined, isHidden: (name: string) => boolean): number {
  if (annotation === undefined) return Takes.anything;
  const kinds = alternatives(annotation).map((name) => (isHidden(name ?? "") ? undefined : BUILTIN_KINDS.get(name)));
  const known = kinds.reduce((all: number, some) => all | (some ?? 0), 0);
  if (!kinds.includes(undefined)) return known;
  return known & Takes.float ? known | (Takes.anything & ~Takes.int) : Takes.anything;
}

/** One character of `Takes` for each parameter. `isHidden` says whether a name may not mean the builtin. */
export function takes({ parameters }: Routine, hasReceiver: boolean, isHidden: (name: string) => boolean): string {
  const kinds = parameters.map(({ annotation }) => allowedKinds(annotation, isHidden));
  return String.fromCharCode(...(hasReceiver ? [Takes.anything] : []), ...kinds);
}

/** The raw form of a parameter that is annotated with exactly one of Int, Float and Bool. */
export function plainType(annotation: Expression | undefined): "int" | "float" | "bool" | undefined {
  const names = annotation === undefined ? [] : alternatives(annotation);
  if (names.length !== 1) return undefined;
  return names[0] === "Int" ? "int" : names[0] === "Float" ? "float" : names[0] === "Bool" ? "bool" : undefined;
}
