/** Generates expressions. Each can take a suffix or be an operand as it stands. */
import {
  containerOf,
  type Context,
  elementOf,
  fits,
  isMethod,
  type Options,
  type Place,
  type Signature,
  type Sort,
  type Variable,
  within,
} from "./context.js";

/** Where a byte, a 32-bit word, an unboxed Int, an exact Float and an Int end. */
const EDGE_BITS = [8, 31, 32, 47, 48, 49, 53, 62, 63];
const FLOATS = ["0.0", "(-0.0)", "1.0", "0.5", "(-2.5)", "0.1", "1.0e19", "(-9.3e18)", "1.0e308", "5.0e-324"];
const SPECIAL_FLOATS = ["Float.nan", "(-Float.nan)", "Float.inf", "(-Float.inf)", "9007199254740992.0"];
const STRINGS = ['""', '"a"', '"b"', '"tag"', '"é"', '"x😀y"', `"${"ü-".repeat(24)}"`];
export const COMPARISONS = ["<", "<=", ">", ">=", "==", "!="];
const TYPE_NAMES: Readonly<Partial<Record<Sort, string>>> = {
  int: "Int",
  float: "Float",
  number: "(Int | Float)",
  bool: "Bool",
  string: "String",
  enum: "E",
};

export function typeName(sort: Sort): string | undefined {
  return sort.startsWith("list") ? "List" : TYPE_NAMES[sort];
}

export class Expressions {
  /** `body` gives the statements of a function, in braces. */
  constructor(
    private readonly context: Context,
    private readonly place: Place,
    private readonly body: (place: Place) => string,
  ) {}

  variables(accepts: (variable: Variable) => boolean): Variable[] {
    // Locals count twice.
    return [...this.context.globals, ...this.place.variables, ...this.place.variables].filter(accepts);
  }

  of(sort: Sort, depth = 2): string {
    const { context } = this;
    if (context.chance(0.004 * context.emphasis("mistakes"))) return this.leaf(context.sort());
    if (depth <= 0) return this.leaf(sort);
    return context.choose({
      leaf: [3, () => this.leaf(sort)],
      [`operation on ${sort}`]: [5, () => this.operation(sort, depth - 1)],
      route: [4, () => context.choose(this.routes(sort, depth - 1))],
    });
  }

  leaf(sort: Sort): string {
    const variables = this.variables((variable) => fits(variable.sort, sort));
    return variables.length > 0 && this.context.chance(0.75) ? this.context.pick(variables).name : this.literal(sort);
  }

  int(): string {
    const { context } = this;
    const edge = (): bigint =>
      BigInt.asIntN(
        64,
        BigInt(context.pick([1, 1, -1])) * (1n << BigInt(context.pick(EDGE_BITS))) + BigInt(context.between(-2, 1)),
      );
    const value = context.choose({ small: [2, () => BigInt(context.between(-2, 9))], edge: [1, edge] });
    if (context.chance(0.15)) return `(${value} ${context.pick(["+", "-", "^"])} ${context.helper("zero")})`;
    return value < 0n ? `(${value})` : String(value);
  }

  /** Calls nothing but `new`, so it is fit for a variable that is declared before the functions are. */
  literal(sort: Sort): string {
    const { context } = this;
    const element = elementOf(sort);
    if (sort.startsWith("list"))
      return `[${context.some(context.chance(0.1) ? 0 : 2, 4, () => this.literal(element)).join(", ")}]`;
    if (sort.startsWith("maybe")) return this.maybe(this.literal(element));
    switch (sort) {
      case "int":
        return this.int();
      case "float":
        return context.pick(context.chance(0.25) ? SPECIAL_FLOATS : FLOATS);
      case "number":
        return this.literal(context.pick(["int", "float"]));
      case "bool":
        return context.pick(["true", "false", `(${context.helper("zero")} == 0)`]);
      case "string":
        return context.pick(STRINGS);
      case "object":
        return this.object((field) => this.literal(field));
      case "enum":
        return context.pick(["E::A", `E::B(${this.int()})`, `E::C(${this.literal("number")})`]);
      case "function":
        return `(|x| => (x ${context.pick(["+", "*", "^"])} ${this.int()}))`;
      default:
        return this.literal(context.pick(["int", "float", "string", "bool", "list of int", "maybe int", "enum"]));
    }
  }

