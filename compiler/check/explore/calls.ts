/** A call is followed into its callee, settled as a recursion, or skipped with the worst assumed about it. */
import { isLength } from "../../analysis/program-ranges.js";
import { hasFamily, restrict } from "../../ir/atoms.js";
import { callees } from "../../ir/call-graph.js";
import type { Block, Procedure, Value } from "../../ir/graph.js";
import { assume } from "../domain/conditions.js";
import { Facts } from "../domain/facts.js";
import { State } from "../domain/state.js";
import { Table } from "../domain/table.js";
import { isConstant, type Term, Unknown, whileCounting } from "../domain/terms.js";
import { type Cause, Fault, type Site, type Trail } from "../findings.js";
import { Activation, type Call, mergeAlike, type Outcome, type Recursion } from "./activation.js";
import { settle } from "./cycles.js";
import type { Explorer } from "./explorer.js";
import type { Effects } from "./outline.js";

/** In activations. They keep the explorer within the stack of a browser. */
const DEEPEST_UNROLLING = 100;
const DEEPEST_CALL = 160;
/** A procedure this light is followed even when the budget is spent. Operators and indexing are among them. */
const LIGHT = 400;

export class Calls {
  /** The user's procedures that a skipped call can reach, with whether a handler may be waiting. */
  private readonly postponed: [Procedure, boolean][] = [];
  private readonly seen = [new Set<Procedure>(), new Set<Procedure>()];

  constructor(private readonly explorer: Explorer) {}

  /** Explores a procedure that nothing calls, for any arguments. */
  start(procedure: Procedure, state = new State(new Facts(this.explorer.terms)), guarded = false): Outcome {
    const types = procedure.parameters.map(({ type }) => type);
    const args = types.map((type) => this.explorer.terms.unknown(type));
    const call = { procedure, args, types, caller: undefined, trail: undefined, guarded };
    return this.enter(call, this.bind(call, state));
  }

  finishPostponed(): void {
    for (const [procedure, guarded] of this.postponed) this.start(procedure, undefined, guarded);
  }

  /** Gives the states in which the call returns, and adds to `failed` those in which it throws. */
  perform(
    frame: Activation,
    block: Block,
    value: Value,
    procedure: Procedure,
    states: State[],
    failed: State[],
  ): State[] {
    const { explorer } = this;
    const { journal, operations } = explorer;
    const site = explorer.setting.sites.at(value.origin);
    const trail = site === undefined ? frame.trail : { site, outer: frame.trail };
    const isChecked = block.exit === "check" && value === block.body.at(-1);
    const guarded = isChecked && explorer.isGuarded(frame, block, value);
    const types = value.args.map(({ type }) => type);
    const returned: State[] = [];
    for (const state of states) {
      const args = value.args.map((argument) => operations.termOf(state, argument));
      if (!args.every((term, at) => state.facts.narrow(term, types[at]))) continue;
      const { values, causes } = state;
      const earlier = journal.count;
      const { returns, failures } = this.call({ procedure, args, types, caller: frame, trail, guarded }, state);
      const shared = returns.length + failures.length > 1;
      for (const { state: after, result } of returns) {
        after.values = shared ? values.fork() : values;
        after.values.set(value, result);
        after.causes = causes;
        if (after.facts.narrow(result, value.type)) returned.push(after);
      }
      for (const after of failures) {
        after.values = shared ? values.fork() : values;
        failed.push(after);
        if (site !== undefined) noteFailure(site, after);
      }
      if (site === undefined || returns.length > 0) continue;
      for (const fault of journal.since(earlier)) {
        if (fault.trail === trail) fault.isInevitable = () => site.kind !== "guard" || !frame.passed.has(site);
      }
    }
    if (returned.length < 2) return returned;
    for (const { values } of returned) values.retain((held) => held === value || frame.shape.isLive(held, block, true));
    return mergeAlike(returned, [value]);
  }

