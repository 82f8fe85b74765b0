/** Generates statements, each on one line, and the declarations of functions and types. */
import {
  type Context,
  elementOf,
  isMethod,
  type Options,
  type Place,
  type Signature,
  type Sort,
  type Variable,
  within,
} from "./context.js";
import { COMPARISONS, Expressions, typeName } from "./expressions.js";

const UPDATES: Readonly<Partial<Record<Sort, readonly string[]>>> = {
  int: ["+=", "+=", "-=", "*=", "/=", "%=", "<<=", ">>="],
  float: ["+=", "-=", "*=", "/="],
  number: ["+=", "*="],
  string: ["+="],
};

export class Statements {
  readonly expressions: Expressions;

  constructor(
    private readonly context: Context,
    private readonly place: Place,
  ) {
    this.expressions = new Expressions(context, place, (inside) => this.at(inside).functionBody());
  }

  private at(place: Place): Statements {
    return new Statements(this.context, place);
  }

  private of(sort: Sort, depth = this.context.between(1, 2)): string {
    return this.expressions.of(sort, depth);
  }

  private sequence(fewest: number, most: number): string {
    return this.context.some(fewest, most, () => this.statement()).join(" ");
  }

  private block(...variables: Variable[]): string {
    return `{ ${this.at(within(this.place, ...variables)).sequence(1, 2)} }`;
  }

  private loopBody(first: string, last: string, ...variables: Variable[]): string {
    const inside = (...more: Variable[]): Statements => this.at({ ...within(this.place, ...more), inLoop: true });
    const otherwise = this.context.chance(0.1) ? ` else { ${inside().sequence(1, 1)} }` : "";
    return `{ ${first} ${inside(...variables).sequence(1, 3)} ${last} }${otherwise}`;
  }

  functionBody(): string {
    const { context, place } = this;
    const statements = this.sequence(0, place.room > 1 ? 4 : 1);
    const shown = place.variables.filter(
      ({ name, sort }) => name.startsWith("v") && isPrintable(sort) && context.chance(0.5),
    );
    const prints = shown.map(({ name }) => `println(${name}); `).join("");
    return `{ ${statements} ${prints}return ${this.of(place.result as Sort)}; }`;
  }

  /** The parameters and body of a function or method. */
  routine(signature: Signature, room: number, ...visible: Variable[]): string {
    const { context } = this;
    const parameters = signature.parameters.map((sort) => ({ name: context.fresh("p"), sort }));
    const list = parameters.map(({ name, sort }, at) => {
      const fallback =
        at === parameters.length - 1 && context.chance(0.25) ? ` = ${this.expressions.literal(sort)}` : "";
      return `${name}${this.annotation(sort)}${fallback}`;
    });
    if (context.chance(0.06)) {
      list.push("...");
      parameters.push({ name: "varargs", sort: "list of any" });
    }
    const known = context.routines.indexOf(signature);
    const rank = known < 0 ? 1 : known + Number(context.chance(0.05));
    const inside = this.at({
      variables: [...visible, ...parameters],
      result: signature.result,
      inLoop: false,
      rank,
      room,
    });
    return `(${list.join(", ")}) ${inside.functionBody()}`;
  }

  method(signature: Signature): string {
    return `func ${signature.name}${this.routine(signature, 1, { name: "this", sort: "object" })}`;
  }

  /** A member that a struct, a mixin or an extension may have besides the usual ones. */
  member(): string {
    const { context } = this;
    const routine = (parameters: Sort[], result: Sort): string =>
      this.routine({ name: "", parameters, result }, 0, { name: "this", sort: "object" });
    const declining = (result: Sort): string =>
      context.chance(0.25)
        ? "(other) { throw alloc(Unimplemented); }"
        : routine([result === "int" ? "int" : "any"], result);
    return context.choose({
      replacement: [3, () => this.method(context.pick(context.routines.filter(isMethod)))],
      plus: [2, () => `${context.pick(["", "reverse "])}operator +${declining("int")}`],
      less: [1, () => `${context.pick(["", "reverse "])}operator <${declining("bool")}`],
      equals: [1, () => `operator ==${declining("bool")}`],
      subscriptMethod: [0.5, () => `operator []${routine(["int"], "int")}`],
      callable: [0.7, () => `operator ()${routine(["int"], "int")}`],
      printable: [2, () => `func prettyprint() = "<" + prettyprint(this.${context.pick(context.fields).name}) + ">";`],
      printing: [0.5, () => `func prettyprint${routine([], "string")}`],
      shared: [2, () => `type val shared = ${this.expressions.literal("int")};`],
      inclusion: [1, () => `include ${context.pick(["M", "N"])}`],
    });
  }

