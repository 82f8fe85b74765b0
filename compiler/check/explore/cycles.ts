/**
 * What loops and recursions share: finding a state that covers every round, and showing that the rounds end.
 *
 * They end if some Int moves towards a bound that stays where it is. Several Ints may share the work, as the two ends
 * of a binary search do, or take turns, as the arguments of Ackermann's function do.
 */
import { advance, type Invariant, join, widen } from "../domain/merge.js";
import type { Facts } from "../domain/facts.js";
import type { State } from "../domain/state.js";
import { type IntTerm, isIntType, type Term, type Unknown, whileCounting } from "../domain/terms.js";
import type { Operations } from "./operations.js";

/** Bounds first stop at the constants that the round compares with, then only around zero, and then nowhere. */
const ROUNDS_WITH_STOPS = 3;
const ROUNDS_WITH_ZERO = 5;
const MOST_ROUNDS = 10;
/** A constant further out than this is taken for the limit of a length or of the Ints, and not for a loop's bound. */
const FURTHEST_BOUND = 1n << 44n;

export interface Cycle<Outcome> {
  /** Explores one round from the state. `again` has the states at the start of the next. */
  round(start: State): { readonly again: readonly State[]; readonly outcome: Outcome };
  /** Makes the state cover every round, by forgetting all that a round can change. Gives the new unknowns. */
  forget(state: State): Unknown[];
  /** Whether the round has to be repeated although the state covers it. */
  isUnsettled?(outcome: Outcome): boolean;
}

export interface Settled<Outcome> {
  /** Of the last round, which stands for all. */
  readonly outcome: Outcome;
  readonly repeats: boolean;
  readonly ends: boolean;
  /** Whether some Int changes from round to round. */
  readonly moves: boolean;
}

/** With `hurry`, it takes as few rounds as it can. */
export function settle<Outcome>(
  start: State,
  cycle: Cycle<Outcome>,
  operations: Operations,
  hurry: () => boolean,
): Settled<Outcome> {
  const since = start.facts.terms.clock;
  const outer = operations.compared;
  const compared = (operations.compared = new Set([0n]));
  let invariant: Invariant = { state: start, variables: new Map(), differences: [] };
  let covering = false;
  for (let count = 0; ; count++) {
    if (!covering && (count >= MOST_ROUNDS || hurry())) {
      const state = invariant.state.fork();
      const variables = new Map(cycle.forget(state).map((variable) => [variable, variable.range]));
      invariant = { state, variables, differences: [] };
      covering = true;
    }
    const state = invariant.state.fork();
    const { again, outcome } = whileCounting(invariant.variables.keys(), () => cycle.round(state));
    const steps = again.map((state) => ({ facts: state.facts, ...advance(invariant, state) }));
    const next = covering || steps.every(({ holds }) => holds) ? undefined : join(again);
    // Merging can bring out a fact that a search in one of the states gives up on.
    if (next === undefined || (again.length > 1 && advance(invariant, next).holds)) {
      if (cycle.isUnsettled?.(outcome) === true) continue;
      operations.compared = outer;
      const ints = [...invariant.variables.keys()].filter(({ type }) => isIntType(type));
      return { outcome, repeats: steps.length > 0, ends: ends(ints, steps, since), moves: ints.length > 0 };
    }
    const bounds = count < ROUNDS_WITH_STOPS ? [...compared] : count < ROUNDS_WITH_ZERO ? [0n] : [];
    const stops = bounds.flatMap((bound) => [bound - 1n, bound, bound + 1n]);
    invariant = widen(
      invariant,
      next,
      stops.filter((stop) => BigInt.asIntN(64, stop) === stop).sort((a, b) => (a < b ? -1 : 1)),
    );
  }
}

/** One way round. */
interface Step {
  readonly facts: Facts;
  readonly values: ReadonlyMap<Unknown, Term>;
}

type Sign = 1n | -1n;

/** The least that the variable moves in this direction. */
function progress({ facts, values }: Step, variable: Unknown, sign: Sign): bigint {
  const next = values.get(variable);
  if (next === undefined || !facts.isInt(next)) return -1n;
  return -(sign > 0n ? facts.gap(variable, next as IntTerm) : facts.gap(next as IntTerm, variable));
}

function ends(variables: readonly Unknown[], all: readonly Step[], since: number): boolean {
  let steps = all;
  const neverMoves = (variable: Unknown, sign: Sign): boolean =>
    steps.every((step) => progress(step, variable, -sign as Sign) >= 0n);
  const isBounded = ({ facts }: Step, variable: Unknown, sign: Sign): boolean => {
    const { low, high } = facts.range(variable);
    const limit = sign > 0n ? high : -low;
    if (limit < FURTHEST_BOUND || high - low < FURTHEST_BOUND) return true;
    const isSteady = (other: Unknown): boolean =>
      other.id < since ||
      (variables.includes(other) && neverMoves(other, sign)) ||
      (other.definition?.args.every((term) => facts.terms.isOlder(term, since)) ?? false);
    const linked = facts.reach(variable, sign > 0n ? "above" : "below");
    return [...linked].some(([other, distance]) => other !== variable && distance < FURTHEST_BOUND && isSteady(other));
  };
  // A way round on which some Int moves, while no remaining way moves it back, can only be taken so often.
  for (let before = Infinity; steps.length > 0 && steps.length < before;) {
    before = steps.length;
    for (const variable of variables) {
      for (const sign of [1n, -1n] as const) {
        if (!neverMoves(variable, -sign as Sign)) continue;
        steps = steps.filter((step) => progress(step, variable, sign) < 1n || !isBounded(step, variable, sign));
      }
    }
  }
  return steps.length === 0;
}
