/** Calls of primitives and of the runtime. */
import { ofKinds, restrict, type Type } from "../ir/atoms.js";
import { foldPrimitive } from "../ir/fold.js";
import type { Value } from "../ir/graph.js";
import type { Kind } from "../ir/kinds.js";
import { type PrimitiveName, PRIMITIVES } from "../ir/primitives.js";
import type { RuntimeType } from "../runtime-image.js";
import { NOTHING } from "./builder.js";
import type { Frame } from "./frame.js";
import { readSlot } from "./heap.js";

const WRAPPERS: Partial<Record<RuntimeType, Kind>> = {
  int: "wrappedInt",
  float: "wrappedFloat",
  bool: "wrappedBool",
  string: "wrappedString",
};

/** The plain value of an argument that the library has made sure is of this type, perhaps with attributes. */
export function coerce(frame: Frame, argument: Value, wanted: RuntimeType): Value {
  const { builder, types } = frame;
  if (wanted === "ref" || wanted === "value") return argument;
  const value = builder.known(argument);
  const type = types.ofRuntimeType(wanted);
  const wrapper = WRAPPERS[wanted];
  const wrapped = ofKinds(value.type, wrapper === undefined ? [] : [wrapper]);
  if (wrapped.length === 0) return builder.assume(value, type);
  return builder.dispatch(value, [restrict(value.type, type), wrapped], (member, group) =>
    group === 0 ? member : builder.assume(readSlot(frame, member, "plain"), type),
  );
}

export function callPrimitive(frame: Frame, name: PrimitiveName, values: readonly Value[]): Value {
  const { builder, types } = frame;
  const { parameters, result } = PRIMITIVES[name];
  // A full test of the type says more to the analysis, which matters more than its cost where types are inferred.
  const exact = !types.open || values.at(0)?.type.length === 1;
  if (name === "isQuickInt" && exact) return builder.test(values[0], types.int);
  if (name === "quickInt" && exact) return builder.assume(values[0], types.int);
  const args = values.map((value, at) => coerce(frame, value, parameters[at]));
  if (builder.path === undefined) return NOTHING;
  const folded = foldPrimitive(
    name,
    args.map(({ type }) => type),
  );
  if (folded !== undefined) return types.value(folded);
  if (name === "mayContain") return types.value(true);
  return builder.emit({ kind: "primitive", name }, args, types.ofRuntimeType(result));
}

/** `result` is needed for a function that gives a boxed value or an address, whose type its signature cannot tell. */
export function callRuntime(
  frame: Frame,
  name: string,
  values: readonly Value[],
  result?: Type,
  reenters = false,
): Value {
  const signature = frame.analysis.runtime[name];
  if (reenters) frame.analysis.feedExports(frame.epoch);
  const args = values.map((value, at) => coerce(frame, value, signature.parameters[at]));
  return frame.builder.emit(
    { kind: "runtime", name, signature, reenters },
    args,
    result ?? frame.types.ofRuntimeType(signature.result),
  );
}

/** A name as the runtime wants it: the one String with its text. */
export function internedName(frame: Frame, name: Value): Value {
  return name.operation.kind === "constant" ? name : callRuntime(frame, "intern", [name]);
}

export function literalName({ type }: Value): string | undefined {
  return type.length === 1 && typeof type[0].constant === "string" ? type[0].constant : undefined;
}