  struct(name: string, methods = this.context.routines.filter(isMethod)): string {
    const { context } = this;
    const fields = context.fields.map((field) => field.name);
    const members = [
      `type func new(${fields.join(", ")}) = alloc(This) { ${fields.map((field) => `.${field}`).join(", ")} };`,
      ...methods.filter(() => context.chance(0.4)).map((method) => this.method(method)),
      ...context.some(0, 1, () => this.member()),
    ];
    return `struct ${name} : M { ${members.join(" ")} }`;
  }

  private annotation(sort: Sort): string {
    const name = typeName(sort);
    return name !== undefined && this.context.chance(0.1 * this.context.emphasis("annotations")) ? `: ${name}` : "";
  }

  declaration({ name, sort }: Variable, value = this.of(sort)): string {
    return `val ${name}${this.annotation(sort)} = ${value};`;
  }

  private declare(sort: Sort, value?: string): string {
    const variable = { name: this.context.fresh("v"), sort };
    const text = this.declaration(variable, value);
    this.place.variables.push(variable);
    return text;
  }

  /** Something to assign to. */
  private target(): Variable {
    const { context, expressions } = this;
    const variables = expressions.variables(({ counts }) => counts !== true || context.chance(0.1));
    const lists = variables.filter(({ sort }) => sort.startsWith("list"));
    const item = ({ name, sort }: Variable): Variable => ({
      name: `${name}[${expressions.index(name)}]`,
      sort: elementOf(sort),
    });
    const field = ({ name, sort }: Variable): Variable => ({
      name: `${this.of("object", context.between(0, 1))}.${name}`,
      sort,
    });
    return context.choose({
      toVariable: [5, () => context.pick(variables)],
      toField: [2, () => field(context.pick(context.fields))],
      toItem: [lists.length > 0 ? 2 : 0, () => item(context.pick(lists))],
    });
  }

  private assignment(): string {
    const { name, sort } = this.target();
    const updates = UPDATES[sort];
    return `${name} ${updates !== undefined && this.context.chance(0.5) ? this.context.pick(updates) : "="} ${this.of(sort)};`;
  }

  statement(): string {
    const nested = this.place.room > 0 && this.context.chance(0.45);
    return this.context.choose(nested ? this.compound() : this.simple());
  }

  private simple(): Options<string> {
    const { context, place, expressions } = this;
    const callable = context.routines.slice(0, place.rank);
    const leaving = (statement: string): string => `if ${this.of("bool")} { ${statement} }`;
    const parallel = (targets: Variable[]): string =>
      `${targets.map(({ name }) => name).join(", ")} = ${targets.map(({ sort }) => this.of(sort, 1)).join(", ")};`;
    const append = (sort: Sort): string => `${expressions.leaf(sort)}.append(${this.of(elementOf(sort))});`;
    const lists = expressions.variables(({ sort }) => sort.startsWith("list"));
    const field = context.pick(context.fields);
    const method = context.pick(context.routines.filter(isMethod));
    const rank = Math.min(place.rank, context.routines.indexOf(method));
    return {
      declare: [6, () => this.declare(context.sort())],
      assign: [8, () => this.assignment()],
      print: [5, () => `println(${this.of(printable(context.sort()))});`],
      discard: [callable.length > 0 ? 2 : 0, () => `${expressions.call(context.pick(callable), 1)};`],
      parallel: [1, () => parallel([this.target(), this.target()])],
      append: [lists.length > 0 ? 2 : 0, () => append(context.pick(lists).sort)],
      tag: [0.7, () => `${context.pick(expressions.variables(() => true)).name}.tag = ${this.of("any", 1)};`],
      writeReflected: [
        0.4,
        () =>
          `writeattr(${expressions.leaf("object")}, ${expressions.computedName(field.name)}, ${this.of(field.sort)});`,
      ],
      hideMethod: [
        0.4,
        () =>
          `${expressions.leaf("object")}.${method.name} = ${expressions.lambda(method.parameters, method.result, rank)};`,
      ],
      replaceMethod: [
        0.4,
        () =>
          `${context.pick([expressions.struct(), "M"])}.${method.name} = ${expressions.lambda(["object", ...method.parameters], method.result, rank)};`,
      ],
      setShared: [0.4, () => `${expressions.struct()}.shared = ${this.of("int")};`],
      throw: [0.7, () => leaving(`throw ${this.of(printable(context.sort()), 1)};`)],
      return: [place.result === undefined ? 0 : 2, () => leaving(`return ${this.of(place.result as Sort)};`)],
      jump: [place.inLoop ? 3 : 0, () => leaving(context.pick(["break;", "continue;"]))],
    };
  }