  private call(call: Call, state: State): Outcome {
    const { procedure, args, caller } = call;
    const { budget, setting } = this.explorer;
    const effects = setting.outlines.of(procedure);
    const running = effects.recursive
      ? [...(caller?.stack() ?? [])].filter((frame) => frame.call.procedure === procedure)
      : [];
    const recursion = running.find((frame) => frame.recursion !== undefined)?.recursion;
    if (recursion !== undefined) {
      recursion.again.push(this.bind(call, state.fork()));
      return this.assumed(call, state, recursion);
    }
    const first = state.facts.resolve(args.at(1) ?? null);
    if (setting.language.doubts?.(procedure.code, isConstant(first) ? first : undefined) === true)
      this.explorer.journal.addGap(call.trail, "argument");
    if (this.isSkipped(call, effects)) return this.skip(call, state, effects);
    const isKnown = (term: Term): boolean => isConstant(term) || (term instanceof Unknown && term.madeBy !== undefined);
    const unrolls = (outermost: Activation): boolean =>
      (caller?.depth ?? 0) < DEEPEST_UNROLLING &&
      budget.mayUnroll(outermost.began) &&
      args.some(isKnown) &&
      args.every((term) => isKnown(term) || !state.facts.isInt(term));
    const outermost = running.at(-1);
    this.bind(call, state);
    if (outermost === undefined) return this.remembering(call, this.enter(call, state));
    return unrolls(outermost) ? this.enter(call, state) : this.settleRecursion(call, state);
  }

  private bind({ procedure, args }: Call, state: State): State {
    state.values = new Table(new Map(procedure.parameters.map((parameter, at) => [parameter, args[at]])));
    return state;
  }

  private enter(call: Call, state: State, recursion?: Recursion): Outcome {
    const { explorer } = this;
    const { sites, outlines, language } = explorer.setting;
    const { procedure, caller } = call;
    const isUsers = sites.functions.has(procedure.code);
    const effects = outlines.of(procedure);
    const trusted =
      !isUsers && (caller?.trusted === true || (language.trusts(procedure.code) && !effects.runsForeignCode));
    const frame = new Activation(call, outlines.shapeOf(procedure), isUsers, trusted, explorer.budget.steps, recursion);
    const since = explorer.terms.clock;
    if (isUsers) explorer.journal.entered.add(procedure.code);
    whileCounting(isUsers && effects.recursive ? call.args : [], () => explorer.region(frame, undefined, [state]));
    if (effects.loops && caller?.isUsers === true) {
      for (const { state: after, result } of frame.outcome.returns) after.collect(since, [result]);
    }
    return frame.outcome;
  }

  /** A test of Strings takes one of many paths, which merging would blur. So its answer gets a term of its own. */
  private remembering({ procedure, args, types }: Call, { returns, failures }: Outcome): Outcome {
    const { terms, setting } = this.explorer;
    const { bool, string } = setting.types;
    const isTest =
      restrict(procedure.result, bool) === procedure.result && types.some((type) => hasFamily(type, string[0].family));
    if (!isTest || setting.outlines.of(procedure).isImpure) return { returns, failures };
    const answer = terms.result({ kind: "runtime", name: `procedure ${procedure.id}`, args }, bool);
    const answered = returns.flatMap(({ state, result }) =>
      [true, false].flatMap((truth) => {
        const path = state.fork();
        return assume(path.facts, result, truth) && assume(path.facts, answer, truth)
          ? [{ state: path, result: truth }]
          : [];
      }),
    );
    return { returns: answered, failures };
  }

  private settleRecursion(call: Call, start: State): Outcome {
    const { journal, budget, terms, operations, setting } = this.explorer;
    const recursion: Recursion = { returns: false, fails: false, again: [] };
    const { departures } = journal;
    let isUnsettled = false;
    const round = (state: State): { again: State[]; outcome: Outcome } => {
      const again: State[] = (recursion.again = []);
      const outcome = this.enter(call, state, recursion);
      const returns = recursion.returns || outcome.returns.length > 0;
      const fails = recursion.fails || outcome.failures.length > 0 || journal.departures > departures;
      isUnsettled = again.length > 0 && (returns !== recursion.returns || fails !== recursion.fails);
      Object.assign(recursion, { returns, fails });
      return { again, outcome };
    };
    const forget = (state: State): Unknown[] => {
      this.clobber(state, setting.outlines.of(call.procedure));
      const args = call.procedure.parameters.map(({ type }) => terms.unknown(type));
      this.bind({ ...call, args }, state);
      return args;
    };
    budget.settling++;
    const cycle = { round, forget, isUnsettled: () => isUnsettled };
    const { outcome, ends, moves } = settle(start, cycle, operations, () => budget.isSpent);
    budget.settling--;
    if (ends) return outcome;
    journal.addGap(call.trail, "recursion");
    if (!recursion.returns) this.neverEnds(call.trail, !recursion.fails && { kind: "recursion", moves });
    return outcome;
  }

