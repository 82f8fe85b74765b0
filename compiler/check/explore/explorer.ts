/**
 * Runs the typed graph on terms, following every call and both sides of every branch that it cannot decide.
 *
 * Unlike the analysis, it has one state for each path and sees each call with its own arguments, so it knows that this
 * list has three items now and that this Int is below that one. Paths are merged where they meet.
 */
import type { ProgramRanges } from "../../analysis/program-ranges.js";
import { constantOf } from "../../ir/atoms.js";
import type { Types } from "../../ir/types.js";
import type { Loop } from "../../ir/flow.js";
import type { Block, Value } from "../../ir/graph.js";
import { assume, truthOf } from "../domain/conditions.js";
import type { State } from "../domain/state.js";
import { isConstant, Terms, unite } from "../domain/terms.js";
import { Fault } from "../findings.js";
import type { Foreign } from "../foreign.js";
import type { Language } from "../language.js";
import type { Sites } from "../sites.js";
import { type Activation, mergeAlike, MOST_PATHS } from "./activation.js";
import { Budget } from "./budget.js";
import { Calls } from "./calls.js";
import { Journal } from "./journal.js";
import { exploreLoop } from "./loops.js";
import { Operations } from "./operations.js";
import { isEvent, type Outlines } from "./outline.js";

/** The states that wait at each block. */
export type Inbox = Map<Block, State[]>;

export interface Setting {
  readonly types: Types;
  readonly ranges: ProgramRanges;
  readonly sites: Sites;
  readonly outlines: Outlines;
  readonly language: Language;
  readonly foreign: Foreign;
  /** Whether all that is found must hold for every run. Otherwise it need only hold for those that anyone waits for. */
  readonly proving: boolean;
}

/** A frame with more values than this is rid of its dead ones. */
const CROWDED = 48;

export function post(inbox: Inbox, block: Block, states: readonly State[]): void {
  if (states.length > 0) inbox.set(block, [...(inbox.get(block) ?? []), ...states]);
}

export class Explorer {
  readonly terms: Terms;
  readonly operations: Operations;
  readonly journal = new Journal();
  readonly budget: Budget;
  readonly calls = new Calls(this);

  constructor(readonly setting: Setting) {
    this.budget = new Budget(setting.proving ? "proving" : "finding");
    this.terms = new Terms(setting.types);
    this.operations = new Operations(this.terms, setting.outlines.loaded, setting.ranges, !setting.proving);
  }

  /** Explores one round of a loop, or a whole procedure. Gives the states that go round again or leave. */
  region(frame: Activation, loop: Loop | undefined, states: readonly State[]): Inbox {
    const blocks = loop?.blocks ?? frame.call.procedure.blocks;
    const inbox: Inbox = new Map([[blocks[0], [...states]]]);
    for (const block of blocks) {
      const waiting = inbox.get(block);
      if (waiting === undefined) continue;
      inbox.delete(block);
      const inner = frame.shape.loops.innermost[block.index];
      if (inner === undefined || inner === loop) this.block(frame, block, waiting, inbox);
      else for (const [target, left] of exploreLoop(this, frame, inner, waiting)) post(inbox, target, left);
    }
    return inbox;
  }

  private block(frame: Activation, block: Block, waiting: State[], inbox: Inbox): void {
    const { shape } = frame;
    const meets = block.predecessors.length > 1 && waiting.length > (shape.idle[block.index] ? MOST_PATHS : 1);
    for (const { values } of waiting) {
      if (meets || values.view.size > CROWDED) values.retain((value) => shape.isLive(value, block));
    }
    let states = meets ? mergeAlike(waiting, block.phis) : waiting;
    const failed: State[] = [];
    for (const value of block.body) {
      for (const state of states) this.budget.charge(state.size);
      states = this.step(frame, block, value, states, failed);
      if (states.length === 0) break;
    }
    this.follow(block, 1, failed, inbox);
    switch (block.exit) {
      case "jump":
      case "check":
        return this.follow(block, 0, states, inbox);
      case "branch":
        for (const state of states) this.branch(block, state, inbox);
        return;
      case "return":
        for (const state of states)
          frame.outcome.returns.push({ state, result: this.operations.termOf(state, block.operand as Value) });
        return;
      case "unwind":
        frame.outcome.failures.push(...states);
        return;
      case "unreachable":
        return;
      case "restart":
        throw new Error("the checker runs before the optimiser");
    }
  }

