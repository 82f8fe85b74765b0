/** The part of the library that generated programs use. None of it comes from lib/. */
import {
  ancestry,
  Exit,
  type FunctionValue,
  is,
  type ListValue,
  newList,
  newType,
  ownAttributes,
  plain,
  undecided,
  type Value,
  wrap,
} from "./values.js";
import { defaultText, type World } from "./world.js";

/** Its variables become builtins. It compares no Ints with `==`, which a program may replace. */
export const PRELUDE = `
enum Unit {
    case unit
    func prettyprint() = "unit";
    operator ==(other) = other isa Unit;
}
struct Unimplemented {
    func prettyprint() = "unimplemented";
    operator ==(other) = other isa Unimplemented;
}
enum Maybe {
    case Some(Any), case None
    func prettyprint() = this.is_None() ? "None" : "Some(" + formatted(this.unwrap_Some()) + ")";
    func unwrap_or(other) = this.is_None() ? other : this.unwrap_Some();
    func apply(f) = this.is_None() ? this : Maybe::Some(f(this.unwrap_Some()));
}
enum Result {
    case Ok(Any), case Err(Any)
    func prettyprint() {
        return (this.is_Ok() ? "Ok(" + formatted(this.unwrap_Ok()) : "Err(" + formatted(this.unwrap_Err())) + ")";
    }
    func unwrap_or(other) = this.is_Ok() ? this.unwrap_Ok() : other;
    func apply(f) = this.is_Ok() ? Result::Ok(f(this.unwrap_Ok())) : this;
}
enum RuntimeError {
    case DivisionByZero, case EnumWithoutPayload, case IndexOutOfBounds(Int), case MismatchedArgumentCount(Any)
    case NoSuchCase(String), case NoSuchIdentifier(String), case OperationFailed(String), case UnexpectedType
    func prettyprint() {
        match this {
            case DivisionByZero => { return "division by zero"; }
            case IndexOutOfBounds(i) => { return "index " + formatted(i) + " is out of bounds"; }
            case MismatchedArgumentCount(m) => {
                return "argument count mismatch, " + formatted(m.expected) + " expected, " + formatted(m.actual) + " actual";
            }
            case NoSuchCase(name) => { return "case '" + name + "' not found"; }
            case NoSuchIdentifier(name) => { return "identifier '" + name + "' not found"; }
        }
        return "unexpected type";
    }
}
func mismatch(expected, actual) = Box() { .expected, .actual };
struct Counter {
    func iterator() = this;
    func next() {
        if this.at >= this.end { return Maybe::None; }
        this.at += 1;
        return Maybe::Some(hasattr(this, "list") ? this.list[this.at - 1] : this.at - 1);
    }
}
extension List {
    func iterator() = alloc(Counter) { .list = this, .at = 0, .end = this.len() };
    func contains(wanted) {
        for item in this { if item == wanted { return true; } }
        return false;
    }
    type func from_function(f, count: Int) {
        val list = [];
        while list.len() < count { list.append(f(list.len())); }
        return list;
    }
}
extension Int {
    func to(end) = end isa Int && this <= end ? alloc(Counter) { .at = this, .end } : undecided();
}
`;

type Native = (...args: Value[]) => Value;

export function native(run: Native): FunctionValue {
  const count = run.length;
  return {
    kind: "function",
    code: run,
    onType: false,
    required: count,
    most: count,
    own: new Map(),
    run: (args) => run(...args),
  };
}

function truncate(value: number): bigint {
  if (Number.isNaN(value)) return 0n;
  return value >= 2 ** 63 ? 2n ** 63n - 1n : BigInt(Math.trunc(Math.max(value, -(2 ** 63))));
}

