import { constantOf, restrict, type Type } from "./atoms.js";
import type { Constant, Literal } from "./core.js";
import { type PrimitiveName, PRIMITIVES } from "./primitives.js";

/** The result of a primitive, if the types of its arguments settle it. */
export function foldPrimitive(name: PrimitiveName, types: readonly Type[]): Literal | undefined {
  const constants = types.map(constantOf);
  const known = constants.every((constant) => constant !== undefined);
  if (name === "same") {
    if (known) return constants[0] === constants[1];
    return restrict(types[0], types[1]).length === 0 ? false : undefined;
  }
  // It never folds to true: the Int could later be boxed as a wide one before `quickInt` reads it.
  if (name === "isQuickInt") return types[0].some(({ kind }) => kind === "int") ? undefined : false;
  const { fold, parameters } = PRIMITIVES[name];
  if (fold === undefined || !known) return undefined;
  // Code that cannot run may be left with constants of the wrong kind.
  if (types.some(([{ kind }], at) => kind !== parameters[at] && typeof constants[at] !== "boolean")) return undefined;
  return (fold as (...args: Constant[]) => Literal | undefined)(...constants);
}
