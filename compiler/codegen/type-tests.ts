/** Tells families apart at run time, as cheaply as the families that a value can have allow. */
import { restrict, type Type } from "../ir/atoms.js";
import { isStatic } from "../ir/core.js";
import type { Value } from "../ir/graph.js";
import { KIND_CODES } from "../ir/kinds.js";
import { FLOAT_OFFSET, INT_LOWEST, isSmallInt } from "./boxing.js";
import type { Emitter, Expression } from "./emitter.js";
import { representationOf } from "./representation.js";

const has = (type: Type, kind: string): boolean => type.some((atom) => atom.kind === kind);
/** An Int can be an object too, if it is wide. */
const objectsOf = (type: Type): Type => type.filter(({ kind }) => kind !== "float");
const onlyNumbers = (type: Type): boolean => type.every(({ kind }) => kind === "int" || kind === "float");

/** The address of an atom's only value, if it has a fixed one that no other atom of its family shares. */
function fixedAddress({ unit }: Emitter, [{ constant, family }]: Type): number | undefined {
  if (constant === null || typeof constant === "boolean") return unit.data.address(constant);
  return isStatic(constant) && family.general === undefined ? unit.data.address(constant) : undefined;
}

function hasKinds(emitter: Emitter, address: Expression, type: Type): Expression {
  const { i32 } = emitter.module;
  const codes = new Set<number>(type.map(({ kind }) => KIND_CODES[kind]));
  const kind = i32.load8_u(0, 0, address);
  if (codes.size === 1) return i32.eq(kind, emitter.word(KIND_CODES[type[0].kind]));
  return i32.and(
    i32.shr_u(emitter.word([...codes].reduce((mask, code) => mask | (1 << code), 0)), kind),
    emitter.word(1),
  );
}

/** Whether the object at an address is of one of the atoms, assuming nothing about what else it could be. */
function isAnyOf(emitter: Emitter, address: () => Expression, type: Type): Expression {
  const { i32 } = emitter.module;
  const tests = type.map((atom) => {
    const fixed = fixedAddress(emitter, [atom]);
    if (fixed !== undefined) return i32.eq(address(), emitter.word(fixed));
    if (atom.family.general !== undefined) return hasKinds(emitter, address(), [atom]);
    return i32.eq(i32.load(0, 0, address()), emitter.word(emitter.unit.data.header(atom)));
  });
  return tests.length === 0 ? emitter.word(0) : tests.reduce((either, test) => i32.or(either, test));
}

function testAddress(emitter: Emitter, address: () => Expression, yes: Type, no: Type): Expression {
  const { i32 } = emitter.module;
  if (yes.length === 0 || no.length === 0) return emitter.word(Number(yes.length > 0));
  const isFixed = (type: Type): boolean => type.length === 1 && fixedAddress(emitter, type) !== undefined;
  if (isFixed(yes)) return isAnyOf(emitter, address, yes);
  if (isFixed(no)) return i32.eqz(isAnyOf(emitter, address, no));
  const kinds = new Set(yes.map(({ kind }) => kind));
  const fewer = yes.length <= no.length;
  const side = fewer ? yes : no;
  const test = no.some(({ kind }) => kinds.has(kind))
    ? isAnyOf(emitter, address, side)
    : hasKinds(emitter, address(), side);
  return fewer ? test : i32.eqz(test);
}

function isAddress(emitter: Emitter, boxed: Expression): Expression {
  return emitter.module.i64.eqz(emitter.module.i64.shr_u(boxed, emitter.long(32n)));
}

function testBoxed(emitter: Emitter, value: Value, yes: Type, no: Type): Expression {
  const { module } = emitter;
  const { i32, i64 } = module;
  const boxed = (): Expression => emitter.get(value, "boxed");
  const address = (): Expression => i32.wrap(boxed());
  const isSimple = (type: Type): boolean =>
    type.length === 1 && (has(type, "float") || fixedAddress(emitter, type) !== undefined);
  if (!isSimple(yes) && (isSimple(no) || (no.length === 1 && has(no, "int") && yes.length > 1)))
    return i32.eqz(testBoxed(emitter, value, no, yes));
  if (yes.length === 1 && has(yes, "float")) {
    return i64.lt_u(i64.sub(boxed(), emitter.long(FLOAT_OFFSET)), emitter.long(INT_LOWEST - FLOAT_OFFSET));
  }
  if (isSimple(yes)) return i64.eq(boxed(), emitter.long(BigInt(fixedAddress(emitter, yes) ?? 0)));
  const numbersPass = (type: Type): boolean => has(type, "int") || has(type, "float");
  const ofObject = testAddress(emitter, address, objectsOf(yes), objectsOf(no));
  if (yes.length === 1 && onlyNumbers(yes)) {
    return module.if(
      isSmallInt(emitter, boxed()),
      emitter.word(1),
      module.if(isAddress(emitter, boxed()), ofObject, emitter.word(0)),
    );
  }
  let ofNumber = emitter.word(Number(numbersPass(yes)));
  if (numbersPass(yes) && numbersPass(no)) {
    ofNumber = has(yes, "int") ? isSmallInt(emitter, boxed()) : i32.eqz(isSmallInt(emitter, boxed()));
  }
  return module.if(isAddress(emitter, boxed()), ofObject, ofNumber);
}

export function emitTest(emitter: Emitter, value: Value, accepted: Type): Expression {
  const [yes, no] = [restrict(value.type, accepted), restrict(value.type, accepted, false)];
  if (yes.length === 0 || no.length === 0) return emitter.word(Number(yes.length > 0));
  const representation = representationOf(value.type);
  if (representation === "boxed") return testBoxed(emitter, value, yes, no);
  if (representation !== "bool") return testAddress(emitter, () => emitter.get(value, "ref"), yes, no);
  return has(yes, "true") ? emitter.get(value) : emitter.module.i32.eqz(emitter.get(value));
}

/** Whether a boxed value is of the type, without trusting anything that the analysis found. */
export function emitStrictTest(emitter: Emitter, boxed: () => Expression, type: Type): Expression {
  const { module } = emitter;
  const ofObject = isAnyOf(emitter, () => module.i32.wrap(boxed()), objectsOf(type));
  const ofNumber = module.select(
    isSmallInt(emitter, boxed()),
    emitter.word(Number(has(type, "int"))),
    emitter.word(Number(has(type, "float"))),
  );
  return module.if(isAddress(emitter, boxed()), ofObject, ofNumber);
}