export function defineBuiltins(world: World): void {
  const checked = (value: Value, type: string): Value => plain(world.require(value, world.type(type)));
  const int = (value: Value): bigint => checked(value, "Int") as bigint;
  const float = (value: Value): number => checked(value, "Float") as number;
  const string = (value: Value): string => checked(value, "String") as string;
  const items = (value: Value): Value[] => (checked(value, "List") as ListValue).items;
  const define = (table: Map<string, Value>, functions: Record<string, Native>): void => {
    for (const [name, run] of Object.entries(functions)) table.set(name, native(run));
  };
  const position = (index: Value, length: number, end = length): number => {
    const adjusted = int(index) < 0n ? int(index) + BigInt(length) : int(index);
    return adjusted < 0n || adjusted >= end ? world.fail("IndexOutOfBounds", adjusted) : Number(adjusted);
  };
  const repeat = <Item>(part: readonly Item[], count: Value): Item[] => {
    world.checkLength(int(count) * BigInt(Math.max(1, part.length)));
    return Array.from({ length: Math.max(0, Number(int(count))) }, () => part).flat();
  };
  const print = (value: Value, end: string): Value => {
    const text = world.text(value) + end;
    world.spend(text.length);
    world.output += text;
    return world.unit;
  };

  world.builtins.set("true", true).set("false", false);
  define(world.builtins, {
    print: (value) => print(value, ""),
    println: (value) => print(value, "\n"),
    prettyprint: (value) => world.text(value),
    cmdline_arguments: () => newList([]),
    exit(status) {
      throw new Exit(Number(int(status) & 255n));
    },
    Box: () => ({ kind: "object", type: newType("struct", "Box"), own: new Map() }),
    alloc(type) {
      if (!is(type, "type") || type.form !== "struct") return undecided("alloc of what is no struct");
      return { kind: "object", type, own: new Map() };
    },
    typeof: (value) => world.typeOf(value) ?? undecided("a type without a name"),
    hasattr: (value, name) => world.find(value, string(name)) !== undefined,
    readattr: (value, name) => world.find(value, string(name)) ?? world.fail("NoSuchIdentifier", string(name)),
    writeattr(target, name, value) {
      if (typeof target !== "object") undecided("writeattr on a primitive");
      world.write(target, string(name), value);
      return world.unit;
    },
    listattrs(value) {
      if (!is(value, "object")) return undecided("the attributes of the library");
      const holders = [value, ...ancestry(value.type)];
      return newList([...new Set(holders.flatMap((holder) => [...(ownAttributes(holder)?.keys() ?? [])]))]);
    },
    undecided: () => undecided("beyond the prelude"),
    formatted(value) {
      const method = world.find(value, "prettyprint");
      return method === undefined ? defaultText(plain(value)) : string(world.call(method, []));
    },
  });
  define(world.type("Int").own, {
    abs: (self) => (int(self) < 0n ? wrap(-int(self)) : int(self)),
    float: (self) => Number(int(self)),
  });
  define(world.type("Float").own, {
    abs: (self) => (float(self) < 0 ? -float(self) : float(self)),
    floor: (self) => Math.floor(float(self)),
    ceil: (self) => Math.ceil(float(self)),
    int: (self) => truncate(float(self)),
  });
  world.type("Float").own.set("nan", NaN).set("inf", Infinity);
  define(world.type("String").own, {
    len: (self) => BigInt([...string(self)].length),
    chars: (self) => newList([...string(self)]),
    contains: (self, part) => string(self).includes(string(part)),
    _op_impl_read_index: (self, index) => [...string(self)][position(index, [...string(self)].length)],
    _op_impl_mul: (self, count) => repeat([...string(self)], count).join(""),
    _op_impl_rmul: (self, count) => repeat([...string(self)], count).join(""),
  });
  define(world.type("List").own, {
    len: (self) => BigInt(items(self).length),
    append(self, item) {
      world.checkLength(items(self).push(item));
      return self;
    },
    drop: (self) => items(self).pop() ?? world.fail("IndexOutOfBounds", 0n),
    prettyprint(self) {
      const length = items(self).length;
      const texts = items(self).map((item) => world.text(item));
      if (items(self).length !== length) undecided("a list that changes while it is printed");
      world.spend(length);
      return `[${texts.join(", ")}]`;
    },
    _op_impl_read_index: (self, index) => items(self)[position(index, items(self).length)],
    _op_impl_write_index(self, index, item) {
      items(self)[position(index, items(self).length, items(self).length + 1)] = item;
      world.checkLength(items(self).length);
      return world.unit;
    },
    _op_impl_add(self, other) {
      world.checkLength(items(self).length + items(other).length);
      return newList([...items(self), ...items(other)]);
    },
    _op_impl_mul: (self, count) => newList(repeat(items(self), count)),
    _op_impl_rmul: (self, count) => newList(repeat(items(self), count)),
    _op_impl_equals(self, other) {
      const [left, right] = [items(self), items(other)];
      const { length } = left;
      const sameAt = (item: Value, at: number): boolean => {
        const same = world.equal(item, right[at]);
        return left.length === length && right.length === length ? same : undecided("a list that changes under ==");
      };
      return length === right.length && left.every(sameAt);
    },
  });
}