  private maybe(payload: string): string {
    const forms = [`Maybe::Some(${payload})`, `Maybe::Some(${payload})`, "Maybe::None"];
    return this.context.pick(this.context.chance(0.2) ? [`Result::Ok(${payload})`, `Result::Err(${payload})`] : forms);
  }

  /** A struct type, which is now and then known only at run time. */
  struct(): string {
    const { context } = this;
    const [one, other] = [context.pick(context.structs), context.pick(context.structs)];
    if (!context.chance(0.08 * context.emphasis("types as values"))) return one;
    const objects = this.variables(({ sort }) => sort === "object");
    if (objects.length > 0 && context.chance(0.5)) return `typeof(${context.pick(objects).name})`;
    return `(${context.helper("zero")} == ${context.between(0, 1)} ? ${one} : ${other})`;
  }

  private object(valueOf: (sort: Sort) => string): string {
    const { context } = this;
    const type = this.struct();
    if (context.chance(0.8)) return `${type}.new(${context.fields.map(({ sort }) => valueOf(sort)).join(", ")})`;
    const writes = context.fields.filter((_, at) => at === 0 || context.chance(0.9));
    const base = context.chance(0.2) ? "Box()" : `alloc(${type})`;
    return `${base} { ${writes.map(({ name, sort }) => `.${name} = ${valueOf(sort)}`).join(", ")} }`;
  }

  lambda(parameters: readonly Sort[], result: Sort, rank = this.place.rank): string {
    const variables = parameters.map((sort) => ({ name: this.context.fresh("p"), sort }));
    const inside = { ...within(this.place, ...variables), result, inLoop: false, rank };
    const concise = inside.room < 0 || this.context.chance(0.7);
    const body = concise
      ? new Expressions(this.context, inside, this.body).of(result, inside.room < -1 ? 0 : 1)
      : this.body(inside);
    return `(|${variables.map(({ name }) => name).join(", ")}| => ${body})`;
  }

  index(list: string): string {
    const { context } = this;
    return context.choose({
      "fixed index": [3, () => String(context.between(-2, 1))],
      "wrapped index": [2, () => `(${this.leaf("int")} % ${/^\w+$/.test(list) ? `${list}.len()` : 2})`],
      "masked index": [1, () => `(${this.of("int", 1)} & 1)`],
      "any index": [1, () => this.leaf("int")],
    });
  }

  /** A name that the compiler cannot see, which makes the holder reflective. */
  computedName(name: string): string {
    return this.context.chance(0.3) ? `"${name}"` : `["${name}", "tag"][${this.context.helper("zero")}]`;
  }

  typeCheck(): string {
    const { context } = this;
    const one = (): string =>
      context.pick(["Int", "Int", "Float", "String", "Bool", "List", "Maybe", "E", "M", ...context.structs]);
    return context.chance(0.2) ? `(${one()} | ${one()})` : one();
  }

  call(routine: Signature, depth: number): string {
    const args = routine.parameters.map((sort) => this.of(sort, depth));
    if (this.context.chance(0.03)) args.pop();
    if (this.context.chance(0.02)) args.push(this.leaf("any"));
    const callee = isMethod(routine) ? `${this.of("object", depth)}.${routine.name}` : routine.name;
    return `${this.context.chance(0.1) ? `${this.context.helper("same")}(${callee})` : callee}(${args.join(", ")})`;
  }