  private compound(): Options<string> {
    const { context, place } = this;
    const functions = context.routines.slice(0, place.rank).filter((routine) => !isMethod(routine));
    const otherwise = (): string => (context.chance(0.5) ? ` else ${this.block()}` : "");
    const elsif = (): string => context.some(0, 1, () => ` elsif ${this.of("bool", 1)} ${this.block()}`).join("");
    const nested = (signature: Signature): string =>
      `func ${signature.name}${this.routine(signature, 0, ...(place.result === undefined ? [] : place.variables))}`;
    return {
      if: [4, () => `if ${this.of("bool")} ${this.block()}${elsif()}${otherwise()}`],
      decided: [2, () => this.decidedTwice()],
      compared: [2, () => this.compared()],
      counted: [3, () => this.countedLoop()],
      indexed: [1.5, () => this.indexedLoop()],
      for: [3, () => this.forLoop()],
      match: [2.5, () => `match ${context.choose(this.arms())}${otherwise()}`],
      try: [3, () => this.tryCatch()],
      guard: [
        0.8,
        () => `guard ${context.fresh("s")} = ${context.helper("Scope")}.new(${this.of("function", 1)}) ${this.block()}`,
      ],
      nestedFunction: [functions.length > 0 ? 0.5 : 0, () => nested(context.pick(functions))],
      recursion: [1, () => this.recursion()],
      localType: [place.result === undefined ? 0 : 0.6, () => this.localType()],
    };
  }

  /** Paths meet and are told apart again, which invites jump threading. */
  private decidedTwice(): string {
    const { context, expressions } = this;
    const name = context.fresh("d");
    const [test, ...values] = context.pick([
      [name, "true", "false", this.of("bool", 1)],
      [`${name} ${context.pick(COMPARISONS)} 1`, "0", "1", "2", expressions.leaf("int")],
      [`${name} isa Int`, this.of("int", 1), expressions.leaf("any"), '"no"'],
    ]);
    const branch = (): string => `{ ${this.at(within(this.place)).sequence(0, 1)} ${name} = ${context.pick(values)}; }`;
    const decide = `val ${name} = ${context.pick(values)}; if ${this.of("bool", 1)} ${branch()} elsif ${this.of("bool", 1)} ${branch()}`;
    return `${decide} if ${test} ${this.block({ name, sort: "any" })} else ${this.block()} println(${name});`;
  }

  /** What one comparison implies about the next, tried with the Ints on both sides of each bound. */
  private compared(): string {
    const { context, expressions } = this;
    const [a, b] = [context.fresh("c"), context.fresh("c")];
    const bounds = ["0", "0x7fffffffffffffff", expressions.int(), expressions.int()];
    const operand = (): string => context.pick([a, b, "1", ...bounds]);
    const operator = (): string => context.pick(["+", "+", "-", "*", "/", "%", "&", "|", "^", "<<", ">>"]);
    const term = (): string => `(${context.chance(0.25) ? term() : context.pick([a, b])} ${operator()} ${operand()})`;
    const test = (left: string): string => `(${left} ${context.pick(COMPARISONS)} ${operand()})`;
    const prints = context.some(2, 3, () => `println(${context.chance(0.6) ? test(term()) : term()});`).join(" ");
    const condition = `${test(a)} ${context.pick(["&&", "&&", "||"])} ${test(b)}`;
    const body = `try { if ${condition} { ${prints} } else { println(${test(term())}); } } catch error {}`;
    const values = bounds.flatMap((bound) => [bound, `${bound} ${context.pick(["+", "-"])} 1`]);
    return `for ${a} in [${values.join(", ")}] { for ${b} in [${context.some(2, 3, () => context.pick(values)).join(", ")}] { ${body} } }`;
  }

  private countedLoop(): string {
    const { context, expressions } = this;
    const [name, end] = [context.fresh("i"), context.fresh("n")];
    const [sign, comparison] = context.pick([
      ["+", "<"],
      ["+", "<"],
      ["+", "<="],
      ["+", "!="],
      ["-", ">"],
      ["-", ">="],
    ]);
    const start = context.chance(0.5) ? "0" : expressions.int();
    const step = `${name} ${sign}= ${comparison === "!=" ? 1 : context.pick([1, 1, 2])};`;
    const [first, last] = context.chance(0.5) ? [step, ""] : ["", step];
    const body = this.loopBody(first, last, { name, sort: "int", counts: true });
    return `val ${name} = ${start}, ${end} = ${name} ${sign} ${context.between(0, 5)}; while ${name} ${comparison} ${end} ${body}`;
  }

