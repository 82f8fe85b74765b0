/** Carries the ranges of Ints from calls into their callees, so that a test in a caller settles a check in a callee. */
import { ANY, hull, type Interval, isWithin, MAX } from "../analysis/intervals.js";
import type { ProgramRanges } from "../analysis/program-ranges.js";
import { isInt, Ranges } from "../analysis/ranges.js";
import type { Component } from "../ir/call-graph.js";
import { Dominators, isLoopHeader } from "../ir/flow.js";
import { type Block, forEachValue, type Procedure, type Value } from "../ir/graph.js";

interface Argument {
  readonly callee: Procedure;
  readonly parameter: Value;
  readonly value: Value;
  readonly block: Block;
}

function intArguments(caller: Procedure): Argument[] {
  const found: Argument[] = [];
  forEachValue(caller, ({ operation, args }, block) => {
    if (operation.kind !== "call") return;
    const callee = operation.target;
    if (!callee.hot && !callee.blocks.some(isLoopHeader)) return;
    callee.parameters.forEach((parameter, at) => {
      if (isInt(parameter) && parameter.type[0].constant === undefined)
        found.push({ callee, parameter, value: args[at], block });
    });
  });
  return found;
}

/** Goes from callers to callees, and gives the procedures whose parameters are bounded. Roots may get anything. */
export function boundParameters(
  order: readonly Component<Procedure>[],
  roots: readonly Procedure[],
  known: ProgramRanges,
): Procedure[] {
  const passed = new Map<Value, Interval>(
    roots.flatMap(({ parameters }) => parameters.map((one) => [one, ANY] as const)),
  );
  const bounded: Procedure[] = [];
  for (const { members, recursive } of order.toReversed()) {
    for (const procedure of members) {
      const calls = intArguments(procedure);
      for (const parameter of members.length > 1 ? [] : procedure.parameters) {
        const range = passed.get(parameter) ?? ANY;
        // A recursion is tried on the guess that what starts out as a count or an index stays one.
        if (recursive && range.low >= 0n) known.parameters.set(parameter, { low: 0n, high: MAX });
        if (!recursive && !isWithin(ANY, range)) known.parameters.set(parameter, range);
      }
      const ranges = calls.length > 0 ? rangesUnderGuesses(procedure, calls, known) : undefined;
      for (const { parameter, value, block } of calls) {
        const range = ranges?.at(value, block) ?? ANY;
        passed.set(parameter, hull(range, passed.get(parameter) ?? range));
      }
      if (procedure.parameters.some((parameter) => known.parameters.has(parameter))) bounded.push(procedure);
    }
  }
  return bounded;
}

/** Drops the guesses that a call of the procedure by itself does not bear out. */
function rangesUnderGuesses(procedure: Procedure, calls: readonly Argument[], known: ProgramRanges): Ranges {
  const dominators = new Dominators(procedure);
  for (;;) {
    const ranges = new Ranges(procedure, dominators, known);
    const wrong = calls.filter(
      ({ callee, parameter, value, block }) =>
        callee === procedure && !isWithin(ranges.at(value, block), known.parameters.get(parameter) ?? ANY),
    );
    if (wrong.length === 0) return ranges;
    for (const { parameter } of wrong) known.parameters.delete(parameter);
  }
}