  private branch(block: Block, state: State, inbox: Inbox): void {
    const condition = this.operations.termOf(state, block.operand as Value);
    const known = truthOf(state.facts, condition);
    if (known !== undefined) return this.follow(block, known ? 0 : 1, [state], inbox);
    [state.fork(), state].forEach((path, side) => {
      if (assume(path.facts, condition, side === 0)) this.follow(block, side, [path], inbox);
    });
  }

  private follow(block: Block, side: number, states: readonly State[], inbox: Inbox): void {
    const target = block.successors.at(side);
    if (target === undefined) return;
    const from = target.predecessors.indexOf(block);
    for (const state of states) {
      const terms = target.phis.map(({ args }) => this.operations.termOf(state, args[from]));
      target.phis.forEach((phi, at) => state.values.set(phi, terms[at]));
    }
    post(inbox, target, states);
  }

  private step(frame: Activation, block: Block, value: Value, states: State[], failed: State[]): State[] {
    const { operation } = value;
    if (operation.kind === "callIndirect") throw new Error("the closed mode makes no indirect calls");
    if (operation.kind === "raise")
      return states.filter((state) => this.raise(frame, block, value, operation.fresh, state));
    if (operation.kind === "call") {
      if (!this.setting.sites.isMarker(operation.target.code))
        return this.calls.perform(frame, block, value, operation.target, states, failed);
      this.mark(frame, value, operation.target.code === this.setting.sites.passed);
      return states;
    }
    if (isEvent(value)) this.journal.events++;
    if (operation.kind === "runtime" && operation.signature.result === "never") {
      this.journal.departures++;
      this.journal.escape(frame.trail);
      return [];
    }
    return states.filter((state) => {
      const term =
        operation.kind === "catch"
          ? (state.pending ?? this.terms.unknown(value.type))
          : this.operations.perform(state, value, operation, !frame.isUsers);
      if (operation.kind === "catch") state.pending = undefined;
      if (term !== undefined && constantOf(value.type) === undefined) state.values.set(value, term);
      return term !== undefined;
    });
  }

  private mark(frame: Activation, { origin, args }: Value, passed: boolean): void {
    const site = this.setting.sites.at(origin);
    if (site === undefined) return;
    if (args.length > 1) site.subject = unite(site.subject, (site.latestSubject = args[1].type));
    if (passed) frame.passed.add(site);
    site.passed ||= passed;
  }

  /** Whether a handler waits for what the operation throws. That of the entry only reports. */
  isGuarded(frame: Activation, block: Block, thrower: Value): boolean {
    return frame.call.guarded || ((frame.isUsers || frame.depth > 1) && frame.shape.catchesAt(block, thrower));
  }

  /** Says whether the path goes on. One that no handler waits for need not be followed to the end. */
  private raise(frame: Activation, block: Block, value: Value, fresh: boolean, state: State): boolean {
    const { args } = value;
    const { journal } = this;
    const exception = (state.pending = this.operations.termOf(state, args[0]));
    if (!state.facts.narrow(exception, args[0].type)) return false;
    const type = state.facts.typeOf(exception);
    const isRaised = (cause: Fault | "thrown"): boolean =>
      cause === "thrown" ||
      type.some(({ family }) => cause.cause.kind === "exception" && cause.cause.exception.family === family);
    state.causes = fresh ? this.causes(frame, state) : state.causes.filter(isRaised);
    if (fresh && state.causes.length === 0) return false;
    if (this.isGuarded(frame, block, value)) return true;
    journal.departures++;
    for (const cause of state.causes) {
      if (cause === "thrown") journal.escape(frame.trail);
      else journal.fail(cause, frame.trail);
    }
    return false;
  }

  private causes(frame: Activation, state: State): State["causes"] {
    const { language } = this.setting;
    const { facts, pending = null } = state;
    const { trail } = frame;
    return facts.typeOf(pending).flatMap((exception): State["causes"] => {
      if (frame.isUsers || trail === undefined || !language.isFault(exception)) return ["thrown"];
      if (frame.trusted && language.isHazard(exception)) return [];
      const held = state.cellsOf(pending).find(({ field }) => field.name === "payload" || field.name === "message");
      const detail = held === undefined ? undefined : facts.resolve(held.value);
      const fault = new Fault(
        {
          kind: "exception",
          exception,
          detail: detail !== undefined && isConstant(detail) ? detail : undefined,
          calls: frame.libraryCalls(state),
          subject: trail.site.latestSubject,
        },
        trail,
      );
      this.journal.add(fault);
      return [fault];
    });
  }
}
