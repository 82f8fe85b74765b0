/**
 * The parts that inferred types are made of.
 *
 * A *family* is a set of values that code can tell from all others at run time: the Ints, the Lists, the objects of
 * one struct, the values of one enum case, the closures of one lambda. An *atom* is some of a family's values, such as
 * the Lists made at one place, with what is known of their contents. A *type* has at most one atom of each family:
 * when two meet, they are merged for good. So testing a value's family also tells its atom, and every atom can have a
 * memory layout of its own.
 */
import type { Constant, CoreFunction, Node, Ordinal } from "./core.js";
import type { Kind } from "./kinds.js";

export interface Family {
  readonly id: number;
  readonly kind: Kind;
  readonly name: string;
  /** For a family of functions, what they run. */
  readonly code?: CoreFunction;
  /** The atom of all its values, for a family whose other atoms are single constants. */
  general?: Atom;
}

/** Sorted by family. The empty type is that of an expression that never gives a value. */
export type Type = readonly Atom[];

export const NEVER: Type = [];

/** Something that was worked out from a cell, and must be worked out again when the cell changes. */
export interface Reader {
  invalidate(): void;
}

/** A type that only grows. */
export class Cell {
  type: Type = NEVER;
  readonly readers = new Set<Reader>();

  notify(): void {
    for (const reader of this.readers) reader.invalidate();
  }
}

/** An attribute, a slot or the items of an atom. Its `type` covers all that it ever holds, and so decides its storage. */
export class Field extends Cell {
  /** What is written at unknown times. */
  assigned: Type = NEVER;
  /** What is written at known times. Such a write hides the ones before it from the code that runs after it. */
  definitions: Map<Ordinal, Type> | undefined;
  private mergedInto: Field | undefined;

  constructor(
    private readonly holder: Atom,
    readonly role: "attribute" | "slot" | "items",
    readonly name: string,
    /** Whether it is written before anything can read it. */
    public initialized: boolean,
  ) {
    super();
  }

  get root(): Field {
    if (this.mergedInto === undefined) return this;
    return (this.mergedInto = this.mergedInto.root);
  }

  get owner(): Atom {
    return this.holder.root;
  }

  forwardTo(field: Field): void {
    this.mergedInto = field;
  }
}

export interface Inclusion {
  mixins: Type;
  /** Missing when it is not known whether or when the inclusion happens. */
  ordinal: Ordinal | undefined;
}

/** After a merge only the root's contents count. */
export class Atom {
  readonly attributes = new Map<string, Field>();
  /** The slots, and a list's items. */
  readonly slots = new Map<string, Field>();
  /** In the order in which they run. */
  inclusions: Map<Node, Inclusion> | undefined;
  /** What is written under names that are only known at run time. */
  unnamed: Type = NEVER;
  /** Whether the attributes are kept where the runtime can look them up by name. */
  reflective = false;
  /** Notified when the atom gains an attribute, an inclusion or an unnamed write. */
  readonly outline = new Cell();
  private mergedInto: Atom | undefined;

  constructor(
    readonly id: number,
    readonly family: Family,
    /** Set if the atom is this one value. */
    readonly constant?: Constant,
  ) {}

  get kind(): Kind {
    return this.family.kind;
  }

  get root(): Atom {
    if (this.mergedInto === undefined) return this;
    return (this.mergedInto = this.mergedInto.root);
  }

  forwardTo(atom: Atom): void {
    this.mergedInto = atom;
  }
}

/** Whether a field is kept where the runtime finds it by name. The runtime can then write it without saying so. */
export function isLookedUp({ root }: Field): boolean {
  return root.role === "attribute" && root.owner.reflective;
}

/** The one value of a type, or undefined if it has none or several. */
export function constantOf(type: Type): Constant | undefined {
  return type.length === 1 ? type[0].constant : undefined;
}

export function hasFamily(type: Type, family: Family): boolean {
  return type.some((atom) => atom.family === family);
}

/** The atoms of `type` whose families are, or with `wanted` false are not, among those of `other`. */
export function restrict(type: Type, other: Type, wanted = true): Type {
  const kept: Atom[] = [];
  let at = 0;
  for (const atom of type) {
    while (at < other.length && other[at].family.id < atom.family.id) at++;
    if ((at < other.length && other[at].family === atom.family) === wanted) kept.push(atom);
  }
  return kept.length === type.length ? type : kept;
}

export function ofKinds(type: Type, kinds: readonly Kind[]): Type {
  return type.filter((atom) => kinds.includes(atom.kind));
}

/** Whether every value of `inner` is one of `outer`, without any merging. */
export function covers(outer: Type, inner: Type): boolean {
  let at = 0;
  for (const atom of inner) {
    while (at < outer.length && outer[at].family.id < atom.family.id) at++;
    const other = outer.at(at);
    if (other?.family !== atom.family) return false;
    if (other.root !== atom.root && other !== atom.family.general) return false;
  }
  return true;
}
