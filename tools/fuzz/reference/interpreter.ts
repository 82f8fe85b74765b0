/** Walks syntax trees, and does literally what the language's definition says. */
import type {
  Block,
  Expression,
  Member,
  Place,
  Routine,
  Statement,
  Test,
  TypeDeclaration,
} from "../../../compiler/aria/ast.js";
import { native } from "./builtins.js";
import { Scope } from "./scope.js";
import {
  attributed,
  type EnumValue,
  Fatal,
  type FunctionValue,
  is,
  newList,
  newType,
  ownAttributes,
  Thrown,
  type TypeValue,
  undecided,
  type Value,
} from "./values.js";
import { OVERLOADS, type World } from "./world.js";

type Of<Node, Kind> = Extract<Node, { kind: Kind }>;
type Jump = "break" | "continue" | undefined;

export class Return {
  constructor(readonly value: Value) {}
}

export class Interpreter {
  constructor(private readonly world: World) {}

  private block(body: Block | undefined, outer: Scope): Jump {
    const scope = outer.inner();
    for (const statement of body ?? []) {
      const jump = this.execute(statement, scope);
      if (jump !== undefined) return jump;
    }
    return undefined;
  }

  private blockWith(name: string, value: Value, body: Block, outer: Scope): Jump {
    const scope = outer.inner();
    scope.declare(name, value);
    return this.block(body, scope);
  }

  execute(node: Statement, scope: Scope): Jump {
    const { world } = this;
    world.spend();
    switch (node.kind) {
      case "expression":
        return void this.evaluate(node.value, scope);
      case "val":
        for (const { name, annotation, value } of node.declarations) {
          const initial = this.evaluate(value, scope);
          const check = annotation && this.evaluate(annotation, scope);
          if (scope.isTopLevel && check !== undefined && world.isa(initial, check) === false)
            scope.declare(name.text, scope.find(name.text)?.value ?? 0n, check);
          scope.declare(name.text, world.require(initial, check), check);
        }
        return undefined;
      case "assign": {
        if (node.places.length === 1)
          return void this.locate(node.places[0], scope)(this.evaluate(node.values[0], scope));
        const values = this.backwards(node.values, scope);
        return void node.places.forEach((place, at) => this.locate(place, scope)(values[at]));
      }
      case "update":
        return void this.locate(
          node.place,
          scope,
        )(world.operate(node.operator, this.evaluate(node.place, scope), this.evaluate(node.value, scope)));
      case "assert":
        if (!this.isTrue(this.evaluate(node.test, scope))) throw new Fatal();
        return undefined;
      case "if":
        return this.block(node.branches.find(({ test }) => this.holds(test, scope))?.body ?? node.otherwise, scope);
      case "while":
        return this.loopWhile(node, scope);
      case "for":
        return this.loopFor(node, scope);
      case "match": {
        const subject = this.evaluate(node.subject, scope);
        for (const { tests, body } of node.arms) {
          const arm = scope.inner();
          if (tests.every((test) => this.matches(subject, test, arm))) return this.block(body, arm);
        }
        return this.block(node.otherwise, scope);
      }
      case "try":
        try {
          return this.block(node.body, scope);
        } catch (signal) {
          if (signal instanceof Thrown) return this.blockWith(node.name.text, signal.value, node.handler, scope);
          throw signal;
        }
      case "guard":
        return this.guard(node, scope);
      case "block":
        return this.block(node.body, scope);
      case "func":
        return void scope.module.set(node.name.text, { value: this.closure(node.routine, scope) });
      case "struct":
      case "enum":
      case "mixin":
        return void this.declareType(node, scope, (type) => scope.declare(node.name.text, type));
      case "extension":
        return void this.addMembers(this.evaluate(node.target, scope), node.members, scope);
      case "return":
        throw new Return(node.value === undefined ? world.unit : this.evaluate(node.value, scope));
      case "throw":
        throw new Thrown(this.evaluate(node.value, scope));
      case "break":
      case "continue":
        return node.kind;
      case "import":
        return undefined;
    }
  }

  private isTrue(value: Value): boolean {
    return this.world.attempt(() => this.world.condition(value)) === true;
  }

  private holds(test: Expression, scope: Scope): boolean {
    return this.world.condition(this.evaluate(test, scope));
  }

  private loopWhile({ test, body, otherwise }: Of<Statement, "while">, scope: Scope): undefined {
    if (!this.holds(test, scope) && (this.block(otherwise, scope) !== "continue" || !this.holds(test, scope))) return;
    while (this.block(body, scope) !== "break" && this.holds(test, scope));
  }

