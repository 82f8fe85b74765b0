/** Makes atoms, and joins types and the contents of atoms. See `atoms.ts` for the idea. */
import type { RuntimeType } from "../runtime-image.js";
import { Atom, type Cell, type Family, Field, NEVER, type Type } from "./atoms.js";
import { type Constant, type CoreFunction, isStatic, type StaticObject } from "./core.js";
import { Value } from "./graph.js";
import { HOLDER_KINDS, type Kind, KINDS } from "./kinds.js";

/** The name under which a list's items are kept among its slots. */
export const ITEMS = "items";

const SINGLE_VALUES: Partial<Record<Kind, Constant>> = { absent: null, false: false, true: true };

export class Types {
  readonly absent: Type;
  readonly int: Type;
  readonly float: Type;
  readonly string: Type;
  readonly bytes: Type;
  readonly bool: Type;
  /** One atom for each kind. Only in the open mode do these stand for all values. */
  readonly any: Type;
  private readonly byKind = new Map<Kind, Atom>();
  private readonly constants = new Map<Constant | symbol, Type>();
  private readonly values = new Map<Type, Value>();
  private readonly negativeZero = Symbol("-0");
  private readonly merges: [Atom, Atom][] = [];
  private merging = false;
  private nextId = 0;

  /** In the open mode each kind is one family, with one atom besides its constants. */
  constructor(readonly open: boolean) {
    for (const kind of KINDS) {
      const family = this.newFamily(kind, kind);
      family.general = new Atom(this.nextId++, family, SINGLE_VALUES[kind]);
      family.general.reflective = HOLDER_KINDS.includes(kind);
      this.byKind.set(kind, family.general);
    }
    this.any = [...this.byKind.values()];
    this.absent = this.ofKinds(["absent"]);
    this.int = this.ofKinds(["int"]);
    this.float = this.ofKinds(["float"]);
    this.string = this.ofKinds(["string"]);
    this.bytes = this.ofKinds(["bytes"]);
    this.bool = this.ofKinds(["false", "true"]);
  }

  /** Atoms made from now on have this id or a higher one. */
  get clock(): number {
    return this.nextId;
  }

  newFamily(kind: Kind, name: string, code?: CoreFunction): Family {
    return { id: this.nextId++, kind, name, code };
  }

  newAtom(family: Family): Atom {
    return new Atom(this.nextId++, family);
  }

  general(kind: Kind): Atom {
    return this.byKind.get(kind) as Atom;
  }

  ofKinds(kinds: readonly Kind[]): Type {
    return this.any.filter((atom) => kinds.includes(atom.kind));
  }

  ofRuntimeType(type: RuntimeType | "void" | "never"): Type {
    switch (type) {
      case "int":
      case "i32":
        return this.int;
      case "float":
      case "bool":
      case "string":
      case "bytes":
        return this[type];
      case "value":
        return this.any;
      case "ref":
        return this.any.filter((atom) => atom.kind !== "int" && atom.kind !== "float");
      case "void":
        return this.absent;
      case "never":
        return NEVER;
    }
  }

  constant(value: Constant): Type {
    const key = Object.is(value, -0) ? this.negativeZero : value;
    const known = this.constants.get(key);
    if (known !== undefined) return known;
    const type = [this.newConstant(value)];
    this.constants.set(key, type);
    // Only now, because the slots of static objects can lead back to them.
    if (isStatic(value) && !this.open) {
      for (const [name, held] of Object.entries(value.slots)) this.write(this.slot(type[0], name), this.constant(held));
    }
    return type;
  }

  /** The one SSA value of a constant, which all procedures share. */
  value(constant: Constant): Value {
    const type = this.constant(constant);
    let value = this.values.get(type);
    if (value === undefined) this.values.set(type, (value = new Value({ kind: "constant" }, [], type)));
    return value;
  }

  private newConstant(value: Constant): Atom {
    if (value === null) return this.general("absent");
    if (typeof value === "boolean") return this.general(value ? "true" : "false");
    if (isStatic(value)) return this.newStatic(value);
    const kind = typeof value === "bigint" ? "int" : typeof value === "number" ? "float" : "string";
    return new Atom(this.nextId++, this.general(kind).family, value);
  }

  private newStatic(object: StaticObject): Atom {
    const family = this.open ? this.general(object.kind).family : this.newFamily(object.kind, object.name, object.code);
    return new Atom(this.nextId++, family, object);
  }

