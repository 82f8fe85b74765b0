import type { Atom, Field, Type } from "../ir/atoms.js";
import type { Constant, CoreFunction, Global, Node, NodeOf, Ordinal, StaticObject } from "../ir/core.js";
import type { Value } from "../ir/graph.js";
import type { Kind } from "../ir/kinds.js";
import type { Frame } from "./frame.js";

/** What the interpreter does differently in the two modes. Operands have been evaluated. */
export interface Model {
  constant(constant: Constant): Value;
  /** Whether a write of this value under this name can be left out, because nothing would read it. */
  skipsWrite(frame: Frame, name: string, value: Node): boolean;
  /** The atom of what the node makes. `discriminator` is the atom in its discriminating slot, if it has one. */
  atom(frame: Frame, node: Node, kind: Kind, discriminator?: Atom): Atom;
  /** The atom of the list that carries the rest of a call's arguments to a variadic function. */
  restAtom(frame: Frame, node: Node, code: CoreFunction, rest: readonly Value[]): Atom;
  /** The field that holds a slot, or the items, of an atom. */
  slot(atom: Atom, name: string): Field;
  /** Notes that a value of this type is put in a slot or among the items. */
  fill(field: Field, type: Type): void;
  closure(frame: Frame, node: Node, code: CoreFunction, captures: Value[]): Value;
  capture(frame: Frame, index: number): Value;
  readGlobal(frame: Frame, global: Global): Value;
  writeGlobal(frame: Frame, global: Global, value: Value, ordinal: Ordinal | undefined): void;
  own(frame: Frame, holder: Value, name: Value): Value;
  setOwn(frame: Frame, holder: Value, name: Value, value: Value, ordinal: Ordinal | undefined): void;
  include(frame: Frame, node: NodeOf<"include">, holder: Value, mixin: Value): void;
  reflect(frame: Frame, holder: Value, names: boolean): void;
  /** The mixins that a reflected holder can include. */
  mixins(frame: Frame, holder: Value): Type;
  isCase(frame: Frame, value: Value, name: string): Value;
  isOneOf(frame: Frame, value: Value, cases: readonly StaticObject[]): Value;
  /** The atoms of the value's type that pass the check, or undefined if that takes a look at run time. */
  passing(frame: Frame, value: Type, check: Type): Type | undefined;
  has(frame: Frame, node: Node, value: Value, name: Value): Value;
  attribute(frame: Frame, node: Node, value: Value, name: Value): Value;
  invoke(frame: Frame, node: NodeOf<"invoke">, value: Value, name: Value, args: Value[]): Value;
  call(frame: Frame, node: Node, callee: Value, args: Value[]): Value;
  enter(frame: Frame, node: Node, callee: Value, args: Value[]): Value;
  /** Runs at the start of each function and of each round of a loop, one of which any long run keeps passing. */
  checkpoint?(frame: Frame, place: "function" | "loop"): void;
}
