/** The values of the reference evaluator, and the rules about them that run no Aria code. */

/** An Int is a bigint, and a Float a number. */
export type Primitive = bigint | number | boolean | string;
export type Attributes = Map<string, Value>;

export interface TypeValue {
  readonly kind: "type";
  readonly form: "builtin" | "struct" | "enum" | "mixin";
  readonly name: string;
  readonly own: Attributes;
  /** In the order of search. */
  mixins: TypeValue[];
  /** The type of each case's payload, if it has one. */
  readonly cases: Map<string, Value | undefined>;
}

export interface FunctionValue {
  readonly kind: "function";
  /** Equal functions have the same one. */
  readonly code: unknown;
  readonly onType: boolean;
  readonly required: number;
  readonly most: number;
  readonly own: Attributes;
  run(args: readonly Value[]): Value;
}

export interface EnumValue {
  readonly kind: "enum";
  readonly type: TypeValue;
  readonly name: string;
  readonly payload?: Value;
}

export interface ListValue {
  readonly kind: "list";
  readonly items: Value[];
  readonly own: Attributes;
}

export type Composite =
  | TypeValue
  | FunctionValue
  | EnumValue
  | ListValue
  | { readonly kind: "object"; readonly type: TypeValue; readonly own: Attributes }
  | { readonly kind: "attributed"; readonly value: Primitive; readonly own: Attributes }
  | { readonly kind: "bound"; readonly target: FunctionValue; readonly receiver: Value }
  | { readonly kind: "union"; readonly members: readonly Value[] };

export type Value = Primitive | Composite;

/** An Aria exception. These signals are no `Error`s, since gathering a stack for each would take most of the time. */
export class Thrown {
  constructor(public value: Value) {}
}

export class Fatal {}

export class Exit {
  constructor(readonly status: number) {}
}

/** The program does too much work, or something that the language or this evaluator leaves open. */
export class Undecided {
  constructor(readonly reason: string) {}
}

export function undecided(reason: string): never {
  throw new Undecided(reason);
}

export function is<Kind extends Composite["kind"]>(
  value: Value | undefined,
  kind: Kind,
): value is Extract<Composite, { kind: Kind }> {
  return typeof value === "object" && value.kind === kind;
}

export function plain(value: Value): Value {
  return is(value, "attributed") ? value.value : value;
}

export function isNumber(value: Value): value is bigint | number {
  return typeof value === "bigint" || typeof value === "number";
}

export function wrap(value: bigint): bigint {
  return BigInt.asIntN(64, value);
}

export function newType(form: TypeValue["form"], name: string): TypeValue {
  return { kind: "type", form, name, own: new Map(), mixins: [], cases: new Map() };
}

export function newList(items: Value[]): ListValue {
  return { kind: "list", items, own: new Map() };
}

export function ownAttributes(value: Value): Attributes | undefined {
  return typeof value === "object" && "own" in value ? value.own : undefined;
}

/** The value itself, or for a plain primitive a copy that can have attributes. */
export function attributed(value: Value): Value {
  return typeof value === "object" ? value : { kind: "attributed", value, own: new Map() };
}

/** The type and its mixins, in the order of search. */
export function ancestry(type: TypeValue, found = new Set<TypeValue>()): Set<TypeValue> {
  found.add(type);
  for (const mixin of type.mixins) if (!found.has(mixin)) ancestry(mixin, found);
  return found;
}

export function lookUp(type: TypeValue, name: string): Value | undefined {
  if (type.mixins.length === 0) return type.own.get(name);
  return [...ancestry(type)].find(({ own }) => own.has(name))?.own.get(name);
}

export function floatText(value: number): string {
  if (Number.isNaN(value)) return "NaN";
  if (value < 0 || Object.is(value, -0)) return `-${floatText(-value)}`;
  if (value === Infinity) return "inf";
  const shortest = value.toExponential();
  // Asking for a number of digits makes JavaScript break a tie upwards, as Aria does.
  const upwards = value.toExponential(Math.max(0, shortest.indexOf("e") - 2));
  const [mantissa, exponent] = (Number(upwards) === value ? upwards : shortest).split("e");
  const [digits, point] = [mantissa.replace(".", ""), Number(exponent) + 1];
  if (point <= 0) return `0.${"0".repeat(-point)}${digits}`;
  return point >= digits.length ? digits.padEnd(point, "0") : `${digits.slice(0, point)}.${digits.slice(point)}`;
}