  /** Invites the removal of bounds checks, while the body is free to shrink the list. */
  private indexedLoop(): string {
    const { context } = this;
    const sort = context.pick<Sort>(["list of int", "list of float", "list of any", "list of object"]);
    const [list, name, item] = [context.fresh("l"), context.fresh("i"), context.fresh("e")];
    const near = (): string => `${list}[${name}${context.pick(["", "", "", " - 1", " + 1"])}]`;
    const variables: Variable[] = [
      { name: list, sort },
      { name, sort: "int", counts: true },
      { name: item, sort: elementOf(sort) },
    ];
    const shrink = context.chance(0.2) ? `${list}.drop(); ` : "";
    const body = this.loopBody(`val ${item} = ${near()};`, `${shrink}println(${near()}); ${name} += 1;`, ...variables);
    return `val ${list} = ${this.of(sort, 1)}, ${name} = ${context.pick([0, 0, 1, -1])}; while ${name} < ${list}.len() ${body}`;
  }

  private forLoop(): string {
    const { context, expressions } = this;
    const list = context.pick<Sort>([
      "list of int",
      "list of any",
      "list of object",
      "list of number",
      "list of function",
    ]);
    const count = context.pick(["0", "2", "3", `(${expressions.leaf("int")} & 3)`]);
    const [source, sort] = context.choose<[string, Sort]>({
      overList: [4, () => [this.of(list, 1), elementOf(list)]],
      overRange: [2, () => [`0.${context.helper("to")}(${count})`, "int"]],
      overSteps: [1, () => [`${context.helper("Steps")}.new(${count})`, "int"]],
      overMapped: [
        1,
        () => [`${context.helper("Mapped")}.new(${this.of("list of int", 1)}, ${this.of("function", 1)})`, "int"],
      ],
    });
    const name = context.fresh("x");
    return `for ${name} in ${source} ${this.loopBody("", "", { name, sort })}`;
  }

  private arms(): Options<string> {
    const { context, expressions } = this;
    const name = context.fresh("b");
    const arms = (subject: Sort, tests: readonly (readonly [string, Sort?])[]): string => {
      const chosen = context.some(1, 3, () => context.pick(tests));
      const texts = chosen.map(
        ([test, sort]) => `${test} => ${sort === undefined ? this.block() : this.block({ name, sort })}`,
      );
      return `${this.of(subject, 1)} { ${texts.join(" ")} }`;
    };
    const bound = (): string => `${context.pick(COMPARISONS)} ${expressions.leaf("int")}`;
    return {
      onEnum: [
        2,
        () =>
          arms("enum", [
            ["case A"],
            [`case B(${name})`, "int"],
            [`case C(${name}: Int)`, "int"],
            [`case C(${name})`, "any"],
          ]),
      ],
      onMaybe: [
        2,
        () => arms("maybe int", [[`case Some(${name})`, "int"], ["case None"], [`case Ok(${name})`, "int"]]),
      ],
      onInt: [1, () => arms("int", [[bound()], [bound()], [`${bound()} and ${bound()}`]])],
      onType: [
        2,
        () =>
          arms("any", [
            [`isa ${expressions.typeCheck()}`],
            [`isa Int and ${bound()}`],
            [`== ${expressions.leaf("any")}`],
          ]),
      ],
    };
  }

  private tryCatch(): string {
    const name = this.context.fresh("e");
    const handler = this.at(within(this.place, { name, sort: "any" })).sequence(0, 1);
    return `try { ${this.at(within(this.place)).sequence(1, 3)} } catch ${name} { println(${name}); ${handler} }`;
  }

  /** A function that calls itself with other arguments, while it holds on to its own. */
  private recursion(): string {
    const { context, place } = this;
    const [name, depth, sort] = [context.fresh("r"), context.fresh("n"), context.sort()];
    const [held, got] = [context.fresh("p"), context.fresh("p")].map((one) => ({ name: one, sort }));
    const inside = (...more: Variable[]): Statements =>
      this.at({
        ...within(place, { name: depth, sort: "int", counts: true }, held, ...more),
        result: sort,
        inLoop: false,
      });
    const descent = `val ${got.name} = ${name}(${depth} - 1, ${inside().of(sort)});`;
    const body = `if ${depth} < 1 { return ${held.name}; } ${descent} ${inside(got).functionBody()}`;
    return `func ${name}(${depth}, ${held.name}) { ${body} } ${this.declare(sort, `${name}(${context.between(1, 3)}, ${this.of(sort)})`)}`;
  }

  private localType(): string {
    const { context } = this;
    const name = context.fresh("L");
    const values = context.fields.map(({ sort }) => this.of(sort, 1)).join(", ");
    return `${this.struct(name)} ${name}.shared = ${this.of("int", 1)}; ${this.declare("object", `${name}.new(${values})`)}`;
  }
}

/** The text of a function names its file, which the reference evaluator does not know. */
export function isPrintable(sort: Sort): boolean {
  return elementOf(sort) !== "function";
}

function printable(sort: Sort): Sort {
  return isPrintable(sort) ? sort : "int";
}
