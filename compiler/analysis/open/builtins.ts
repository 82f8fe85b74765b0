/**
 * Shortcuts to the predefined methods of Ints, Floats, Bools, Strings and Lists.
 *
 * Each such name has a flag, which any write that could hide or replace one of those methods sets. While it is clear,
 * `list[i]` needs only a test of the kind, and the method is called directly and can be inlined.
 */
import { type Field, ofKinds, type Type } from "../../ir/atoms.js";
import type { CoreFunction, Node, StaticObject } from "../../ir/core.js";
import type { Value } from "../../ir/graph.js";
import { type Kind, WRAPPED_KINDS } from "../../ir/kinds.js";
import type { Types } from "../../ir/types.js";
import { forEachNode } from "../../ir/walk.js";
import type { Analysis } from "../analysis.js";
import { Junction } from "../builder.js";
import type { Frame } from "../frame.js";
import { load } from "../heap.js";

/** A write to any other holder cannot change what a plain value of a builtin type finds. */
const AFFECTING: readonly Kind[] = ["list", "builtinType", "mixin"];
/** In core nodes. A bigger method gains too little from a direct call. */
const LARGEST_METHOD = 110;

/** The holder of the flags. */
export const OVERRIDDEN: StaticObject = { kind: "module", name: "overridden", slots: {}, sealed: true };

function isSmall(code: CoreFunction): boolean {
  let size = 0;
  forEachNode(code.body, () => size++);
  return size <= LARGEST_METHOD;
}

export class BuiltinShortcuts {
  private readonly types: Types;

  constructor(private readonly analysis: Analysis) {
    this.types = analysis.types;
  }

  private methods(name: string | undefined): ReadonlyMap<StaticObject, CoreFunction> | undefined {
    return name === undefined ? undefined : this.analysis.program.builtinMethods?.byName.get(name);
  }

  private flag(name: string): Field {
    const { types } = this;
    const field = types.attribute(types.constant(OVERRIDDEN)[0], name);
    types.write(field, types.bool);
    return field;
  }

  /** `name` is undefined if it is only known at run time. */
  noteWrite(frame: Frame, holder: Value, name: string | undefined, ordinal: number | undefined): void {
    const { builder, types } = frame;
    const builtins = this.analysis.program.builtinMethods;
    if (builtins === undefined || (ordinal !== undefined && ordinal >= 0 && ordinal < builtins.epoch)) return;
    const names = name === undefined ? [...builtins.byName.keys()] : builtins.byName.has(name) ? [name] : [];
    if (names.length === 0) return;
    const setFlags = (): Value => {
      const args = [types.value(OVERRIDDEN), types.value(true)];
      for (const each of names) builder.emit({ kind: "store", field: this.flag(each) }, args, types.absent);
      return builder.absent;
    };
    builder.branch(builder.test(holder, ofKinds(holder.type, AFFECTING)), setFlags, () => builder.absent);
  }

  /** Runs the first shortcut that the value's type fits, if the name's flag is clear, and otherwise `slow`. */
  private attempt(
    frame: Frame,
    value: Value,
    name: string,
    shortcuts: [Type, (value: Value) => Value][],
    slow: () => Value,
  ): Value {
    const { builder, types } = frame;
    const possible = shortcuts.filter(([type]) => type.length > 0);
    if (possible.length === 0) return slow();
    const [done, missed] = [new Junction(builder), new Junction(builder)];
    const [overridden, untouched] = builder.split(load(frame, this.flag(name), types.value(OVERRIDDEN)));
    missed.addPath(overridden, builder.absent);
    builder.path = untouched;
    for (const [type, shortcut] of possible) {
      const [fits, other] = builder.split(builder.test(builder.known(value), type));
      builder.path = fits;
      if (fits !== undefined) done.add(shortcut(builder.known(value)));
      builder.path = other;
    }
    missed.add(builder.absent);
    missed.finish();
    done.add(slow());
    return done.finish();
  }

  private plainValues(value: Value, type: StaticObject): Type {
    return ofKinds(
      value.type,
      (type.instances ?? []).filter((kind) => !WRAPPED_KINDS.includes(kind)),
    );
  }

  has(frame: Frame, value: Value, name: string | undefined, slow: () => Value): Value {
    const methods = this.methods(name);
    if (name === undefined || methods === undefined) return slow();
    const answer = (has: boolean) => (): Value => this.types.value(has);
    const shortcuts = [...methods.keys()].map((type): [Type, () => Value] => [
      this.plainValues(value, type),
      answer(true),
    ]);
    // The opposite answer is only worth its code where the kind is known already.
    const own = value.type.length === 1 ? this.analysis.program.builtinTypes.get(value.type[0].kind) : undefined;
    if (own !== undefined && !methods.has(own)) shortcuts.push([this.plainValues(value, own), answer(false)]);
    return this.attempt(frame, value, name, shortcuts, slow);
  }

  invoke(
    frame: Frame,
    node: Node,
    value: Value,
    name: string | undefined,
    args: readonly Value[],
    slow: () => Value,
  ): Value {
    const methods = [...(this.methods(name) ?? [])].filter(
      ([, code]) => code.required === args.length + 1 && code.parameters.length === code.required && isSmall(code),
    );
    const shortcuts = methods.map(([type, code]): [Type, (receiver: Value) => Value] => [
      this.plainValues(value, type),
      (receiver) => frame.run(node, code, [receiver, ...args]),
    ]);
    return name === undefined ? slow() : this.attempt(frame, value, name, shortcuts, slow);
  }
}