  /** Notes that a path stays within these sites: for a cause that is a fault, or as an event loop does. */
  neverEnds(trail: Trail | undefined, cause: Cause | false): boolean {
    const { journal } = this.explorer;
    journal.departures++;
    if (cause === false || trail === undefined) {
      journal.escape(trail);
      return false;
    }
    const fault = new Fault(cause, trail);
    fault.isInevitable = () => true;
    journal.add(fault);
    journal.fail(fault, trail);
    return true;
  }

  /** What a call that is not followed may lead to. */
  private assumed({ procedure, guarded }: Call, state: State, { returns, fails }: Omit<Recursion, "again">): Outcome {
    const { terms, setting } = this.explorer;
    this.clobber(state, setting.outlines.of(procedure));
    const failures = fails && guarded ? [state.fork()] : [];
    for (const failure of failures) Object.assign(failure, { pending: undefined, causes: ["thrown"] });
    const gives = returns && procedure.result.length > 0;
    return { returns: gives ? [{ state, result: terms.unknown(procedure.result) }] : [], failures };
  }

  clobber(state: State, { writes, runsForeignCode }: Effects): void {
    if (writes.size > 0) state.clobber((field) => writes.has(field));
    if (!runsForeignCode) return;
    // The library's own objects, such as the iterator of a running loop, are out of a caller's reach.
    state.clobber(
      (field, holder) =>
        isLength(field) || field.role !== "attribute" || !(holder instanceof Unknown && holder.madeBy === "library"),
    );
  }

  private isSkipped({ procedure, caller }: Call, effects: Effects): boolean {
    const { budget, setting } = this.explorer;
    if (setting.foreign.isOpaque(procedure.code) || (caller?.depth ?? 0) >= DEEPEST_CALL) return true;
    const isHeavy = effects.loops || effects.weight > LIGHT;
    if (budget.isSpent) return effects.runsUserCode || (effects.loops && effects.weight > LIGHT) || effects.recurses;
    if (!isHeavy || effects.runsUserCode || (setting.proving && isInDoubt(effects))) return false;
    // Following the library pays where it can tell the length of a list or the range of an Int.
    const isTelling = procedure.result.some(
      ({ kind, constant }) => kind !== "string" && kind !== "float" && constant === undefined,
    );
    return setting.language.trusts(procedure.code) || (effects.loops && !isTelling && procedure.result.length > 0);
  }

  private skip(call: Call, state: State, effects: Effects): Outcome {
    const { journal, setting } = this.explorer;
    const { procedure, trail, guarded } = call;
    if (effects.doesEvents || effects.runsForeignCode) journal.events++;
    if (effects.exits || effects.runsUserCode || effects.runsForeignCode || procedure.result.length === 0) {
      journal.departures++;
      journal.escape(trail);
    }
    const isUsers = setting.sites.functions.has(procedure.code);
    if (effects.recursive) journal.addGap(trail, "recursion");
    else if (!isUsers && isInDoubt(effects)) journal.addGap(trail, "call");
    if (effects.runsUserCode) this.postpone(procedure, guarded);
    return this.assumed(call, state, { returns: true, fails: true });
  }

  private postpone(start: Procedure, handled: boolean): void {
    const { sites, outlines } = this.explorer.setting;
    const guarded = handled || (!sites.functions.has(start.code) && outlines.of(start).catches);
    const seen = this.seen[Number(guarded)];
    const pending = [start];
    for (let procedure = pending.pop(); procedure !== undefined; procedure = pending.pop()) {
      if (seen.has(procedure) || !outlines.of(procedure).runsUserCode) continue;
      seen.add(procedure);
      if (sites.functions.has(procedure.code)) this.postponed.push([procedure, guarded]);
      else pending.push(...callees(procedure));
    }
  }
}

/** Whether a proof has to look inside a procedure of the library. */
function isInDoubt({
  hazardous,
  recurses,
  loops,
  iterates,
  doesEvents,
  runsUserCode,
  runsForeignCode,
}: Effects): boolean {
  return hazardous || recurses || (loops && (iterates || doesEvents || runsUserCode || runsForeignCode));
}

function noteFailure(site: Site, { causes }: State): void {
  for (const cause of causes) {
    if (cause === "thrown") site.passed = true;
    else site.faults.add(cause);
  }
}
