/** The closed mode's model: the whole program is known, so every value is one of a known set of atoms. */
import { type Atom, constantOf, type Field, NEVER, ofKinds, restrict, type Type } from "../../ir/atoms.js";
import type { Constant, CoreFunction, Global, Node, NodeOf, Ordinal, StaticObject } from "../../ir/core.js";
import { give, invoke, newFunction, read, variable } from "../../ir/build.js";
import type { Value } from "../../ir/graph.js";
import { HOLDER_KINDS, INCLUDING_KINDS, type Kind } from "../../ir/kinds.js";
import type { Types } from "../../ir/types.js";
import type { Analysis } from "../analysis.js";
import { callFunction } from "../calls.js";
import type { Frame } from "../frame.js";
import { load, make, readSlot } from "../heap.js";
import { ensure } from "../instance.js";
import { literalName } from "../intrinsics.js";
import type { Model } from "../model.js";
import { include, readOwn, reflect, withMixins, writeOwn } from "./attributes.js";
import { passing } from "./isa.js";
import { failures, hasAttribute, lookUp } from "./lookup.js";

const LONGEST_SWITCH = 12;

export class ClosedModel implements Model {
  readonly own = readOwn;
  readonly setOwn = writeOwn;
  readonly include = include;
  readonly passing = passing;
  private readonly types: Types;
  private readonly restAtoms = new Map<string, Atom>();
  private readonly dispatchers = new Map<string, CoreFunction>();
  private readonly declarations = new Map<Node, Atom>();

  constructor(private readonly analysis: Analysis) {
    this.types = analysis.types;
  }

  constant(constant: Constant): Value {
    return this.types.value(constant);
  }

  skipsWrite(): boolean {
    return false;
  }

  atom({ instance }: Frame, node: Node, kind: Kind, discriminator?: Atom): Atom {
    const { types, analysis } = this;
    if (kind === "case" || INCLUDING_KINDS.includes(kind)) {
      const name = node.kind === "make" && node.slots.name.kind === "constant" ? node.slots.name.value : kind;
      return ensure(this.declarations, node, () =>
        types.newAtom(types.newFamily(kind, typeof name === "string" ? name : kind)),
      );
    }
    const code = node.kind === "closure" ? node.code : undefined;
    const family = analysis.family(kind, discriminator?.family, discriminator?.family.name ?? kind, code);
    const made = ensure(instance.atoms, node, () => new Map());
    return ensure(made, family, () => {
      const atom = types.newAtom(family);
      if (kind === "object") for (const name of instance.initializes) types.attribute(atom, name, true);
      return atom;
    });
  }

  /** Calls that pass only primitives of the same kinds share a list, so that `format` is not compiled for each. */
  restAtom(frame: Frame, node: Node, code: CoreFunction, rest: readonly Value[]): Atom {
    const { types, analysis } = this;
    const families = new Set(rest.flatMap(({ type }) => types.widen(type).map(({ family }) => family)));
    if (!code.library || [...families].some(({ general }) => general === undefined))
      return this.atom(frame, node, "list");
    const key = `${code.name} ${[...families]
      .map(({ id }) => id)
      .sort()
      .join()}`;
    return ensure(this.restAtoms, key, () => types.newAtom(analysis.family("list", undefined, "list")));
  }

  slot(atom: Atom, name: string): Field {
    return this.types.slot(atom, name);
  }

  fill(field: Field, type: Type): void {
    this.types.write(field, type);
  }

  closure(frame: Frame, node: Node, code: CoreFunction, captures: Value[]): Value {
    const names = ["code", ...captures.map((_, at) => String(at))];
    return make(frame, node, "function", names, [this.types.value(code.description), ...captures]);
  }

  capture(frame: Frame, index: number): Value {
    return load(frame, this.types.slot(frame.closure.type[0], String(index)), frame.closure);
  }

  readGlobal(frame: Frame, { holder, name }: Global): Value {
    return readOwn(frame, this.types.value(holder), this.types.value(name));
  }

  writeGlobal(frame: Frame, { holder, name }: Global, value: Value, ordinal: Ordinal | undefined): void {
    writeOwn(frame, this.types.value(holder), this.types.value(name), value, ordinal);
  }

