/** One call that is being explored. */
import { isLength } from "../../analysis/program-ranges.js";
import type { Type } from "../../ir/atoms.js";
import type { Procedure, Value } from "../../ir/graph.js";
import { join } from "../domain/merge.js";
import type { State } from "../domain/state.js";
import { isConstant, type Term } from "../domain/terms.js";
import type { LibraryCall, Sample, Site, Trail } from "../findings.js";
import type { Shape } from "./outline.js";

export interface Outcome {
  readonly returns: { readonly state: State; readonly result: Term }[];
  readonly failures: State[];
}

/** What is assumed about the calls that a procedure makes of itself, until its exploration shows otherwise. */
export interface Recursion {
  returns: boolean;
  fails: boolean;
  /** The states in which they start. */
  again: State[];
}

export interface Call {
  readonly procedure: Procedure;
  readonly args: readonly Term[];
  /** The types that the analysis gave the arguments at this call. */
  readonly types: readonly Type[];
  readonly caller: Activation | undefined;
  readonly trail: Trail | undefined;
  /** Whether a handler waits for its exceptions. */
  readonly guarded: boolean;
}

export class Activation {
  readonly outcome: Outcome = { returns: [], failures: [] };
  readonly depth: number;
  readonly passed = new Set<Site>();
  /** That of its call, and the loops that are running. */
  trail: Trail | undefined;

  constructor(
    readonly call: Call,
    readonly shape: Shape,
    readonly isUsers: boolean,
    /** Whether it is library code whose indices and divisors need no proof. */
    readonly trusted: boolean,
    /** The number of steps that had been taken when it began. */
    readonly began: number,
    readonly recursion?: Recursion,
  ) {
    this.depth = (call.caller?.depth ?? 0) + 1;
    this.trail = call.trail;
  }

  /** This activation and its callers. */
  *stack(): Generator<Activation> {
    yield this;
    for (let frame = this.call.caller; frame !== undefined; frame = frame.call.caller) yield frame;
  }

  /** The calls that lead here from the user's code. */
  libraryCalls(state: State): LibraryCall[] {
    const calls: LibraryCall[] = [];
    for (const { isUsers, call } of this.stack()) {
      if (isUsers) break;
      const args = call.args.map((term, at) => sample(state, term, call.types[at]));
      calls.unshift({ name: call.procedure.code.name, args: args.slice(1) });
    }
    return calls;
  }
}

function sample(state: State, term: Term, declared: Type): Sample {
  const { facts } = state;
  const value = facts.resolve(term);
  const stored = state.cellsOf(term).find(({ field }) => isLength(field))?.value;
  const length = typeof value === "string" ? BigInt([...value].length) : facts.resolve(stored ?? null);
  return {
    type: facts.typeOf(term),
    declared,
    constant: isConstant(value) ? value : undefined,
    length: typeof length === "bigint" ? length : undefined,
  };
}

/** No more paths than this are kept apart. */
export const MOST_PATHS = 8;

/**
 * Merges the states in which the values are of the same families. That keeps the `Some` of an iterator apart from its
 * `None`, and a test that held from one that did not, each with the facts that led to it.
 */
export function mergeAlike(states: readonly State[], values: readonly Value[]): State[] {
  const groups = new Map<string, State[]>();
  for (const state of states) {
    const terms = [...values.map((value) => state.values.get(value)), state.pending];
    const key = terms
      .map((term) =>
        term === undefined
          ? ""
          : state.facts
              .typeOf(term)
              .map(({ family }) => family.id)
              .join(),
      )
      .join(" ");
    const group = groups.get(key);
    if (group === undefined) groups.set(key, [state]);
    else group.push(state);
  }
  return groups.size > MOST_PATHS ? [join(states)] : [...groups.values()].map(join);
}
