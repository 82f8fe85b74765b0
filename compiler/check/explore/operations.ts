/** What the operations that neither call nor throw do to a state. */
import { ANY, type Interval, SIZE, TRANSFERS } from "../../analysis/intervals.js";
import { isLength, type ProgramRanges } from "../../analysis/program-ranges.js";
import { constantOf, type Field, type Type } from "../../ir/atoms.js";
import { type Constant, isStatic, type Literal } from "../../ir/core.js";
import type { Operation, Value } from "../../ir/graph.js";
import { type PrimitiveName, PRIMITIVES } from "../../ir/primitives.js";
import { Arithmetic } from "../domain/arithmetic.js";
import { decide, equation } from "../domain/conditions.js";
import { isHolder, type Place, type State } from "../domain/state.js";
import { type Definition, type IntTerm, isConstant, type Term, type Terms, Unknown } from "../domain/terms.js";

/** Wider than memory allows, so that no loop is taken to end merely because a list cannot grow for ever. */
const LENGTH: Interval = { low: 0n, high: SIZE.high << 16n };
const LONGEST_TEXT = 1000;
const MOST_ITEMS = 64;

/** The functions of the runtime that messages and comparisons of literals are made of. */
const RUNTIME_FOLDS: Readonly<Record<string, ((...args: never[]) => Literal | undefined) | undefined>> = {
  stringConcat: (a: string, b: string) => (a.length + b.length <= LONGEST_TEXT ? a + b : undefined),
  stringEqual: (a: string, b: string) => a === b,
  intToString: (value: bigint) => String(value),
};

export type Plain = Exclude<Operation, { kind: "call" | "callIndirect" | "raise" | "catch" }>;

function generous(range: Interval): Interval {
  return range.high === SIZE.high ? LENGTH : range;
}

export class Operations {
  /** The constants that Ints have been compared with, which are the likely bounds of a counter. */
  compared = new Set<bigint>();

  constructor(
    private readonly terms: Terms,
    private readonly loaded: ReadonlySet<Field>,
    private readonly ranges: ProgramRanges,
    private readonly impatient: boolean,
  ) {}

  termOf(state: State, value: Value): Term {
    const constant = constantOf(value.type);
    if (constant !== undefined) return constant;
    const term = state.values.get(value);
    return term === undefined ? this.terms.unknown(value.type) : term;
  }

  /** Gives the result, or undefined if the path cannot get here. */
  perform(state: State, value: Value, operation: Plain, inLibrary: boolean): Term | undefined {
    const { facts } = state;
    const args = value.args.map((argument) => this.termOf(state, argument));
    if (!args.every((term, at) => facts.narrow(term, value.args[at].type))) return undefined;
    const [first, second, third] = args;
    switch (operation.kind) {
      case "constant":
      case "parameter":
      case "site":
      case "cache":
      case "phi":
      case "include":
      case "trace":
        return null;
      case "refine":
        return facts.narrow(first, operation.accepted) ? first : undefined;
      case "test":
        return this.condition(state, { kind: "test", accepted: operation.accepted, args });
      case "primitive":
        return this.primitive(state, operation.name, args, value.type);
      case "runtime":
        return this.runtime(state, operation, args, value.type);
      case "new": {
        const object = this.made(value.type, inLibrary);
        operation.fields.forEach(({ root }, at) => state.note(object, { field: root, index: undefined }, args[at]));
        return object;
      }
      case "load":
        return this.load(state, first, { field: operation.field.root, index: undefined }, value.type);
      case "store":
        return this.store(state, first, { field: operation.field.root, index: undefined }, second);
      case "newItems": {
        const storage = this.made(value.type, inLibrary);
        const cells = args.map((item, at) => ({ field: operation.field.root, index: BigInt(at), value: item }));
        if (cells.length > 0) state.heap.set(storage, cells.slice(0, MOST_ITEMS));
        return storage;
      }
      case "growItems": {
        const storage = this.made(value.type, inLibrary);
        const kept = state.cellsOf(first).filter(({ index }) => facts.gap(index as IntTerm, second as IntTerm) < 0n);
        if (kept.length > 0) state.heap.set(storage, kept);
        return storage;
      }
      case "capacity":
        return this.terms.unknown(value.type);
      case "loadItem":
        return this.load(state, first, this.item(state, operation.field, second), value.type);
      case "storeItem":
        return this.store(state, first, this.item(state, operation.field, second), third);
      case "clearItem":
        return this.store(state, first, this.item(state, operation.field, second), null);
    }
  }