  /** Forgets constants, so that code is not analysed again for each of them. */
  widen(type: Type): Type {
    let wide = type;
    for (const atom of type) {
      if (atom.constant === undefined || atom.family.general === undefined) continue;
      wide = this.join(wide, typeof atom.constant === "boolean" ? this.bool : [atom.family.general]);
    }
    return wide;
  }

  /** Gives `left` itself if it already covers `right`, or does once their atoms are merged. */
  join(left: Type, right: Type): Type {
    if (left === right || right.length === 0) return left;
    if (left.length === 0) return right;
    const joined: Atom[] = [];
    let grown = false;
    let at = 0;
    for (const atom of right) {
      while (at < left.length && left[at].family.id < atom.family.id) joined.push(left[at++]);
      const known = at < left.length && left[at].family === atom.family ? left[at++] : undefined;
      const both = known === undefined ? atom : this.joinAtoms(known, atom);
      grown ||= both !== known;
      joined.push(both);
    }
    this.finishMerges();
    return grown ? joined.concat(left.slice(at)) : left;
  }

  private joinAtoms(known: Atom, other: Atom): Atom {
    if (known.root === other.root) return known;
    if (known.family.general !== undefined) return known.family.general;
    this.merges.push([known, other]);
    return known;
  }

  grow(cell: Cell, type: Type): void {
    // Joining can merge atoms, and that can grow this very cell.
    for (;;) {
      const before = cell.type;
      const after = this.join(before, type);
      if (after === before) return;
      if (cell.type !== before) continue;
      cell.type = after;
      cell.notify();
      return;
    }
  }

  slot(atom: Atom, name: string): Field {
    const { slots } = atom.root;
    let field = slots.get(name);
    if (field === undefined) slots.set(name, (field = new Field(atom, name === ITEMS ? "items" : "slot", name, true)));
    return field;
  }

  attribute(atom: Atom, name: string, initialized = false): Field {
    const { attributes, unnamed, outline } = atom.root;
    let field = attributes.get(name);
    if (field === undefined) {
      attributes.set(name, (field = new Field(atom, "attribute", name, initialized)));
      field.type = field.assigned = unnamed;
      outline.notify();
    }
    return field;
  }

  /** Records a write at an unknown time. */
  write(target: Field, type: Type): void {
    this.holdingMerges(() => {
      const field = target.root;
      const assigned = this.join(field.assigned, type);
      if (assigned === field.assigned) return;
      field.assigned = assigned;
      field.type = this.join(field.type, type);
      field.notify();
    });
  }

  writeUnnamed(target: Atom, type: Type): void {
    this.holdingMerges(() => {
      const atom = target.root;
      const unnamed = this.join(atom.unnamed, type);
      if (unnamed !== atom.unnamed) atom.outline.notify();
      atom.unnamed = unnamed;
      for (const field of atom.attributes.values()) this.write(field, unnamed);
    });
  }

  /** Runs `update` while no atom or field is merged away under it. */
  holdingMerges(update: () => void): void {
    const { merging } = this;
    this.merging = true;
    update();
    this.merging = merging;
    this.finishMerges();
  }

  private finishMerges(): void {
    if (this.merging) return;
    this.merging = true;
    for (let pair = this.merges.pop(); pair !== undefined; pair = this.merges.pop()) {
      const [first, second] = [pair[0].root, pair[1].root];
      // The older atom survives, so that the keys of specialisations made for it stay valid.
      if (first.id < second.id) this.merge(first, second);
      else if (first !== second) this.merge(second, first);
    }
    this.merging = false;
  }

  private merge(kept: Atom, dropped: Atom): void {
    for (const name of kept.attributes.keys()) this.attribute(dropped, name);
    for (const [name, field] of dropped.attributes) this.mergeFields(this.attribute(kept, name), field);
    for (const [name, field] of dropped.slots) this.mergeFields(this.slot(kept, name), field);
    dropped.forwardTo(kept);
    kept.reflective ||= dropped.reflective;
    dropped.outline.notify();
    this.writeUnnamed(kept, dropped.unnamed);
  }

  private mergeFields(kept: Field, dropped: Field): void {
    const loses = (field: Field, other: Field): boolean => field.initialized && !other.initialized;
    if (loses(dropped, kept) || this.join(dropped.assigned, kept.assigned) !== dropped.assigned) dropped.notify();
    if (loses(kept, dropped)) kept.notify();
    kept.initialized &&= dropped.initialized;
    this.write(kept, dropped.assigned);
    kept.type = this.join(kept.type, dropped.type);
    for (const reader of dropped.readers) kept.readers.add(reader);
    dropped.forwardTo(kept);
  }
}
