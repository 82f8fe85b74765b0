/** A loop is followed round by round while each round is sure to go on. The remaining rounds are explored as one. */
import type { Loop } from "../../ir/flow.js";
import { join } from "../domain/merge.js";
import type { State } from "../domain/state.js";
import { type Unknown, whileCounting } from "../domain/terms.js";
import type { Activation } from "./activation.js";
import { settle } from "./cycles.js";
import { type Explorer, type Inbox, post } from "./explorer.js";
import { type Effects, isEvent, writtenBy } from "./outline.js";

/** Gives the states that leave the loop. */
export function exploreLoop(explorer: Explorer, frame: Activation, loop: Loop, entering: State[]): Inbox {
  const { sites } = explorer.setting;
  const [first] = loop.header.body;
  const isMarked = first?.operation.kind === "call" && first.operation.target.code === sites.round;
  const site = isMarked ? sites.at(first.origin) : undefined;
  const outer = frame.trail;
  if (site !== undefined) frame.trail = { site, outer };
  const exits: Inbox = new Map();
  const isEndless = new Rounds(explorer, frame, loop, exits).explore(entering);
  if (site !== undefined && !isEndless && exits.size > 0) site.passed = true;
  frame.trail = outer;
  return exits;
}

class Rounds {
  constructor(
    private readonly explorer: Explorer,
    private readonly frame: Activation,
    private readonly loop: Loop,
    private readonly exits: Inbox,
  ) {}

  /** Says whether the loop cannot end once it has gone round. */
  explore(entering: State[]): boolean {
    const { explorer } = this;
    const { budget, journal, terms } = explorer;
    const [began, since] = [budget.steps, terms.clock];
    const hurry = (): boolean => budget.hurries(this.frame.shape.loops.depth(this.loop.header));
    const restart = (states: readonly State[]): State => {
      const state = join(states);
      state.collect(since, state.values.view.values());
      return state;
    };
    let { again, outcome } = hurry()
      ? { again: this.pruned(entering), outcome: new Map() as Inbox }
      : this.round(entering);
    let mayLeave = this.leave(outcome);
    const { events, departures } = journal;
    let leavesLater = false;
    while (again.length > 0 && !mayLeave && budget.mayUnroll(began)) {
      ({ again, outcome } = this.round([restart(again)]));
      leavesLater = mayLeave = this.leave(outcome);
    }
    if (again.length === 0) return false;

    budget.settling++;
    const cycle = { round: (state: State) => this.round([state]), forget: (state: State) => this.forget(state) };
    const settled = settle(restart(again), cycle, explorer.operations, hurry);
    budget.settling--;
    leavesLater = this.leave(settled.outcome) || leavesLater;
    if (settled.ends) return false;
    if (this.needsProof()) journal.addGap(this.frame.trail, "loop");
    if (leavesLater) return false;
    const isIdle = events === journal.events && departures === journal.departures;
    return explorer.calls.neverEnds(this.frame.trail, isIdle && { kind: "loop", moves: settled.moves });
  }

  private round(states: readonly State[]): { again: State[]; outcome: Inbox } {
    const { header } = this.loop;
    const counters = states.flatMap(({ values }) => header.phis.map((phi) => values.get(phi)));
    const outcome = whileCounting(counters, () => this.explorer.region(this.frame, this.loop, states));
    const again = this.pruned(outcome.get(header) ?? []);
    outcome.delete(header);
    return { again, outcome };
  }

  private pruned(states: State[]): State[] {
    for (const { values } of states) values.retain((value) => this.frame.shape.isLive(value, this.loop.header));
    return states;
  }

  private leave(exits: Inbox): boolean {
    for (const [target, states] of exits) post(this.exits, target, states);
    return exits.size > 0;
  }

  private calleeEffects(): Effects[] {
    const { outlines } = this.explorer.setting;
    return this.loop.blocks.flatMap(({ body }) =>
      body.flatMap(({ operation }) => (operation.kind === "call" ? [outlines.of(operation.target)] : [])),
    );
  }

  /** A loop of the library is known to end, unless that depends on the program or on its input. */
  private needsProof(): boolean {
    const { frame, loop } = this;
    if (frame.isUsers) return true;
    const reads = loop.blocks.some(({ body }) => body.some(isEvent));
    const depends = this.calleeEffects().some(
      (effects) => effects.iterates || effects.doesEvents || effects.runsUserCode || effects.runsForeignCode,
    );
    return !frame.trusted && (reads || depends);
  }

  private forget(state: State): Unknown[] {
    const { explorer, loop } = this;
    const stored = new Set(loop.blocks.flatMap(({ body }) => body.map(writtenBy)));
    state.clobber((field) => stored.has(field));
    for (const effects of new Set(this.calleeEffects())) explorer.calls.clobber(state, effects);
    return loop.header.phis.map((phi) => {
      const variable = explorer.terms.unknown(phi.type);
      state.values.set(phi, variable);
      return variable;
    });
  }
}
