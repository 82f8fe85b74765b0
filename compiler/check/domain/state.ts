/** One path through the program: what its variables and some of the heap hold, and what is known about that. */
import type { Field } from "../../ir/atoms.js";
import { isStatic, type StaticObject } from "../../ir/core.js";
import type { Value } from "../../ir/graph.js";
import { isImmutable } from "../../optimize/fold.js";
import type { Fault } from "../findings.js";
import type { Facts } from "./facts.js";
import { Table } from "./table.js";
import { baseOf, type IntTerm, isConstant, isSame, type Term, Unknown } from "./terms.js";

export type Holder = Unknown | StaticObject;

/** A field, or an item of a list's storage. */
export interface Place {
  readonly field: Field;
  readonly index: IntTerm | undefined;
}

export interface Cell extends Place {
  readonly value: Term;
}

const MOST_HOLDERS = 200;
const MOST_CELLS = 64;
const NO_CELLS: readonly Cell[] = [];

export function isHolder(term: Term): term is Holder {
  return isConstant(term) ? isStatic(term) : term instanceof Unknown;
}

function isSamePlace(a: Place, b: Place): boolean {
  return a.field === b.field && isSame(a.index ?? null, b.index ?? null);
}

/** Whether `holder` is an object that `other`, a different term, cannot stand for. */
function excludes(holder: Holder, other: Holder): boolean {
  if (!(holder instanceof Unknown)) return !(other instanceof Unknown);
  if (holder.madeBy === undefined) return false;
  return !(other instanceof Unknown) || other.madeBy !== undefined || other.id < holder.id;
}

export class State {
  /** The exception on its way to a handler. */
  pending: Term | undefined;
  /** What the latest exception may stem from. `thrown` stands for any that is no fault. */
  causes: readonly (Fault | "thrown")[] = [];

  /** A place that the heap has no cell for may hold anything of its type. */
  constructor(
    readonly facts: Facts,
    public values = new Table<Value, Term>(),
    readonly heap = new Table<Holder, readonly Cell[]>(),
  ) {}

  get size(): number {
    return this.heap.view.size + this.facts.table.view.size;
  }

  fork(): State {
    const twin = new State(this.facts.fork(), this.values.fork(), this.heap.fork());
    twin.pending = this.pending;
    twin.causes = this.causes;
    return twin;
  }

  cellsOf(holder: Term): readonly Cell[] {
    return (isHolder(holder) ? this.heap.get(holder) : undefined) ?? NO_CELLS;
  }

  peek(holder: Term, place: Place): Term | undefined {
    return this.cellsOf(holder).find((cell) => isSamePlace(cell, place))?.value;
  }

  /** Notes what a place holds, which changes no other. */
  note(holder: Holder, { field, index }: Place, value: Term): void {
    const cell = { field, index, value };
    const others = this.cellsOf(holder).filter((other) => !isSamePlace(other, cell));
    this.heap.setRecent(holder, [...others.slice(-MOST_CELLS), cell], MOST_HOLDERS);
  }

  write(target: Holder, place: Place, value: Term): void {
    const { facts } = this;
    const mayBeHit = ({ field, index }: Cell): boolean => {
      if (field !== place.field) return false;
      if (index === undefined || place.index === undefined) return true;
      return facts.gap(index, place.index) >= 0n && facts.gap(place.index, index) >= 0n;
    };
    for (const [holder, cells] of this.heap.view) {
      if (holder !== target && (excludes(holder, target) || excludes(target, holder))) continue;
      if (cells.some(mayBeHit))
        this.heap.set(
          holder,
          cells.filter((cell) => !mayBeHit(cell)),
        );
    }
    this.note(target, place, value);
  }

  /** Forgets what code that is not followed may have written. */
  clobber(mayWrite: (field: Field, holder: Holder) => boolean): void {
    for (const [holder, cells] of this.heap.view) {
      const kept = cells.filter(({ field }) => isImmutable(field) || !mayWrite(field, holder));
      if (kept.length === 0) this.heap.delete(holder);
      else if (kept.length < cells.length) this.heap.set(holder, kept);
    }
  }

  /** Forgets the unknowns made since the clock showed `since` that nothing older leads to, nor any of `roots`. */
  collect(since: number, roots: Iterable<Term>): void {
    const reached = new Set<Unknown>();
    const add = (term: Term | undefined): void => {
      const base = term === undefined ? undefined : baseOf(term);
      if (base !== undefined && base.id >= since) reached.add(base);
    };
    for (const root of roots) add(root);
    add(this.pending);
    for (const [holder, cells] of this.heap.view) {
      if (!(holder instanceof Unknown) || holder.id < since) for (const { value } of cells) add(value);
    }
    for (const unknown of reached) {
      for (const { value } of this.cellsOf(unknown)) add(value);
      // A condition can still tell about its operands.
      if (unknown.type[0].kind !== "int") unknown.definition?.args.forEach(add);
    }
    const isKept = (term: Term): boolean => {
      const base = baseOf(term);
      return base === undefined || base.id < since || reached.has(base);
    };
    const isDead = (unknown: Unknown): boolean => !isKept(unknown) && unknown.definition?.args.every(isKept) !== true;
    this.heap.retain((holder) => isKept(holder));
    this.facts.forget(isDead);
  }
}