  private item({ facts }: State, { root }: Field, index: Term): Place {
    return { field: root, index: facts.resolve(index) as IntTerm };
  }

  private made(type: Type, inLibrary: boolean): Unknown {
    const object = this.terms.unknown(type);
    object.madeBy = inLibrary ? "library" : "program";
    return object;
  }

  /** The runtime can write the attributes of a reflective holder without saying so. */
  private isTracked(field: Field): boolean {
    return (
      field.role === "items" || (this.loaded.has(field) && !(field.role === "attribute" && field.owner.reflective))
    );
  }

  private load(state: State, source: Term, place: Place, type: Type): Term | undefined {
    const { field } = place;
    const holder = state.facts.resolve(source);
    if (isConstant(holder) && isStatic(holder) && field.role === "slot" && field.name in holder.slots)
      return holder.slots[field.name];
    let term = state.peek(holder, place);
    if (term === undefined) {
      term = this.terms.unknown(type);
      if (isLength(field)) term.range = generous(this.ranges.ofField(field));
      if (isHolder(holder) && this.isTracked(field)) state.note(holder, place, term);
    }
    if (isLength(field) && term instanceof Unknown) state.facts.confine(term, LENGTH);
    return state.facts.narrow(term, type) ? term : undefined;
  }

  private store(state: State, target: Term, place: Place, value: Term): null {
    const holder = state.facts.resolve(target);
    if (isHolder(holder) && this.isTracked(place.field)) state.write(holder, place, value);
    return null;
  }

  private condition({ facts }: State, definition: Definition): Term {
    const known = decide(facts, definition);
    if (known !== undefined) return known;
    const { terms } = this;
    if (definition.kind !== "test") return facts.resolve(terms.result(definition, terms.types.bool));
    const test = terms.unknown(terms.types.bool);
    test.definition = definition;
    return test;
  }

  private primitive(state: State, name: PrimitiveName, operands: readonly Term[], type: Type): Term {
    const { facts } = state;
    const { effect, fold, parameters, result } = PRIMITIVES[name];
    if (effect === "reads" || effect === "writes") return this.within(this.terms.unknown(type), name);
    const args = operands.map((term) => facts.resolve(term));
    const compares = result === "bool" && parameters[0] === "int";
    if (compares) for (const term of args) if (typeof term === "bigint") this.compared.add(term);
    if (args.every(isConstant)) {
      if (name === "same") return args[0] === args[1];
      const folded = (fold as ((...args: Constant[]) => Literal | undefined) | undefined)?.(...args);
      if (folded !== undefined) return folded;
    }
    const [a, b] = args as IntTerm[];
    if (name === "intEqual") return this.condition(state, { kind: "primitive", name, args: equation(a, b) });
    const converted = name === "floatEqual" && args[1] === 0 && a instanceof Unknown ? a.definition : undefined;
    if (converted?.kind === "primitive" && converted.name === "intToFloat")
      return this.primitive(state, "intEqual", [converted.args[0], 0n], type);
    if (result === "bool") return this.condition(state, { kind: "primitive", name, args });
    if (result === "int" && parameters[0] === "int" && args.length === 2)
      return new Arithmetic(facts, this.impatient).apply(name, a, b);
    return this.within(this.terms.result({ kind: "primitive", name, args }, type), name);
  }

  private within(result: Unknown, name: PrimitiveName): Unknown {
    result.range = generous(TRANSFERS[name]?.(ANY, ANY) ?? ANY);
    return result;
  }

  private runtime(
    state: State,
    { name, signature }: Extract<Plain, { kind: "runtime" }>,
    operands: Term[],
    type: Type,
  ): Term {
    const args = operands.map((term) => state.facts.resolve(term));
    const fold = RUNTIME_FOLDS[name] as ((...args: Constant[]) => Literal | undefined) | undefined;
    const folded = args.every(isConstant) ? fold?.(...args) : undefined;
    if (folded !== undefined) return folded;
    const isValue = (passed: string): boolean => ["int", "float", "bool", "string"].includes(passed);
    if (signature.pure && isValue(signature.result) && signature.parameters.every(isValue))
      return this.terms.result({ kind: "runtime", name, args }, type);
    const result = this.terms.unknown(type);
    if (name.endsWith("Count")) result.range = SIZE;
    return result;
  }
}
