/** Runs the passes over the typed IR: each procedure after those that it calls, then the whole-program clean-ups. */
import { rootsOf, type TypedProgram } from "../analysis/analysis.js";
import { ProgramRanges } from "../analysis/program-ranges.js";
import { callees, type Component, components } from "../ir/call-graph.js";
import { isLoopHeader } from "../ir/flow.js";
import type { Procedure } from "../ir/graph.js";
import type { Types } from "../ir/types.js";
import { applyRanges } from "./arithmetic.js";
import { replaceObjects } from "./escape.js";
import { markHot } from "./heat.js";
import { Inliner, unrollRecursion } from "./inline.js";
import { boundParameters } from "./parameters.js";
import { peelLoops } from "./peel.js";
import { failingProcedures, removeChecks, removeDeadWrites } from "./prune.js";
import { RedundancyRemover } from "./redundancy.js";
import { simplify } from "./simplify.js";
import { summarize, type Summary } from "./summary.js";
import { threadJumps } from "./thread.js";

/** Each round can expose more to the next. Chains of iterator adaptors need one for each level. */
const MOST_ROUNDS = 12;

function callOrder(program: TypedProgram): Component<Procedure>[] {
  return components(rootsOf(program), callees);
}

/** Callees come before their callers, except within a recursion. */
export function reachableProcedures(program: TypedProgram): Procedure[] {
  return callOrder(program).flatMap(({ members }) => members);
}

export function optimize(program: TypedProgram): void {
  prune(program);
  for (const procedure of program.exports.values()) procedure.hot = true;
  const { types } = program;
  const order = callOrder(program);
  const known = new ProgramRanges(types.open ? [] : order.flatMap(({ members }) => members));
  optimizeInOrder(order, types, new Map(), known);
  for (const procedure of types.open ? [] : boundParameters(callOrder(program), rootsOf(program), known)) {
    if (applyRanges(procedure, types, known)) simplify(procedure, types);
  }
  prune(program);
}

/** The passes that need no view of the whole program. `summaries` has those of the callees outside `order`, and grows. */
export function optimizeInOrder(
  order: readonly Component<Procedure>[],
  types: Types,
  summaries: Map<Procedure, Summary>,
  known = new ProgramRanges(),
): void {
  markHot(order);
  for (const { members, recursive } of order) {
    const cycle = new Set(recursive ? members : []);
    for (const procedure of members) {
      optimizeProcedure(procedure, types, summaries, cycle, known);
      if (!types.open && unrollRecursion(procedure, summaries)) simplify(procedure, types);
      summaries.set(procedure, summarize(procedure, callees(procedure).includes(procedure), summaries));
    }
  }
}

function prune(program: TypedProgram): void {
  const { types } = program;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const procedures = reachableProcedures(program);
    const failing = failingProcedures(procedures);
    const unchecked = procedures.filter((procedure) => removeChecks(procedure, (callee) => failing.has(callee)));
    const changed = new Set([...unchecked, ...removeDeadWrites(procedures, types.open)]);
    if (changed.size === 0) return;
    for (const procedure of changed) simplify(procedure, types);
  }
}

function optimizeProcedure(
  procedure: Procedure,
  types: Types,
  summaries: ReadonlyMap<Procedure, Summary>,
  cycle: ReadonlySet<Procedure>,
  known: ProgramRanges,
): void {
  const inliner = new Inliner(procedure, summaries, types.open, cycle);
  const mayFail = (callee: Procedure): boolean => summaries.get(callee)?.fails ?? true;
  const tidy = (changed: boolean): boolean => {
    if (changed) simplify(procedure, types);
    return changed;
  };
  const reduce = (): void => {
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const inlined = tidy(inliner.run());
      const threaded = tidy(threadJumps(procedure, types));
      const replaced = tidy(replaceObjects(procedure, types));
      if (!inlined && !threaded && !replaced) return;
    }
  };
  removeChecks(procedure, mayFail);
  simplify(procedure, types);
  reduce();
  if (procedure.blocks.length === 1 && procedure.entry.body.length < 2) return;
  const removeRedundancy = (): void => {
    new RedundancyRemover(procedure, types, summaries).run();
    simplify(procedure, types);
  };
  removeRedundancy();
  if (!types.open && tidy(peelLoops(procedure, summaries))) removeRedundancy();
  // A check that goes can take with it a path that wrote to memory, so more loads become redundant.
  const worthwhile = procedure.hot || procedure.blocks.some(isLoopHeader);
  if (worthwhile && tidy(applyRanges(procedure, types, known))) {
    removeRedundancy();
    tidy(applyRanges(procedure, types, known));
  }
  reduce();
}
