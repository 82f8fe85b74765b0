/**
 * The open mode's model: any holder can have any attribute, and any function value can be called with anything.
 * Types are built at run time, and every place that reads or writes an attribute has a cache.
 */
import { type Atom, Cell, constantOf, type Field, ofKinds, type Type } from "../../ir/atoms.js";
import {
  type Constant,
  type CoreFunction,
  type Global,
  isStatic,
  type Node,
  type NodeOf,
  type Ordinal,
  type StaticObject,
} from "../../ir/core.js";
import { Value } from "../../ir/graph.js";
import { type Kind, KINDS, SLOTS } from "../../ir/kinds.js";
import { ITEMS, type Types } from "../../ir/types.js";
import type { Analysis } from "../analysis.js";
import { Junction } from "../builder.js";
import type { Frame } from "../frame.js";
import { load, readSlot } from "../heap.js";
import { ensure } from "../instance.js";
import { callPrimitive, callRuntime, internedName, literalName } from "../intrinsics.js";
import type { Model } from "../model.js";
import { BuiltinShortcuts } from "./builtins.js";

export class OpenModel implements Model {
  private readonly types: Types;
  private readonly shortcuts: BuiltinShortcuts;
  private readonly closures = new Map<CoreFunction, Atom>();
  /** The names that reachable code looks up. A library function under any other name is not compiled. */
  private wanted: Set<string> | "all" = new Set();
  private readonly wantedChange = new Cell();

  constructor(private readonly analysis: Analysis) {
    this.shortcuts = new BuiltinShortcuts(analysis);
    const types = (this.types = analysis.types);
    for (const kind of KINDS) {
      for (const [name, kinds] of Object.entries(SLOTS[kind] ?? {})) {
        types.write(types.slot(types.general(kind), name), kinds === undefined ? types.any : types.ofKinds(kinds));
      }
    }
    types.write(types.slot(types.general("list"), ITEMS), types.any);
  }

  constant(constant: Constant): Value {
    if (isStatic(constant) && constant.code !== undefined) this.expose(constant.code);
    return this.types.value(constant);
  }

  /** Notes that the function exists as a value. */
  protected expose(code: CoreFunction): void {
    this.compileForTable(code);
  }

  compileForTable(code: CoreFunction): void {
    const { analysis, types } = this;
    if (analysis.indirect.has(code)) return;
    const instance = analysis.newInstance(code, undefined);
    instance.procedure.indirect = true;
    instance.epoch = 0;
    instance.parameters.fill(types.any).splice(0, 1, types.ofKinds(["function"]));
    analysis.indirect.set(code, instance.procedure);
  }

  skipsWrite(frame: Frame, name: string, value: Node): boolean {
    if (value.kind !== "constant" || !isStatic(value.value) || value.value.code?.library !== true) return false;
    frame.watch(this.wantedChange);
    return this.wanted !== "all" && !this.wanted.has(name);
  }

  private want(name: string | undefined): void {
    if (this.wanted === "all" || (name !== undefined && this.wanted.has(name))) return;
    this.wanted = name === undefined ? "all" : this.wanted.add(name);
    this.wantedChange.notify();
  }

  /** The arguments that name an attribute to the runtime: the name, and a cache if the name never changes. */
  private key(frame: Frame, name: Value): [Value, Value] {
    const { types } = this;
    const cache = literalName(name) === undefined ? types.value(0n) : new Value({ kind: "cache" }, [], types.int);
    return [internedName(frame, name), cache];
  }

  private readKey(frame: Frame, name: Value): [Value, Value] {
    this.want(literalName(name));
    return this.key(frame, name);
  }

  atom(_frame: Frame, _node: Node, kind: Kind): Atom {
    return this.types.general(kind);
  }

  restAtom(): Atom {
    return this.types.general("list");
  }

  slot(atom: Atom, name: string): Field {
    return this.types.slot(this.types.general(atom.kind), name);
  }

  fill(): void {
    // Every slot already holds all that its kind allows.
  }

  /** Only a function's own code looks at its captures, so each function can have a layout of its own. */
  private closureAtom(code: CoreFunction): Atom {
    const { types } = this;
    return ensure(this.closures, code, () => {
      const atom = types.newAtom(types.newFamily("function", code.name, code));
      atom.reflective = true;
      types.write(types.slot(atom, "code"), types.ofKinds(["internal"]));
      for (let at = 0; at < code.captureCount; at++) types.write(types.slot(atom, String(at)), types.any);
      return atom;
    });
  }

  closure({ builder }: Frame, _node: Node, code: CoreFunction, captures: Value[]): Value {
    const { types } = this;
    const atom = this.closureAtom(code);
    this.expose(code);
    const args = [types.value(code.description), ...captures];
    return builder.emit({ kind: "new", atom, fields: [...atom.slots.values()] }, args, types.ofKinds(["function"]));
  }

  capture(frame: Frame, index: number): Value {
    return load(frame, this.types.slot(this.closureAtom(frame.instance.code), String(index)), frame.closure);
  }

  private globalField({ holder, name }: Global): Field {
    const { types } = this;
    const field = types.attribute(types.constant(holder)[0], name);
    types.write(field, types.any);
    return field;
  }

  readGlobal(frame: Frame, global: Global): Value {
    const holder = this.types.value(global.holder);
    if (global.holder.sealed !== true) return this.own(frame, holder, this.types.value(global.name));
    this.want(global.name);
    return load(frame, this.globalField(global), holder);
  }

  writeGlobal(frame: Frame, global: Global, value: Value, ordinal: Ordinal | undefined): void {
    const { types } = this;
    const holder = types.value(global.holder);
    if (global.holder.sealed !== true) this.setOwn(frame, holder, types.value(global.name), value, ordinal);
    else frame.builder.emit({ kind: "store", field: this.globalField(global) }, [holder, value], types.absent);
  }