  /** Ways for a value of any sort to travel. */
  private routes(sort: Sort, depth: number): Options<string> {
    const { context, place } = this;
    const value = (): string => this.of(sort, depth);
    const through = (helper: string) => (): string => `${context.helper(helper)}(${value()})`;
    const routines = context.routines.slice(0, place.rank).filter(({ result }) => fits(result, sort));
    const fields = context.fields.filter((field) => fits(field.sort, sort));
    const dynamic = this.variables((variable) => variable.sort === "any" || variable.sort === "number");
    const [list, maybe] = [containerOf("list of", sort), containerOf("maybe", sort)];
    const when = (condition: unknown, weight: number): number => (condition ? weight : 0);
    const item = (from: string): string => `${from}[${this.index(from)}]`;
    const narrow = ({ name }: Variable): string => `(${name} isa ${typeName(sort)} ? ${name} : ${this.leaf(sort)})`;
    return {
      conditional: [3, () => `(${this.of("bool", depth)} ? ${value()} : ${value()})`],
      call: [when(routines.length, 8), () => this.call(context.pick(routines), depth)],
      field: [when(fields.length, 5), () => `${this.of("object", depth)}.${context.pick(fields).name}`],
      item: [when(list, 3), () => item(this.of(list as Sort, depth))],
      narrowed: [when(dynamic.length && typeName(sort), 3), () => narrow(context.pick(dynamic))],
      fallback: [when(maybe, 1), () => `(${this.of(maybe as Sort, depth)} ?? ${value()})`],
      unwrapOr: [when(maybe, 0.5), () => `${this.of(maybe as Sort, depth)}.unwrap_or(${value()})`],
      propagated: [when(maybe && place.result, 0.7), () => `(${this.of(maybe as Sort, depth)}?)`],
      forced: [when(maybe, 0.1), () => `(${this.of(maybe as Sort, depth)}!)`],
      dropped: [when(list, 0.3), () => `${this.leaf(list as Sort)}.drop()`],
      reflected: [
        when(fields.length, 0.4),
        () => `readattr(${this.leaf("object")}, ${this.computedName(context.pick(fields).name)})`,
      ],
      traced: [2, () => `${context.helper("trace")}(${context.between(0, 99)}, ${value()})`],
      churned: [2, through("churn")],
      descended: [1, through("descend")],
      same: [1, through("same")],
      boxed: [0.7, () => `${through("boxed")()}[0]`],
      checked: [1, () => `${context.helper("checked")}(${this.of("bool", depth)}, ${value()})`],
      temporary: [0.7, () => `Box() { .v = ${value()}, .w = ${this.leaf("any")} }.v`],
      tagged: [
        when(sort !== "enum" && !sort.startsWith("maybe"), 0.4),
        () => `${value()} { .tag = ${this.leaf("any")} }`,
      ],
      immediate: [1, () => `${this.lambda(["any"], sort)}(${this.leaf("any")})`],
    };
  }

