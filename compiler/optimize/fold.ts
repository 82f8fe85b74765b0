/** Rules that replace one value by a simpler one. */
import { constantOf, type Field, restrict } from "../ir/atoms.js";
import { isStatic } from "../ir/core.js";
import { foldPrimitive } from "../ir/fold.js";
import type { Value } from "../ir/graph.js";
import type { PrimitiveName } from "../ir/primitives.js";
import type { Types } from "../ir/types.js";

const MUTABLE_SLOTS = ["storage", "length", "check", "value"];

export function isImmutable({ role, name }: Field): boolean {
  return role === "slot" && !MUTABLE_SLOTS.includes(name);
}

/** Turns a value into another name for `source`, keeping what is known of its type. */
export function becomeAlias(value: Value, source: Value): void {
  value.operation = { kind: "refine", accepted: value.type };
  value.args = [source];
}

/** Gives the replacement, if there is one. It may also narrow the value's type, or change it in place. */
export function foldValue(value: Value, types: Types): Value | undefined {
  const { operation, args } = value;
  if (operation.kind === "refine") {
    value.type = restrict(args[0].type, operation.accepted);
    const constant = constantOf(value.type);
    if (constant !== undefined) return types.value(constant);
    return value.type === args[0].type ? args[0] : undefined;
  }
  if (operation.kind === "test") {
    const passing = restrict(args[0].type, operation.accepted);
    if (passing.length === 0 || passing === args[0].type) return types.value(passing.length > 0);
    const isCondition = restrict(args[0].type, types.bool) === args[0].type && passing[0].kind === "true";
    return isCondition ? args[0] : undefined;
  }
  if (operation.kind === "load") {
    const source = isImmutable(operation.field) ? knownSlot(args[0].plain, operation.field, types) : undefined;
    if (source === undefined) return undefined;
    becomeAlias(value, source.current);
    return foldValue(value, types);
  }
  if (operation.kind !== "primitive") return undefined;
  const folded = foldPrimitive(
    operation.name,
    args.map(({ type }) => type),
  );
  return folded === undefined ? foldAlgebra(operation.name, args, types) : types.value(folded);
}

function knownSlot({ operation, args, type }: Value, field: Field, types: Types): Value | undefined {
  if (operation.kind === "new") return args[operation.fields.findIndex(({ root }) => root === field.root)];
  const object = constantOf(type);
  const held = isStatic(object) ? object.slots[field.name] : undefined;
  return held === undefined ? undefined : types.value(held);
}

/** The right operand that leaves the left one as it is. */
const NEUTRAL: Partial<Record<PrimitiveName, bigint | number>> = {
  intAdd: 0n,
  intSubtract: 0n,
  intMultiply: 1n,
  intDivide: 1n,
  intAnd: -1n,
  intOr: 0n,
  intXor: 0n,
  intShiftLeft: 0n,
  intShiftRight: 0n,
  intShiftRightUnsigned: 0n,
};

const COMMUTATIVE: readonly PrimitiveName[] = ["intAdd", "intMultiply", "intAnd", "intOr", "intXor", "intEqual"];

function foldAlgebra(name: PrimitiveName, args: Value[], types: Types): Value | undefined {
  if (COMMUTATIVE.includes(name) && args[0].operation.kind === "constant") args.reverse();
  const [left] = args;
  const right = args.length === 2 ? constantOf(args[1].type) : undefined;
  if (right !== undefined && NEUTRAL[name] === right) return left;
  if (right === 0n && (name === "intAnd" || name === "intMultiply")) return args[1];
  if (args.length === 2 && left.plain === args[1].plain) {
    if (name === "intEqual" || name === "same") return types.value(true);
    if (name === "intLess" || name === "intBelow") return types.value(false);
  }
  const inner = left?.operation.kind === "primitive" ? left.operation.name : undefined;
  if (name === "quickInt" && left.type.every(({ kind }) => kind === "int")) return left;
  if (name === "not" && inner === "not") return left.args[0];
  if (inner === "asciiCharacter" && (name === "stringBytes" || name === "stringLength")) return types.value(1n);
  if (inner === "asciiCharacter" && name === "stringByte") return left.args[0];
  return undefined;
}