  private loopFor({ name, source, body, otherwise }: Of<Statement, "for">, scope: Scope): undefined {
    const { world } = this;
    const iterator = world.call(world.read(this.evaluate(source, scope), "iterator"), []);
    for (let entered = false; ;) {
      const next = world.call(world.read(iterator, "next"), []);
      if (!is(next, "enum") || next.type !== world.type("Maybe")) undecided("an iterator that gives no Maybe");
      if (next.payload === undefined) {
        if (entered || this.block(otherwise, scope) !== "continue") return;
      } else {
        entered = true;
        if (this.blockWith(name.text, next.payload, body, scope) === "break") return;
      }
    }
  }

  private matches(subject: Value, test: Test, scope: Scope): boolean {
    const { world } = this;
    if (test.kind === "compare")
      return world.condition(world.operate(test.operator, subject, this.evaluate(test.operand, scope)));
    if (!is(subject, "enum")) return world.fail();
    if (subject.name !== test.name.text || test.binder === undefined) return subject.name === test.name.text;
    const { name, annotation } = test.binder;
    if (subject.payload === undefined) return false;
    if (annotation !== undefined && !world.isa(subject.payload, this.evaluate(annotation, scope))) return false;
    scope.declare(name.text, subject.payload);
    return true;
  }

  private guard({ name, value, body }: Of<Statement, "guard">, outer: Scope): Jump {
    const { world } = this;
    const [guarded, scope] = [this.evaluate(value, outer), outer.inner()];
    scope.declare(name.text, guarded);
    const exit = world.find(guarded, "guard_exit") ?? world.fail("NoSuchIdentifier", "guard_exit");
    const leave = (): unknown => world.attempt(() => world.call(exit, []));
    let jump: Jump;
    try {
      jump = this.block(body, scope);
    } catch (signal) {
      if (signal instanceof Fatal) undecided("a fatal error inside a guard");
      if (signal instanceof Thrown || signal instanceof Return) leave();
      throw signal;
    }
    leave();
    return jump;
  }

  /** Evaluates the parts of a place, and gives the way to write to it. */
  private locate(place: Place, scope: Scope): (value: Value) => void {
    const { world } = this;
    if (place.kind === "name") {
      return (value) => {
        const variable = scope.find(place.name.text) ?? world.fail("NoSuchIdentifier", place.name.text);
        variable.value = world.require(value, variable.annotation);
      };
    }
    const target = this.evaluate(place.target, scope);
    if (place.kind === "index") {
      const indices = this.forwards(place.indices, scope);
      return (value) => world.callOperator("[]=", target, [...indices, value]);
    }
    return (value) => {
      const holder = attributed(target);
      world.write(holder, place.name.text, value);
      if (typeof target === "object") return;
      if (place.target.kind === "name") this.locate(place.target, scope)(holder);
      else undecided("an attribute on a primitive that is in no variable");
    };
  }

  private declareType(node: TypeDeclaration, scope: Scope, bind: (type: TypeValue) => void): void {
    const type = newType(node.kind, node.name.text);
    const cases = node.members.filter((member) => member.kind === "case");
    if (node.kind !== "struct") bind(type);
    for (const { name, payload } of cases) {
      const isCase = (self: Value): self is EnumValue => is(self, "enum") && self.name === name.text;
      type.own.set(`is_${name.text}`, native(isCase));
      if (payload === undefined) continue;
      const unwrap = (self: Value): Value => {
        if (!isCase(self)) throw new Fatal();
        return self.payload as Value;
      };
      type.own.set(`unwrap_${name.text}`, native(unwrap));
    }
    this.addMembers(type, node.members, scope);
    for (const { name, payload } of cases) type.cases.set(name.text, payload && this.evaluate(payload, scope));
    if (node.kind === "struct") bind(type);
  }

  private addMembers(target: Value, members: readonly Member[], scope: Scope): void {
    const { world } = this;
    if (typeof target !== "object") undecided("an extension of a primitive");
    const outside = new Scope(scope.module);
    for (const member of members) {
      if (member.kind === "method") {
        world.write(target, member.name.text, this.closure(member.routine, outside, member.onType ? "This" : "this"));
      } else if (member.kind === "operator") {
        const name = OVERLOADS[member.operator][Number(member.reverse)];
        world.write(target, `_op_impl_${name}`, this.closure(member.routine, outside, "this"));
      } else if (member.kind === "values") {
        for (const { name, value } of member.declarations) world.write(target, name.text, this.evaluate(value, scope));
      } else if (member.kind === "include") {
        const mixin = this.evaluate(member.mixin, scope);
        if (!is(target, "type") || !is(mixin, "type") || mixin.form !== "mixin") return world.fail();
        target.mixins = [mixin, ...target.mixins.filter((other) => other !== mixin)];
      } else if (member.kind !== "case") {
        this.declareType(member, scope, (type) => world.write(target, member.name.text, type));
      }
    }
  }

