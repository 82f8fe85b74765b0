/** Deciding conditions, and learning from the way that a branch goes. */
import { restrict } from "../../ir/atoms.js";
import type { PrimitiveName } from "../../ir/primitives.js";
import type { Facts } from "./facts.js";
import { baseOf, type Definition, type IntTerm, isSame, offsetOf, shift, type Term, Unknown } from "./terms.js";

/** All ways of writing one equation get the same operands. */
export function equation(a: IntTerm, b: IntTerm): [IntTerm, IntTerm] {
  const [first, second] = (baseOf(a)?.id ?? -1) >= (baseOf(b)?.id ?? -1) ? [a, b] : [b, a];
  return [shift(first, -offsetOf(first)), shift(second, -offsetOf(first))];
}

/** What an earlier branch on this very condition has shown. */
function recalled(facts: Facts, name: PrimitiveName, args: readonly Term[]): boolean | undefined {
  const condition = facts.terms.earlierResult(name, args);
  const known = condition === undefined ? undefined : facts.resolve(condition);
  return typeof known === "boolean" ? known : undefined;
}

function isLess(facts: Facts, a: IntTerm, b: IntTerm): boolean | undefined {
  if (facts.gap(a, b) < 0n) return true;
  return facts.gap(b, a) <= 0n ? false : undefined;
}

function isEqual(facts: Facts, a: IntTerm, b: IntTerm): boolean | undefined {
  const [over, under] = [facts.gap(a, b), facts.gap(b, a)];
  if (over < 0n || under < 0n) return false;
  return over === 0n && under === 0n ? true : recalled(facts, "intEqual", equation(a, b));
}

function isBelow(facts: Facts, a: IntTerm, b: IntTerm): boolean | undefined {
  if (facts.low(b) < 0n) return undefined;
  const less = facts.high(a) < 0n ? false : isLess(facts, a, b);
  return less === true && facts.low(a) < 0n ? undefined : less;
}

function areEqualFloats(facts: Facts, a: Term, b: Term): boolean | undefined {
  return recalled(facts, "floatLess", [a, b]) === true || recalled(facts, "floatLess", [b, a]) === true
    ? false
    : undefined;
}

function areSame(facts: Facts, a: Term, b: Term): boolean | undefined {
  if (isSame(a, b)) return true;
  const made = (term: Term): boolean => term instanceof Unknown && term.madeBy !== undefined;
  return (made(a) && made(b)) || restrict(facts.typeOf(a), facts.typeOf(b)).length === 0 ? false : undefined;
}

export function decide(facts: Facts, definition: Definition): boolean | undefined {
  const [a, b] = definition.args;
  if (definition.kind === "test") {
    const type = facts.typeOf(a);
    const passing = restrict(type, definition.accepted);
    return passing.length > 0 && passing !== type ? undefined : passing.length > 0;
  }
  if (definition.name === "intLess") return isLess(facts, a as IntTerm, b as IntTerm);
  if (definition.name === "intEqual") return isEqual(facts, a as IntTerm, b as IntTerm);
  if (definition.name === "intBelow") return isBelow(facts, a as IntTerm, b as IntTerm);
  if (definition.name === "floatEqual") return areEqualFloats(facts, a, b);
  return definition.name === "same" ? areSame(facts, a, b) : undefined;
}

export function truthOf(facts: Facts, condition: Term): boolean | undefined {
  const known = facts.resolve(condition);
  if (typeof known === "boolean") return known;
  return known instanceof Unknown && known.definition !== undefined ? decide(facts, known.definition) : undefined;
}

/** Notes that `a - b <= distance`, or less if that very distance has been ruled out. */
function atMost(facts: Facts, a: IntTerm, b: IntTerm, distance: bigint): boolean {
  const excluded = recalled(facts, "intEqual", equation(a, shift(b, distance))) === false;
  return facts.bound(a, b, excluded ? distance - 1n : distance);
}

function assumeDifferent(facts: Facts, a: IntTerm, b: IntTerm): boolean {
  if (facts.gap(a, b) <= 0n) return atMost(facts, a, b, -1n);
  return facts.gap(b, a) > 0n || atMost(facts, b, a, -1n);
}

function assumeBelow(facts: Facts, a: IntTerm, b: IntTerm, holds: boolean): boolean {
  if (facts.low(b) < 0n) return true;
  if (holds) return atMost(facts, 0n, a, 0n) && atMost(facts, a, b, -1n);
  return facts.low(a) < 0n || atMost(facts, b, a, 0n);
}

/** Notes that the condition holds, or that it does not. False if that cannot be. */
export function assume(facts: Facts, condition: Term, holds: boolean): boolean {
  if (!facts.narrow(condition, facts.terms.types.constant(holds))) return false;
  const definition = baseOf(condition)?.definition;
  if (definition === undefined) return true;
  if (definition.kind === "test") return facts.narrow(definition.args[0], definition.accepted, holds);
  if (definition.name === "not") return assume(facts, definition.args[0], !holds);
  const [a, b] = definition.args as IntTerm[];
  if (definition.name === "intLess") return holds ? atMost(facts, a, b, -1n) : atMost(facts, b, a, 0n);
  if (definition.name === "intBelow") return assumeBelow(facts, a, b, holds);
  if (definition.name !== "intEqual") return true;
  return holds ? facts.bound(a, b, 0n) && facts.bound(b, a, 0n) : assumeDifferent(facts, a, b);
}
