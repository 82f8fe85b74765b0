/** The state of one run of the reference evaluator, and the operations on values that may run Aria code. */
import {
  ancestry,
  type EnumValue,
  Fatal,
  floatText,
  is,
  isNumber,
  lookUp,
  newType,
  ownAttributes,
  plain,
  Thrown,
  type TypeValue,
  undecided,
  type Value,
  wrap,
} from "./values.js";

const DEEPEST_CALL = 60;
const LONGEST_VALUE = 400;

/** The method of each operator, and the one that is tried on the right operand. */
export const OVERLOADS: Readonly<Record<string, readonly string[]>> = {
  "+": ["add", "radd"],
  "-": ["sub", "rsub"],
  "*": ["mul", "rmul"],
  "/": ["div", "rdiv"],
  "%": ["rem", "rrem"],
  "<<": ["lshift", "rlshift"],
  ">>": ["rshift", "rrshift"],
  "&": ["bwand", "rbwand"],
  "|": ["bwor", "rbwor"],
  "^": ["xor", "rxor"],
  "<": ["lt", "gt"],
  ">": ["gt", "lt"],
  "<=": ["lteq", "gteq"],
  ">=": ["gteq", "lteq"],
  "==": ["equals"],
  "u-": ["neg"],
  "()": ["call"],
  "[]": ["read_index"],
  "[]=": ["write_index"],
};

type Arithmetic<Operand> = Readonly<Partial<Record<string, (a: Operand, b: Operand) => Value>>>;

const ON_INTS: Arithmetic<bigint> = {
  "+": (a, b) => wrap(a + b),
  "-": (a, b) => wrap(a - b),
  "*": (a, b) => wrap(a * b),
  "/": (a, b) => wrap(a / b),
  "%": (a, b) => a % b,
  "<<": (a, b) => wrap(a << (b & 63n)),
  ">>": (a, b) => a >> (b & 63n),
  "&": (a, b) => a & b,
  "|": (a, b) => a | b,
  "^": (a, b) => a ^ b,
  "<": (a, b) => a < b,
  ">": (a, b) => a > b,
  "<=": (a, b) => a <= b,
  ">=": (a, b) => a >= b,
};

const ON_FLOATS: Arithmetic<number> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "%": (a, b) => a % b,
  "<": (a, b) => a < b,
  ">": (a, b) => a > b,
  "<=": (a, b) => !(a > b),
  ">=": (a, b) => !(a < b),
};

const PRIMITIVE_TYPES: Readonly<Record<string, string>> = {
  bigint: "Int",
  number: "Float",
  boolean: "Bool",
  string: "String",
};

export class World {
  readonly builtins = new Map<string, Value>();
  output = "";
  fuel = Infinity;
  private depth = 0;

  constructor() {
    for (const name of ["Any", "Int", "Float", "Bool", "String", "List", "Type"])
      this.builtins.set(name, newType("builtin", name));
  }

  spend(amount = 1): void {
    if ((this.fuel -= amount) < 0) undecided("too much work");
  }

  checkLength(length: number | bigint): void {
    if (length > LONGEST_VALUE) undecided("too long a value");
  }

  type(name: string): TypeValue {
    return this.builtins.get(name) as TypeValue;
  }

  enumValue(type: string, name: string, payload?: Value): EnumValue {
    return { kind: "enum", type: this.type(type), name, payload };
  }

  get unit(): Value {
    return this.enumValue("Unit", "unit");
  }

  fail(name = "UnexpectedType", payload?: Value): never {
    throw new Thrown(this.enumValue("RuntimeError", name, payload));
  }

  /** Undefined for the values whose types have no name. */
  typeOf(value: Value): TypeValue | undefined {
    const bare = plain(value);
    if (typeof bare !== "object") return this.type(PRIMITIVE_TYPES[typeof bare]);
    if (bare.kind === "object" || bare.kind === "enum") return bare.type;
    if (bare.kind === "list") return this.type("List");
    return bare.kind === "type" && bare.form !== "mixin" ? this.type("Type") : undefined;
  }

  isa(value: Value, check: Value): boolean {
    if (is(check, "union")) return check.members.some((member) => this.isa(value, member));
    if (!is(check, "type")) return this.fail();
    if (check.form !== "mixin") return check === this.type("Any") || this.typeOf(value) === check;
    const type = is(value, "type") && value.form !== "builtin" ? value : this.typeOf(value);
    return type !== undefined && ancestry(type).has(check);
  }

  require(value: Value, check: Value | undefined): Value {
    return check === undefined || this.isa(value, check) ? value : this.fail();
  }

  condition(value: Value): boolean {
    const bare = plain(value);
    return typeof bare === "boolean" ? bare : this.fail();
  }

  /** Gives undefined if the attribute is missing, and null if it is a function that cannot be bound that way. */
  private search(value: Value, name: string): Value | undefined | null {
    const bind = (found: Value | undefined, onType: boolean): Value | undefined | null => {
      if (!is(found, "function")) return found;
      return found.onType === onType ? { kind: "bound", target: found, receiver: value } : null;
    };
    if (is(value, "type")) return value.form === "mixin" ? lookUp(value, name) : bind(lookUp(value, name), true);
    const own = ownAttributes(value)?.get(name);
    if (own !== undefined) return is(value, "attributed") ? bind(own, false) : own;
    const type = this.typeOf(value);
    return type && bind(lookUp(type, name), false);
  }

  find(value: Value, name: string): Value | undefined {
    return this.search(value, name) ?? undefined;
  }