  /** Tries the cache if `applies` holds, and otherwise or on a miss does `slow`. */
  private cached(frame: Frame, applies: Value, holder: Value, cache: Value, slow: () => Value): Value {
    const { builder, types } = frame;
    if (cache.operation.kind !== "cache") return slow();
    const [done, missed] = [new Junction(builder), new Junction(builder)];
    const [hopeful, hopeless] = builder.split(applies);
    missed.addPath(hopeless, builder.absent);
    builder.path = hopeful;
    const found = callPrimitive(frame, "cachedOwn", [holder, cache]);
    const [miss, hit] = builder.split(builder.test(found, types.absent));
    done.addPath(hit, found);
    missed.addPath(miss, builder.absent);
    missed.finish();
    done.add(slow());
    return done.finish();
  }

  own(frame: Frame, holder: Value, name: Value): Value {
    const key = this.readKey(frame, name);
    return this.cached(frame, this.types.value(true), holder, key[1], () =>
      callRuntime(frame, "getOwn", [holder, ...key]),
    );
  }

  setOwn(frame: Frame, holder: Value, name: Value, value: Value, ordinal?: Ordinal): void {
    const { builder, types } = frame;
    const [interned, cache] = this.key(frame, name);
    this.shortcuts.noteWrite(frame, holder, literalName(name), ordinal);
    const slow = (): Value => callRuntime(frame, "setOwn", [holder, interned, value, cache]);
    if (ordinal !== undefined || cache.operation.kind !== "cache") return void slow();
    const stored = builder.emit({ kind: "primitive", name: "storeCached" }, [holder, cache, value], types.bool);
    builder.branch(stored, () => builder.absent, slow);
  }

  include(frame: Frame, _node: NodeOf<"include">, holder: Value, mixin: Value): void {
    callRuntime(frame, "include", [holder, mixin]);
  }

  reflect(_frame: Frame, _holder: Value, names: boolean): void {
    if (names) this.want(undefined);
  }

  mixins(): Type {
    return this.types.ofKinds(["mixin"]);
  }

  isCase(frame: Frame, value: Value, name: string): Value {
    return callPrimitive(frame, "same", [
      readSlot(frame, readSlot(frame, value, "case"), "name"),
      this.types.value(name),
    ]);
  }

  isOneOf(frame: Frame, value: Value, cases: readonly StaticObject[]): Value {
    const { builder, types } = frame;
    const among = (actual: Value, [first, ...others]: readonly StaticObject[]): Value => {
      const same = callPrimitive(frame, "same", [actual, types.value(first)]);
      if (others.length === 0) return same;
      return builder.branch(
        same,
        () => types.value(true),
        () => among(actual, others),
      );
    };
    return builder.branch(
      builder.test(value, types.ofKinds(["enum"])),
      () => among(readSlot(frame, builder.known(value), "case"), cases),
      () => types.value(false),
    );
  }

  passing(_frame: Frame, value: Type, check: Type): Type | undefined {
    const type = constantOf(check);
    return isStatic(type) && type.instances !== undefined ? ofKinds(value, type.instances) : undefined;
  }

  has(frame: Frame, node: Node, value: Value, name: Value): Value {
    const key = this.readKey(frame, name);
    return this.shortcuts.has(frame, value, literalName(name), () =>
      frame.run(node, frame.hooks.hasAttribute, [value, ...key]),
    );
  }

  attribute(frame: Frame, node: Node, value: Value, name: Value): Value {
    return this.readAttribute(frame, node, value, this.readKey(frame, name));
  }

  private readAttribute(frame: Frame, node: Node, value: Value, key: [Value, Value]): Value {
    const isObject = frame.builder.test(value, this.types.ofKinds(["object"]));
    return this.cached(frame, isObject, value, key[1], () =>
      frame.run(node, frame.hooks.readAttribute, [value, ...key]),
    );
  }

  invoke(frame: Frame, node: NodeOf<"invoke">, value: Value, name: Value, args: Value[]): Value {
    const { builder, types, hooks } = frame;
    const key = this.readKey(frame, name);
    return this.shortcuts.invoke(frame, node, value, literalName(name), args, () => {
      const arity = types.value(BigInt(args.length + 1));
      const method = callRuntime(frame, "findMethod", [value, ...key, arity], types.ofKinds(["absent", "function"]));
      return builder.branch(
        builder.test(method, types.ofKinds(["function"])),
        () => this.enter(frame, node, method, [value, ...args]),
        () => {
          const callee = frame.run(node.method, hooks.readAttribute, [value, ...key]);
          return frame.run(node, hooks.callAnything(args.length), [callee, ...args]);
        },
      );
    });
  }

  call(frame: Frame, node: Node, callee: Value, args: Value[]): Value {
    const { builder, types, hooks } = frame;
    const fits = builder.branch(
      builder.test(callee, types.ofKinds(["function"])),
      () => {
        const arity = callPrimitive(frame, "exactArity", [callee]);
        return callPrimitive(frame, "intEqual", [arity, types.value(BigInt(args.length))]);
      },
      () => types.value(false),
    );
    return builder.branch(
      fits,
      () => this.enter(frame, node, callee, args),
      () => frame.run(node, hooks.callAnything(args.length), [callee, ...args]),
    );
  }

  enter(frame: Frame, node: Node, callee: Value, args: Value[]): Value {
    const { any } = this.types;
    return frame.afterCall(node, frame.builder.append({ kind: "callIndirect" }, [callee, ...args], any), any);
  }
}
