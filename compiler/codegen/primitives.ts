/** The instructions of each primitive. */
import binaryen from "binaryen";
import * as layout from "../../runtime-as/layout.js";
import type { PrimitiveName } from "../ir/primitives.js";
import { countdownOf, type Poll } from "../session/linking.js";
import { INT_ZERO, isSmallInt } from "./boxing.js";
import type { Emitter, Expression } from "./emitter.js";
import { isCached, loadCached, storeCached } from "./objects.js";

/** Each operand is read when, and as often as, it is called. */
type Operands = readonly (() => Expression)[];

export function descriptorField({ module: { i32 } }: Emitter, object: Expression, offset: number): Expression {
  return i32.load(offset, 0, i32.shr_u(i32.load(0, 0, object), i32.const(layout.DESCRIPTOR_SHIFT)));
}

function divideNarrow(
  { module: { i32, i64 } }: Emitter,
  [dividend, divisor]: Operands,
  operation: "div" | "rem",
): Expression {
  return i64.extend_u(i32[`${operation}_u`](i32.wrap(dividend()), i32.wrap(divisor())));
}

/** Dividing 32-bit numbers is several times faster on many processors. Engines multiply in place of a constant. */
function divide(
  emitter: Emitter,
  operands: Operands,
  operation: `${"div" | "rem"}_${"s" | "u"}`,
  constantDivisor: boolean,
): Expression {
  const { module } = emitter;
  const { i64 } = module;
  const [dividend, divisor] = operands;
  const wide = i64[operation](dividend(), divisor());
  if (!emitter.hot || constantDivisor) return wide;
  const fits = i64.eqz(i64.shr_u(i64.or(dividend(), divisor()), emitter.long(32n)));
  return module.if(fits, divideNarrow(emitter, operands, operation.startsWith("div") ? "div" : "rem"), wide);
}

/** Counts down, and at zero calls the host, which either gives a new count or unwinds the module. */
function poll({ module }: Emitter, name: Poll): Expression {
  const { global, i32 } = module;
  const count = (): Expression => global.get(countdownOf(name), binaryen.i32);
  return module.block(null, [
    module.if(i32.eqz(count()), global.set(countdownOf(name), module.call(name, [], binaryen.i32))),
    global.set(countdownOf(name), i32.sub(count(), i32.const(1))),
  ]);
}

export function emitPrimitive(
  emitter: Emitter,
  name: Exclude<PrimitiveName, "collect">,
  operands: Operands,
  lastIsConstant: boolean,
): Expression {
  const { module } = emitter;
  const { i32, i64, f64 } = module;
  const [a, b, c] = operands;
  const byteAddress = (): Expression => i32.add(a(), i32.wrap(b()));
  const bindingIs = (binding: number): Expression =>
    i32.eq(module.global.get("binding", binaryen.i32), i32.const(binding));
  switch (name) {
    case "intAdd":
      return i64.add(a(), b());
    case "intSubtract":
      return i64.sub(a(), b());
    case "intMultiply":
      return i64.mul(a(), b());
    case "intDivide":
      return divide(emitter, operands, "div_s", lastIsConstant);
    case "intRemainder":
      return divide(emitter, operands, "rem_s", lastIsConstant);
    case "intDivideUnsigned":
      return divide(emitter, operands, "div_u", lastIsConstant);
    case "intRemainderUnsigned":
      return divide(emitter, operands, "rem_u", lastIsConstant);
    case "intDivideNarrow":
      return divideNarrow(emitter, operands, "div");
    case "intRemainderNarrow":
      return divideNarrow(emitter, operands, "rem");
    case "intAnd":
      return i64.and(a(), b());
    case "intOr":
      return i64.or(a(), b());
    case "intXor":
      return i64.xor(a(), b());
    case "intShiftLeft":
      return i64.shl(a(), b());
    case "intShiftRight":
      return i64.shr_s(a(), b());
    case "intShiftRightUnsigned":
      return i64.shr_u(a(), b());
    case "intLeadingZeros":
      return i64.clz(a());
    case "intEqual":
      return i64.eq(a(), b());
    case "intLess":
      return i64.lt_s(a(), b());
    case "intBelow":
      return i64.lt_u(a(), b());
    case "chooseInt":
      return module.select(a(), b(), c());
    case "intToFloat":
      return f64.convert_s.i64(a());
    case "floatAdd":
      return f64.add(a(), b());
    case "floatSubtract":
      return f64.sub(a(), b());
    case "floatMultiply":
      return f64.mul(a(), b());
    case "floatDivide":
      return f64.div(a(), b());
    case "floatNegate":
      return f64.neg(a());
    case "floatAbs":
      return f64.abs(a());
    case "floatFloor":
      return f64.floor(a());
    case "floatCeil":
      return f64.ceil(a());
    case "floatTruncate":
      return f64.trunc(a());
    case "floatSqrt":
      return f64.sqrt(a());
    case "floatEqual":
      return f64.eq(a(), b());
    case "floatLess":
      return f64.lt(a(), b());
    case "floatToInt":
      return i64.trunc_s_sat.f64(a());
    case "floatBits":
      return i64.reinterpret(a());
    case "floatFromBits":
      return f64.reinterpret(a());
    case "not":
      return i32.eqz(a());
    case "same":
      return i32.eq(a(), b());
    case "mayContain":
      return i32.const(1);
    case "stringLength":
      return i64.load32_u(layout.STRING_LENGTH, 0, a());
    case "stringBytes":
      return i64.load32_u(layout.STRING_BYTES, 0, a());
    case "stringByte": {
      const text = i32.add(i32.load(layout.STRING_OWNER, 0, a()), i32.load(layout.STRING_START, 0, a()));
      return i64.load8_u(0, 0, i32.add(text, i32.wrap(b())));
    }
    case "asciiCharacter":
      return i32.add(i32.mul(i32.wrap(a()), i32.const(layout.CHARACTER_SIZE)), i32.const(layout.CHARACTERS_ADDRESS));
    case "bytesLength":
      return i64.load32_u(layout.ARRAY_BYTES, 0, a());
    case "load8":
      return i64.load8_u(layout.ARRAY_ITEMS, 1, byteAddress());
    case "load32":
      return i64.load32_s(layout.ARRAY_ITEMS, 1, byteAddress());
    case "load64":
      return i64.load(layout.ARRAY_ITEMS, 1, byteAddress());
    case "store8":
      return i64.store8(layout.ARRAY_ITEMS, 1, byteAddress(), c());
    case "store32":
      return i64.store32(layout.ARRAY_ITEMS, 1, byteAddress(), c());
    case "store64":
      return i64.store(layout.ARRAY_ITEMS, 1, byteAddress(), c());
    case "exactArity":
      return i64.extend_s(descriptorField(emitter, a(), layout.DESCRIPTOR_EXACT_ARITY));
    case "cachedOwn":
      return loadCached(emitter, a, b, emitter.long(0n));
    case "storeCached":
      return module.if(
        isCached(emitter, a, b),
        emitter.sequence([storeCached(emitter, a, b, c()), i32.const(1)]),
        i32.const(0),
      );
    case "isQuickInt":
      return isSmallInt(emitter, a());
    case "quickInt":
      return i64.sub(a(), emitter.long(INT_ZERO));
    case "bindsReceiver":
      return bindingIs(layout.BINDING_RECEIVER);
    case "bindsInvalidly":
      return bindingIs(layout.BINDING_INVALID);
    case "pollInProgram":
    case "pollInLibrary":
      return poll(emitter, name);
  }
}