  private closure(routine: Routine, outer: Scope, receiver?: "this" | "This"): FunctionValue {
    const { parameters, variadic } = routine;
    const [captured, first] = [outer.copy(), receiver === undefined ? 0 : 1];
    const run = (args: readonly Value[]): Value => {
      const scope = captured.copy();
      if (receiver !== undefined) scope.declare(receiver, args[0]);
      try {
        parameters.forEach(({ name, annotation, fallback }, at) => {
          const value = args.at(first + at) ?? this.evaluate(fallback as Expression, scope);
          const check = annotation && this.evaluate(annotation, scope);
          scope.declare(name.text, this.world.require(value, check), check);
        });
        if (variadic) scope.declare("varargs", newList(args.slice(first + parameters.length)));
        this.block(routine.body, scope);
        return this.world.unit;
      } catch (signal) {
        if (signal instanceof Return) return signal.value;
        if (signal instanceof Thrown)
          ownAttributes((signal.value = attributed(signal.value)))?.set("backtrace", newList([]));
        throw signal;
      }
    };
    return {
      kind: "function",
      code: routine,
      onType: receiver === "This",
      required: first + parameters.filter(({ fallback }) => fallback === undefined).length,
      most: variadic ? Infinity : first + parameters.length,
      own: new Map(),
      run,
    };
  }

  private forwards(nodes: readonly Expression[], scope: Scope): Value[] {
    return nodes.map((node) => this.evaluate(node, scope));
  }

  private backwards(nodes: readonly Expression[], scope: Scope): Value[] {
    return this.forwards(nodes.toReversed(), scope).reverse();
  }

  /** Gives what `?`, `!` and `??` take out of a value, or else what `otherwise` makes of the None or Err. */
  private unwrap(value: Value, otherwise: (failure: Value) => Value): Value {
    const { world } = this;
    if (!is(value, "enum") || ![world.type("Maybe"), world.type("Result")].includes(value.type)) return value;
    return value.name === "Some" || value.name === "Ok" ? (value.payload as Value) : otherwise(value);
  }

  private evaluate(node: Expression, scope: Scope): Value {
    const { world } = this;
    world.spend();
    switch (node.kind) {
      case "int":
      case "float":
      case "string":
        return node.value;
      case "name": {
        const { text } = node.name;
        return scope.find(text)?.value ?? world.builtins.get(text) ?? world.fail("NoSuchIdentifier", text);
      }
      case "group":
        return this.evaluate(node.inner, scope);
      case "list":
        return newList(this.forwards(node.items, scope));
      case "lambda":
        return this.closure(node.routine, scope);
      case "prefix":
        return node.operator === "!"
          ? !this.holds(node.operand, scope)
          : world.negate(this.evaluate(node.operand, scope));
      case "binary":
        return node.rest.reduce(
          (left: Value, { operator, operand }) => {
            if (operator !== "&&" && operator !== "||")
              return world.operate(operator, left, this.evaluate(operand, scope));
            return world.condition(left) === (operator === "&&") ? this.evaluate(operand, scope) : operator === "||";
          },
          this.evaluate(node.first, scope),
        );
      case "conditional":
        return this.evaluate(this.holds(node.test, scope) ? node.then : node.otherwise, scope);
      case "fallback":
        return this.unwrap(this.evaluate(node.value, scope), () => this.evaluate(node.otherwise, scope));
      case "propagate":
      case "force":
        return this.unwrap(this.evaluate(node.target, scope), (failure) => {
          throw node.kind === "force" ? new Fatal() : new Return(failure);
        });
      case "attribute":
        return world.read(this.evaluate(node.target, scope), node.name.text);
      case "call": {
        const args = this.backwards(node.args, scope);
        return world.call(this.evaluate(node.callee, scope), args);
      }
      case "index":
        return world.callOperator("[]", this.evaluate(node.target, scope), this.forwards(node.indices, scope));
      case "case":
        return this.makeCase(node, scope);
      case "writes":
        return this.applyWrites(node, scope);
      case "sigil":
        return undecided("a sigil");
    }
  }

  private makeCase(node: Of<Expression, "case">, scope: Scope): Value {
    const { world } = this;
    const payload = node.payload && this.evaluate(node.payload, scope);
    const [type, name] = [this.evaluate(node.target, scope), node.name.text];
    if (!is(type, "type") || type.form !== "enum") return world.fail();
    if (!type.cases.has(name)) world.fail("NoSuchCase", name);
    if ((payload === undefined) !== (type.cases.get(name) === undefined)) world.fail();
    if (payload !== undefined) world.require(payload, type.cases.get(name));
    return { kind: "enum", type, name, payload };
  }

  private applyWrites(node: Of<Expression, "writes">, scope: Scope): Value {
    let target = this.evaluate(node.target, scope);
    for (const write of node.writes) {
      if (write.kind === "index")
        this.world.callOperator("[]=", target, this.forwards([...write.indices, write.value], scope));
      else this.world.write((target = attributed(target)), write.name.text, this.evaluate(write.value, scope));
    }
    return target;
  }
}