  read(value: Value, name: string): Value {
    if (is(value, "bound") || is(value, "union")) this.fail();
    const found = this.search(value, name);
    if (found === null) throw new Fatal();
    return found ?? this.fail("NoSuchIdentifier", name);
  }

  write(target: Value, name: string, value: Value): void {
    (ownAttributes(target) ?? this.fail()).set(name, value);
  }

  call(callee: Value, args: readonly Value[]): Value {
    this.spend();
    if (this.depth >= DEEPEST_CALL) undecided("too deep");
    this.depth++;
    try {
      if (is(callee, "bound")) return this.call(callee.target, [callee.receiver, ...args]);
      if (!is(callee, "function")) return this.callOperator("()", callee, args);
      if (args.length >= callee.required && args.length <= callee.most) return callee.run(args);
      const expected = args.length < callee.required ? callee.required : callee.most;
      const counts = [BigInt(expected), BigInt(args.length)];
      return this.fail("MismatchedArgumentCount", this.call(this.builtins.get("mismatch") as Value, counts));
    } finally {
      this.depth--;
    }
  }

  callOperator(operator: string, target: Value, args: readonly Value[]): Value {
    return this.call(this.find(target, `_op_impl_${OVERLOADS[operator][0]}`) ?? this.fail(), args);
  }

  /** Undefined if the action fails in any way that Aria can. */
  attempt<Result>(action: () => Result): Result | undefined {
    try {
      return action();
    } catch (signal) {
      if (signal instanceof Thrown || signal instanceof Fatal) return undefined;
      throw signal;
    }
  }

  /** Undefined if the method is absent or declines. */
  private overload(target: Value, name: string, args: readonly Value[], compares: boolean): Value | undefined {
    const method = this.find(target, `_op_impl_${name}`);
    if (method === undefined) return undefined;
    try {
      const result = this.call(method, args);
      return compares && typeof plain(result) !== "boolean" ? undefined : result;
    } catch (signal) {
      if (signal instanceof Thrown && this.isa(signal.value, this.type("Unimplemented"))) return undefined;
      throw signal;
    }
  }

  private differInType(a: Value, b: Value): boolean {
    const [left, right] = [this.typeOf(a), this.typeOf(b)];
    return left === undefined || left !== right;
  }

  negate(operand: Value): Value {
    const bare = plain(operand);
    if (isNumber(bare)) return typeof bare === "bigint" ? wrap(-bare) : -bare;
    return this.overload(operand, "neg", [], false) ?? this.fail();
  }

  operate(operator: string, a: Value, b: Value): Value {
    if (operator === "isa") return this.isa(a, b);
    if (operator === "==" || operator === "!=") return this.equal(a, b) === (operator === "==");
    const [name, reverse] = OVERLOADS[operator];
    const compares = ["<", ">", "<=", ">="].includes(operator);
    return (
      this.operateBuiltIn(operator, plain(a), plain(b)) ??
      this.overload(a, name, [b], compares) ??
      (this.differInType(a, b) ? this.overload(b, reverse, [a], compares) : undefined) ??
      this.fail()
    );
  }

  private operateBuiltIn(operator: string, a: Value, b: Value): Value | undefined {
    if (isNumber(a) && isNumber(b)) {
      if ((operator === "/" || operator === "%") && Number(b) === 0) this.fail("DivisionByZero");
      if (typeof a === "bigint" && typeof b === "bigint") return ON_INTS[operator]?.(a, b);
      return ON_FLOATS[operator]?.(Number(a), Number(b));
    }
    if (operator === "+" && typeof a === "string" && typeof b === "string") {
      this.checkLength(a.length + b.length);
      return a + b;
    }
    if (operator === "^" && typeof a === "boolean" && typeof b === "boolean") return a !== b;
    if (![a, b].every((side) => is(side, "type") || is(side, "union"))) return undefined;
    if (operator === "&") undecided("an intersection");
    return operator === "|" ? { kind: "union", members: [a, b] } : undefined;
  }

  equal(a: Value, b: Value): boolean {
    const answer = this.attempt(
      () =>
        this.overload(a, "equals", [b], true) ??
        (this.differInType(a, b) ? this.overload(b, "equals", [a], true) : undefined),
    );
    if (answer !== undefined) return this.condition(answer);
    const [left, right] = [plain(a), plain(b)];
    if (isNumber(left) && isNumber(right) && typeof left !== typeof right) return Number(left) === Number(right);
    if (is(left, "function") && is(right, "function")) return left.code === right.code;
    if (is(left, "union")) undecided("equality of type checks");
    if (left === right || !is(left, "enum") || !is(right, "enum")) return left === right;
    if (left.type !== right.type || left.name !== right.name) return false;
    return left.payload === undefined || this.equal(left.payload, right.payload as Value);
  }

  text(value: Value): string {
    const custom = this.attempt(() => {
      const method = this.find(value, "prettyprint");
      return method === undefined ? undefined : plain(this.call(method, []));
    });
    return typeof custom === "string" ? custom : defaultText(plain(value));
  }
}

export function defaultText(value: Value): string {
  if (typeof value !== "object") return typeof value === "number" ? floatText(value) : String(value);
  if (value.kind === "object") return `<object of type ${value.type.name}>`;
  if (value.kind === "bound") return "<bound-function>";
  if (value.kind === "enum")
    return `<enum-value of type ${value.type.name} case ${[...value.type.cases.keys()].indexOf(value.name)}>`;
  if (value.kind !== "type") return undecided(`the text of a ${value.kind}`);
  if (value.form === "mixin") return `<mixin${value.name}>`;
  return `type<${{ builtin: "", struct: "Struct ", enum: "Enum " }[value.form]}${value.name}>`;
}
