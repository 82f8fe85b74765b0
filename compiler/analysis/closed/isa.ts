/** Decides `value isa check` from atoms alone, where they are enough. */
import type { Atom, Type } from "../../ir/atoms.js";
import { isStatic } from "../../ir/core.js";
import type { Frame } from "../frame.js";
import { timing } from "./attributes.js";
import { typeAtom } from "./lookup.js";

/** Undefined if it differs between values, or cannot be known. */
type Verdict = boolean | undefined;

/** A check that was built in a loop can contain itself. */
const DEEPEST_CHECK = 12;

export function passing(frame: Frame, value: Type, check: Type): Type | undefined {
  const verdicts = value.map((atom) => decideAll(frame, atom, check, 0));
  return verdicts.includes(undefined) ? undefined : value.filter((_, at) => verdicts[at]);
}

function decideAll(frame: Frame, atom: Atom, checks: Type, depth: number): Verdict {
  if (depth > DEEPEST_CHECK) return undefined;
  const [first, ...others] = checks.map((check) => decide(frame, atom, check, depth));
  return others.every((verdict) => verdict === first) ? first : undefined;
}

function decide(frame: Frame, atom: Atom, check: Atom, depth: number): Verdict {
  const { kind, constant } = check;
  if (isStatic(constant) && constant.instances !== undefined) return constant.instances.includes(atom.kind);
  if (kind === "structType" || kind === "enumType") {
    if (typeAtom(frame, atom)?.family !== check.family) return false;
    // A declaration that runs several times makes several types.
    return constant === undefined ? undefined : true;
  }
  if (kind === "mixin") return hasMixin(frame, atom, check);
  if (kind !== "union" && kind !== "intersection") return undefined;
  const sides = ["left", "right"].map((side) =>
    decideAll(frame, atom, frame.watch(frame.types.slot(check, side)), depth + 1),
  );
  const decisive = kind === "union";
  if (sides.includes(decisive)) return decisive;
  return sides.includes(undefined) ? undefined : !decisive;
}

function hasMixin(frame: Frame, atom: Atom, mixin: Atom): Verdict {
  if (atom.kind === "builtinType" || atom.kind === "bareType" || atom.kind === "functionType") return undefined;
  const start =
    atom.kind === "structType" || atom.kind === "enumType" || atom.kind === "mixin" ? atom : typeAtom(frame, atom);
  const reaches = (surely: boolean): boolean => {
    const found = new Set(start === undefined ? [] : [start.root]);
    for (const holder of found) {
      frame.watch(holder.outline);
      for (const { mixins, ordinal } of holder.inclusions?.values() ?? []) {
        const when = timing(frame, ordinal);
        if (when === "done" || (when === "unsure" && !surely)) for (const included of mixins) found.add(included);
      }
    }
    return found.has(mixin);
  };
  if (reaches(true)) return true;
  return reaches(false) ? undefined : false;
}
