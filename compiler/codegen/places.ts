/**
 * Gives each value a wasm local, and lists the roots at each point where the collector may run.
 *
 * Roots are normally stored on the shadow stack just before such a point and read back after it. Where that would take
 * a great deal of code, they live in a frame on the shadow stack instead, for the whole call.
 */
import type { Block, Procedure, Value } from "../ir/graph.js";
import type { ProgramEffects } from "./effects.js";
import { homeOf, Liveness } from "./liveness.js";
import { mayMove, type Representation, representationOf } from "./representation.js";

export type LocalBank = "i32" | "i64" | "f64";
export type Bank = LocalBank | "frame";

/** The `number`th place of its bank. */
export interface Place {
  readonly bank: Bank;
  readonly number: number;
}

/** The most stores of roots that a procedure may need, beyond a few for each point, before it gets a frame. */
const MOST_SPILLS = 1000;
const SPILLS_PER_POINT = 6;

export function bankFor(representation: Representation): LocalBank {
  if (representation === "float") return "f64";
  return representation === "int" || representation === "boxed" ? "i64" : "i32";
}

function mayCall({ operation: { kind } }: Value): boolean {
  return kind !== "primitive" && kind !== "test" && kind !== "refine" && kind !== "load";
}

export class Places {
  readonly places = new Map<Value, Place>();
  readonly counts: Record<Bank, number> = { i32: 0, i64: 0, f64: 0, frame: 0 };
  /** For each call that may collect and each block with a safepoint, the roots that are not in the frame. */
  readonly roots = new Map<Value | Block, Value[]>();
  /** The most values that are needed again after one call. */
  mostKept = 0;
  private readonly framed = new Set<Value>();
  private readonly dying = new Map<Value, readonly Value[]>();
  private readonly used = new Set<Value>();
  /** For a value that flows into a phi, that phi. Sharing a place with it saves a copy. */
  private readonly feeds = new Map<Value, Value>();

  constructor(procedure: Procedure, effects: ProgramEffects) {
    const liveness = new Liveness(procedure);
    const { safepoints } = effects.of(procedure);
    const rootsAmong = (live: Iterable<Value>): Value[] =>
      [...live].filter(({ type }) => mayMove(type, representationOf(type)));
    for (const block of procedure.blocks) {
      const first = liveness.scan(block, (value, after, dying) => {
        this.dying.set(value, dying);
        if (after.has(value)) this.used.add(value);
        this.mostKept = Math.max(this.mostKept, mayCall(value) ? after.size - Number(after.has(value)) : 0);
        if (effects.collectsAt(value))
          this.roots.set(
            value,
            rootsAmong(after).filter((root) => root !== value),
          );
      });
      for (const value of [...block.phis, ...(block === procedure.entry ? procedure.parameters : [])]) {
        if (first.has(value)) this.used.add(value);
        for (const input of value.args) this.feeds.set(homeOf(input) ?? input, value);
      }
      if (safepoints.has(block)) this.roots.set(block, rootsAmong(first));
    }
    this.chooseFrame();
    for (const block of procedure.blocks)
      this.assign(block, liveness.entering[block.index], block === procedure.entry ? procedure.parameters : block.phis);
    for (const value of liveness.lasting) {
      this.mostKept++;
      const bank =
        this.roots.size > 0 && rootsAmong([value]).length > 0 ? "frame" : bankFor(representationOf(value.type));
      this.places.set(value, { bank, number: this.counts[bank]++ });
    }
  }

  private chooseFrame(): void {
    const lists = [...this.roots.values()];
    if (lists.reduce((sum, { length }) => sum + length, 0) <= MOST_SPILLS + SPILLS_PER_POINT * lists.length) return;
    for (const list of lists) for (const root of list.splice(0)) this.framed.add(root);
  }

  /** In SSA form, taking the blocks in dominance order and any free place for each definition needs the fewest. */
  private assign(block: Block, entering: readonly Value[], first: readonly Value[]): void {
    const taken: Record<Bank, boolean[]> = { i32: [], i64: [], f64: [], frame: [] };
    const mark = (value: Value, busy: boolean): void => {
      const { bank, number } = this.places.get(value) as Place;
      taken[bank][number] = busy;
    };
    const define = (value: Value): void => {
      if (!this.used.has(value)) return;
      const bank = this.framed.has(value) ? "frame" : bankFor(representationOf(value.type));
      const related = [this.feeds.get(value), ...(value.operation.kind === "phi" ? value.args.map(homeOf) : [])];
      const hint = related
        .map((other) => other && this.places.get(other))
        .find((place) => place?.bank === bank && !taken[bank][place.number]);
      let number = hint?.number ?? 0;
      while (taken[bank][number]) number++;
      this.counts[bank] = Math.max(this.counts[bank], number + 1);
      this.places.set(value, { bank, number });
      mark(value, true);
    };
    for (const value of entering) mark(value, true);
    first.forEach(define);
    for (const value of block.body) {
      for (const operand of this.dying.get(value) ?? []) mark(operand, false);
      define(value);
    }
  }
}
