/** Operations on unboxed values that become a few instructions each. The library calls them as `__name(...)`. */
import type { RuntimeType } from "../runtime-image.js";
import type { Literal } from "./core.js";

export interface Primitive {
  readonly parameters: readonly RuntimeType[];
  readonly result: RuntimeType | "void";
  /**
   * `pure` can be done anywhere. `guarded` also depends on its arguments alone, but is only safe after the tests that
   * precede it. `reads` and `writes` touch memory that can change.
   */
  readonly effect: "pure" | "guarded" | "reads" | "writes";
  /** The result for constant arguments, or undefined to leave it to run time. */
  readonly fold?: (...args: never[]) => Literal | undefined;
}

/** The bits of the NaN that a constant can hold. */
export const NAN_BITS = 0x7ff8000000000000n;

const wrap = (value: bigint): bigint => BigInt.asIntN(64, value);
const unsigned = (value: bigint): bigint => BigInt.asUintN(64, value);

function pure(parameters: readonly RuntimeType[], result: RuntimeType, fold?: Primitive["fold"]): Primitive {
  return { parameters, result, effect: "pure", fold };
}

function ints(fold: (a: bigint, b: bigint) => bigint): Primitive {
  return pure(["int", "int"], "int", (a: bigint, b: bigint) => wrap(fold(a, b)));
}

/** The divisor must not be 0, nor -1 for `intDivide`. */
function division(fold: (a: bigint, b: bigint) => bigint): Primitive {
  return {
    ...ints(fold),
    effect: "guarded",
    fold: (a: bigint, b: bigint) => (b === 0n ? undefined : wrap(fold(a, b))),
  };
}

/** The bits of a computed NaN are the engine's choice, so making one is left to the engine. */
const unlessNaN = (value: number): number | undefined => (Number.isNaN(value) ? undefined : value);
const floats = (fold: (a: number, b: number) => number): Primitive =>
  pure(["float", "float"], "float", (a: number, b: number) => unlessNaN(fold(a, b)));
const float = (fold: (a: number) => number): Primitive => pure(["float"], "float", (a: number) => unlessNaN(fold(a)));
const intTest = (fold: (a: bigint, b: bigint) => boolean): Primitive => pure(["int", "int"], "bool", fold);
const floatTest = (fold: (a: number, b: number) => boolean): Primitive => pure(["float", "float"], "bool", fold);
const load: Primitive = { parameters: ["bytes", "int"], result: "int", effect: "reads" };
const store: Primitive = { parameters: ["bytes", "int", "int"], result: "void", effect: "writes" };

const TABLE = {
  intAdd: ints((a, b) => a + b),
  intSubtract: ints((a, b) => a - b),
  intMultiply: ints((a, b) => a * b),
  intDivide: division((a, b) => a / b),
  intRemainder: division((a, b) => a % b),
  // For operands that are not negative, and for those that also fit in 32 bits.
  intDivideUnsigned: division((a, b) => a / b),
  intRemainderUnsigned: division((a, b) => a % b),
  intDivideNarrow: division((a, b) => a / b),
  intRemainderNarrow: division((a, b) => a % b),
  intAnd: ints((a, b) => a & b),
  intOr: ints((a, b) => a | b),
  intXor: ints((a, b) => a ^ b),
  intShiftLeft: ints((a, b) => a << (b & 63n)),
  intShiftRight: ints((a, b) => a >> (b & 63n)),
  intShiftRightUnsigned: ints((a, b) => unsigned(a) >> (b & 63n)),
  intLeadingZeros: pure(["int"], "int"),
  intEqual: intTest((a, b) => a === b),
  intLess: intTest((a, b) => a < b),
  intBelow: intTest((a, b) => unsigned(a) < unsigned(b)),
  chooseInt: pure(["bool", "int", "int"], "int"),
  intToFloat: pure(["int"], "float", (a: bigint) => Number(a)),
  floatAdd: floats((a, b) => a + b),
  floatSubtract: floats((a, b) => a - b),
  floatMultiply: floats((a, b) => a * b),
  floatDivide: floats((a, b) => a / b),
  floatNegate: float((a) => -a),
  floatAbs: float(Math.abs),
  floatFloor: float(Math.floor),
  floatCeil: float(Math.ceil),
  floatTruncate: float(Math.trunc),
  floatSqrt: float(Math.sqrt),
  floatEqual: floatTest((a, b) => a === b),
  floatLess: floatTest((a, b) => a < b),
  floatToInt: pure(["float"], "int"),
  floatBits: pure(["float"], "int"),
  /** The library's way to write NaN. It folds only the NaN that JavaScript's own stands for here. */
  floatFromBits: pure(["int"], "float", (bits: bigint) => (bits === NAN_BITS ? NaN : undefined)),
  not: pure(["bool"], "bool", (a: boolean) => !a),
  /** Whether two values that are not numbers are the same object. */
  same: pure(["ref", "ref"], "bool"),
  stringLength: pure(["string"], "int", (text: string) => BigInt([...text].length)),
  stringBytes: pure(["string"], "int", (text: string) => BigInt(new TextEncoder().encode(text).length)),
  stringByte: {
    parameters: ["string", "int"],
    result: "int",
    effect: "guarded",
    fold: (text: string, offset: bigint) => {
      const byte = new TextEncoder().encode(text).at(Number(offset));
      return byte === undefined ? undefined : BigInt(byte);
    },
  },
  asciiCharacter: { parameters: ["int"], result: "string", effect: "guarded" },
  bytesLength: pure(["bytes"], "int"),
  load8: load,
  load32: load,
  load64: load,
  store8: store,
  store32: store,
  store64: store,
  /** True unless the first text is known not to contain the second. It lets the library drop what a literal rules out. */
  mayContain: pure(["string", "string"], "bool", (text: string, part: string) => text.includes(part)),
  /** A safepoint that always collects all garbage. */
  collect: { parameters: [], result: "void", effect: "writes" },
  // The rest serve the open mode.
  /** The number of parameters of a function, if a call can pass its arguments as they are, and otherwise -1. */
  exactArity: pure(["ref"], "int"),
  /** The own attribute that the cache remembers for holders shaped like this one, or absent. */
  cachedOwn: { parameters: ["ref", "i32"], result: "value", effect: "reads" },
  /** Replaces that attribute, and says whether it could. */
  storeCached: { parameters: ["ref", "i32", "value"], result: "bool", effect: "writes" },
  /** True only for an Int, and for every Int that needs no object when it is boxed. */
  isQuickInt: pure(["value"], "bool"),
  /** The Int that has passed that test. */
  quickInt: { parameters: ["value"], result: "int", effect: "guarded" },
  /** What the runtime's last `findAttribute` said about binding its result. */
  bindsReceiver: { parameters: [], result: "bool", effect: "reads" },
  bindsInvalidly: { parameters: [], result: "bool", effect: "reads" },
  /** Places in the user's code and in the library where the host of a session can stop an input. */
  pollInProgram: { parameters: [], result: "void", effect: "writes" },
  pollInLibrary: { parameters: [], result: "void", effect: "writes" },
} satisfies Record<string, Primitive>;

export type PrimitiveName = keyof typeof TABLE;
export const PRIMITIVES: Readonly<Record<PrimitiveName, Primitive>> = TABLE;

export function isPrimitiveName(name: string): name is PrimitiveName {
  return Object.hasOwn(TABLE, name);
}