  private operation(sort: Sort, depth: number): string {
    const { context } = this;
    const of = (wanted: Sort): string => this.of(wanted, depth);
    const binary = (left: Sort, operators: readonly string[], right = left): string =>
      `(${of(left)} ${context.pick(operators)} ${of(right)})`;
    const element = elementOf(sort);
    if (sort.startsWith("list")) {
      return context.choose({
        listLiteral: [4, () => `[${context.some(1, 3, () => of(element)).join(", ")}]`],
        concatenated: [1, () => binary(sort, ["+"])],
        appended: [1, () => `${of(sort)}.append(${of(element)})`],
        repeated: [0.5, () => `(${of(sort)} * ${context.between(0, 3)})`],
        tabulated: [0.5, () => `List.from_function(${this.lambda(["int"], element)}, ${context.between(0, 4)})`],
      });
    }
    if (sort.startsWith("maybe")) {
      return context.choose({
        wrapped: [3, () => this.maybe(of(element))],
        optional: [3, () => `(${of("bool")} ? Maybe::Some(${of(element)}) : Maybe::None)`],
        applied: [1, () => `${of(sort)}.apply(${this.lambda([element], element)})`],
      });
    }
    switch (sort) {
      case "int":
        return context.choose({
          arithmetic: [6, () => binary("int", ["+", "+", "-", "*"])],
          bits: [2, () => binary("int", ["&", "|", "^", "<<", ">>"])],
          division: [1, () => binary("int", ["/", "%"])],
          bounded: [3, () => `(${of("int")} ${context.pick(["&", "%", "/", ">>"])} ${this.int()})`],
          negated: [0.5, () => `(-${of("int")})`],
          absolute: [0.5, () => `${of("int")}.abs()`],
          truncated: [0.5, () => `${of("float")}.int()`],
          length: [1, () => `${of(context.pick(["string", "list of int", "list of any"]))}.len()`],
          called: [1, () => `${of("function")}(${of("int")})`],
          passed: [0.5, () => `${context.helper("apply")}(${of("function")}, ${of("int")})`],
          overloaded: [
            0.7,
            () => (context.chance(0.5) ? binary("object", ["+"], "int") : binary("int", ["+"], "object")),
          ],
          calledObject: [0.2, () => `${of("object")}(${of("int")})`],
          subscript: [0.2, () => `${of("object")}[${of("int")}]`],
          extended: [0.5, () => `${of(context.pick(["int", "int", "string", "enum"]))}.extra()`],
          typeValue: [0.4, () => `${context.pick([this.leaf("object"), ...context.structs])}.shared`],
          counted: [0.1, () => `listattrs(${this.leaf("object")}).len()`],
        });
      case "float":
        return context.choose({
          floatArithmetic: [5, () => binary("float", ["+", "-", "*", "/", "%"], "number")],
          mixedArithmetic: [2, () => binary("int", ["+", "-", "*", "/"], "float")],
          negated: [1, () => `(-${of("float")})`],
          converted: [1, () => `${of("int")}.float()`],
          rounded: [1, () => `${of("float")}.${context.pick(["floor", "ceil", "abs"])}()`],
        });
      case "number":
        return binary("number", ["+", "-", "*", "/", "%"]);
      case "bool":
        return context.choose({
          intComparison: [6, () => binary("int", COMPARISONS)],
          numberComparison: [2, () => binary("number", COMPARISONS)],
          equality: [2, () => binary(context.sort(), ["==", "!="])],
          objectComparison: [0.3, () => binary("object", ["<", ">"], context.pick(["int", "object"]))],
          logic: [3, () => binary("bool", ["&&", "||", "&&", "||", "^"])],
          not: [1, () => `(!${of("bool")})`],
          isa: [2, () => `(${of("any")} isa ${this.typeCheck()})`],
          sameType: [0.3, () => `(typeof(${this.leaf("any")}) == typeof(${this.leaf("any")}))`],
          has: [1, () => `hasattr(${of("any")}, ${this.computedName(context.pick(["tag", "a", "m0", "extra"]))})`],
          isCase: [0.5, () => `${of("enum")}.is_${context.pick(["A", "B", "C"])}()`],
          contains: [0.3, () => `${of("list of any")}.contains(${of("any")})`],
        });
      case "string":
        return context.choose({
          joined: [4, () => binary("string", ["+"])],
          text: [2, () => `prettyprint(${of(context.pick(["int", "number", "any"]))})`],
          character: [1, () => `${of("string")}[${this.index('""')}]`],
          repeated: [0.5, () => `(${of("string")} * ${context.between(0, 3)})`],
        });
      case "object":
        return this.object(of);
      case "enum":
        return context.chance(0.5) ? `E::B(${of("int")})` : `E::C(${of("any")})`;
      case "function":
        return this.lambda(["int"], "int");
      default:
        return context.choose({
          specific: [6, () => this.of(context.sort(), depth + 1)],
          dynamic: [1, () => binary("any", ["+", "*", "-", "<"])],
          tag: [1, () => this.tagOf(this.leaf("any"))],
        });
    }
  }

  private tagOf(holder: string): string {
    return `(hasattr(${holder}, "tag") ? ${holder}.tag : ${holder})`;
  }
}