  reflect(frame: Frame, holder: Value): void {
    for (const atom of holder.type) reflect(frame, atom);
  }

  mixins(frame: Frame, holder: Value): Type {
    const mixins = holder.type.flatMap((atom) => withMixins(frame, atom)).filter(({ kind }) => kind === "mixin");
    return mixins.reduce((type, mixin) => this.types.join(type, [mixin]), NEVER);
  }

  isCase({ builder }: Frame, value: Value, name: string): Value {
    const named = (found: Atom): boolean => constantOf(this.types.slot(found, "name").type) === name;
    return builder.test(value, this.withCase(value, named));
  }

  isOneOf({ builder }: Frame, value: Value, cases: readonly StaticObject[]): Value {
    const listed = (found: Atom): boolean => cases.some((candidate) => candidate === found.constant);
    return builder.test(value, this.withCase(value, listed));
  }

  private withCase({ type }: Value, accepts: (found: Atom) => boolean): Type {
    return type.filter((atom) => atom.kind === "enum" && accepts(this.types.slot(atom, "case").type[0]));
  }

  has(frame: Frame, _node: Node, value: Value, name: Value): Value {
    return hasAttribute(frame, value, name);
  }

  attribute(frame: Frame, node: Node, value: Value, name: Value): Value {
    return lookUp(frame, value, name, {
      ...failures(frame, node, name),
      plain: (found) => found,
      bound: (callee, receiver) => make(frame, node, "bound", ["function", "receiver"], [callee, receiver]),
    });
  }

  invoke(frame: Frame, node: NodeOf<"invoke">, value: Value, name: Value, args: Value[]): Value {
    const dispatcher = this.dispatcher(frame, value, name, args.length);
    if (dispatcher !== undefined) return frame.run(node, dispatcher, [value, ...args]);
    return lookUp(frame, value, name, {
      ...failures(frame, node.method, name),
      plain: (callee) => this.call(frame, node, callee, args),
      bound: (callee, receiver) => this.call(frame, node, callee, [receiver, ...args]),
    });
  }

  /** A function that holds the switch of a call on very many families, which would otherwise be repeated at each call. */
  private dispatcher({ instance }: Frame, { type }: Value, name: Value, count: number): CoreFunction | undefined {
    const literal = literalName(name);
    const holders = type.length > LONGEST_SWITCH ? ofKinds(type, HOLDER_KINDS) : [];
    if (literal === undefined || holders.length <= LONGEST_SWITCH || this.analysis.specializer.isSingle(instance.code))
      return undefined;
    return ensure(this.dispatchers, `${holders[0].family.id} ${count} ${literal}`, () => {
      const parameters = Array.from({ length: count + 1 }, (_, at) => variable(`argument${at}`));
      const [receiver, ...args] = parameters.map(read);
      const code = newFunction({ name: `<any>.${literal}`, parameters });
      code.body = give(invoke(receiver, literal, args));
      this.analysis.specializer.keepSingle(code);
      return code;
    });
  }

  call(frame: Frame, node: Node, value: Value, args: Value[]): Value {
    const functions = ofKinds(value.type, ["function", "bound"]);
    const groups = [...functions.map((atom) => [atom]), restrict(value.type, functions, false)];
    return frame.builder.dispatch(value, groups, (callee) => {
      const [{ kind, family }] = callee.type;
      if (family.code !== undefined) return callFunction(frame, node, family.code, args, callee);
      if (kind !== "bound") return frame.run(node, frame.hooks.callObject(args.length), [callee, ...args]);
      return this.call(frame, node, readSlot(frame, callee, "function"), [
        readSlot(frame, callee, "receiver"),
        ...args,
      ]);
    });
  }

  enter(frame: Frame, node: Node, value: Value, args: Value[]): Value {
    const fitting = value.type.filter(({ family }) => family.code?.parameters.length === args.length);
    return frame.builder.dispatchEach(value, fitting, (callee) =>
      frame.run(node, callee.type[0].family.code as CoreFunction, args, callee),
    );
  }
}
