/** Conversions between representations. They check nothing: the types say that the value fits. */
import {
  FALSE_ADDRESS,
  FLOAT_OFFSET_TAG,
  INT_LOWEST_TAG,
  INT_ZERO_TAG,
  TAG_SHIFT,
  TRUE_ADDRESS,
  WIDE_INT_VALUE,
} from "../../runtime-as/layout.js";
import type { Emitter, Expression } from "./emitter.js";
import type { Representation } from "./representation.js";

export const FLOAT_OFFSET = BigInt(FLOAT_OFFSET_TAG) << BigInt(TAG_SHIFT);
export const INT_LOWEST = BigInt(INT_LOWEST_TAG) << BigInt(TAG_SHIFT);
export const INT_ZERO = BigInt(INT_ZERO_TAG) << BigInt(TAG_SHIFT);

export function isSmallInt(emitter: Emitter, boxed: Expression): Expression {
  return emitter.module.i64.ge_u(boxed, emitter.long(INT_LOWEST));
}

function box(emitter: Emitter, value: Expression, from: Representation): Expression {
  const { module } = emitter;
  const { i64 } = module;
  if (from === "float") return i64.add(i64.reinterpret(value), emitter.long(FLOAT_OFFSET));
  if (from === "ref" || from === "bool") return i64.extend_u(convert(emitter, value, from, "ref"));
  const int = convert(emitter, value, from, "int");
  if (!emitter.hot) return emitter.callRuntime("boxInt", int);
  const [biased, again] = emitter.share("i64", i64.add(int, emitter.long(INT_ZERO)));
  return module.if(
    isSmallInt(emitter, biased),
    again(),
    emitter.callRuntime("boxWideInt", i64.sub(again(), emitter.long(INT_ZERO))),
  );
}

function unboxInt(emitter: Emitter, value: Expression): Expression {
  const { module } = emitter;
  if (!emitter.hot) return emitter.callRuntime("unboxInt", value);
  const [boxed, again] = emitter.share("i64", value);
  const wide = module.i64.load(WIDE_INT_VALUE, 0, module.i32.wrap(again()));
  return module.if(isSmallInt(emitter, boxed), module.i64.sub(again(), emitter.long(INT_ZERO)), wide);
}

/** A conversion that no value can make is in code that cannot run, and becomes a trap. */
export function convert(emitter: Emitter, value: Expression, from: Representation, to: Representation): Expression {
  const { module } = emitter;
  const { i32, i64 } = module;
  if (from === to) return value;
  if (to === "boxed" && from !== "none") return box(emitter, value, from);
  if (to === "word" && (from === "int" || from === "boxed")) return i32.wrap(convert(emitter, value, from, "int"));
  if (to === "int" && from === "word") return i64.extend_s(value);
  if (to === "int" && from === "boxed") return unboxInt(emitter, value);
  if (to === "float" && from === "boxed") return module.f64.reinterpret(i64.sub(value, emitter.long(FLOAT_OFFSET)));
  if (to === "ref" && from === "boxed") return i32.wrap(value);
  if (to === "ref" && from === "bool") return module.select(value, i32.const(TRUE_ADDRESS), i32.const(FALSE_ADDRESS));
  if (to === "bool" && (from === "ref" || from === "boxed"))
    return i32.eq(convert(emitter, value, from, "ref"), i32.const(TRUE_ADDRESS));
  return module.unreachable();
}
