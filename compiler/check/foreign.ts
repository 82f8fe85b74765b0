/**
 * Code that is not in view: the callers of a library, and the functions of a host.
 *
 * The closed analysis has no unknown type, so it is given one: a function whose result is a value of every kind. Its
 * objects and enum values are *foreign*: they may have any attribute, be of any type or case, and every call of them
 * runs foreign code and gives any value again.
 */
import type { Analysis } from "../analysis/analysis.js";
import { NOTHING } from "../analysis/builder.js";
import { passing } from "../analysis/closed/isa.js";
import { ClosedModel } from "../analysis/closed/model.js";
import type { Frame } from "../analysis/frame.js";
import { literalName } from "../analysis/intrinsics.js";
import { type Atom, restrict, type Type } from "../ir/atoms.js";
import { ABSENT, call, choose, constant, give, has, newFunction, primitive, read, sequence } from "../ir/build.js";
import { staticFunction, TRUE, using, variable, when } from "../ir/build.js";
import type { CoreExport, CoreFunction, CoreProgram, Node, NodeOf, StaticObject } from "../ir/core.js";
import type { Value } from "../ir/graph.js";

const NAME = "<foreign>";
/** The type of `aria.host.host`, whose attributes are whatever the program is loaded with. */
const HOST_TYPE = "__Host";
/** The methods that are taken to change nothing. */
const QUERIES = /^(_op_impl_(?!call|write_index)|prettyprint$|hash$)/;
const MOST_PARAMETERS = 4;

export function isForeign({ family }: Atom): boolean {
  return family.name === NAME || family.name === HOST_TYPE;
}

function define(name: string, count: number, body: (args: Node[]) => Node, variadic = false): CoreFunction {
  const parameters = Array.from({ length: count }, (_, at) => variable(`argument${at}`));
  const code = newFunction({ name, parameters, variadic });
  code.body = give(body(parameters.map(read)));
  return code;
}

const run = (code: CoreFunction, ...args: Node[]): Node => call(constant(staticFunction(code)), args);
const SOME_INT: Node = { kind: "runtime", name: "randomSeed", args: [] };

export class Foreign {
  readonly either = define("<either>", 0, () => primitive("intLess", SOME_INT, constant(0n)));
  readonly anything = newFunction({ name: "<anything>", parameters: [] });
  /** Runs code that may change all that it can reach. */
  readonly call = define("<foreign call>", 0, () => run(this.anything));
  /** May call its argument, if that is a function, with any arguments. */
  readonly callBack = define("<call back>", 1, ([callee]) => {
    const calls = Array.from({ length: MOST_PARAMETERS + 1 }, (_, count) =>
      when(run(this.either), { kind: "enter", callee, args: Array.from({ length: count }, () => run(this.anything)) }),
    );
    return sequence([...calls, ABSENT]);
  });
  readonly type: StaticObject = { kind: "structType", name: NAME, slots: { name: NAME } };

  /** Whether only the type of the function's result means anything. */
  isOpaque(code: CoreFunction): boolean {
    return code === this.either || code === this.anything || code === this.call;
  }

  /** The program with an export for each function, which calls it with any arguments. */
  offer(core: CoreProgram, functions: readonly CoreFunction[]): CoreProgram {
    this.anything.body = give(this.samples().reduceRight((rest, sample) => choose(run(this.either), sample, rest)));
    const exports = functions.map((code): CoreExport => {
      const caller = define(`<caller of ${code.name}>`, 0, () => this.callWithAnything(code));
      return { name: code.name, code: caller, parameters: [], epoch: Number.MAX_SAFE_INTEGER };
    });
    // Only a foreign value may have an attribute of this name.
    const isa = define(core.hooks.isa.name, 2, (args) =>
      args.reduceRight((rest, argument) => choose(has(argument, NAME), TRUE, rest), run(core.hooks.isa, ...args)),
    );
    return { ...core, exports, hooks: { ...core.hooks, isa } };
  }

  private samples(): Node[] {
    const enumType: StaticObject = { kind: "enumType", name: NAME, slots: { name: NAME } };
    const slots = { type: enumType, name: NAME, index: 0n, value: null, check: this.type };
    const foreignCase: StaticObject = { kind: "case", name: NAME, slots };
    return [
      SOME_INT,
      primitive("intToFloat", SOME_INT),
      { kind: "runtime", name: "intToString", args: [SOME_INT] },
      run(this.either),
      // A function that makes an object is analysed anew for each call, which `anything` must not be.
      run(
        define("<foreign object>", 0, () => ({ kind: "make", made: "object", slots: { type: constant(this.type) } })),
      ),
      constant(staticFunction(define(NAME, 1, () => run(this.call), true))),
      { kind: "list", items: [run(this.anything)] },
      { kind: "make", made: "enum", slots: { case: constant(foreignCase), payload: run(this.anything) } },
    ];
  }

  private callWithAnything(code: CoreFunction): Node {
    const args = code.parameters.map((_, at): Node => {
      if (at < code.required) return run(this.anything);
      if (at < code.required + code.optional) return choose(run(this.either), run(this.anything), ABSENT);
      return using(run(this.anything), (list) =>
        choose({ kind: "is", value: list, kinds: ["list"] }, list, give(ABSENT)),
      );
    });
    return run(this.callBack, { kind: "enter", callee: constant(staticFunction(code)), args });
  }
}

export class ForeignModel extends ClosedModel {
  constructor(
    analysis: Analysis,
    private readonly foreign: Foreign,
  ) {
    super(analysis);
    analysis.specializer.keepSingle(foreign.anything);
  }

  override readonly passing = (frame: Frame, value: Type, check: Type): Type | undefined => {
    const isBuiltin = check.every(({ kind }) => kind === "builtinType" || kind === "bareType");
    return mayBeForeign(check) || (mayBeForeign(value) && !isBuiltin) ? undefined : passing(frame, value, check);
  };

  /** Gives the result of `code` for a foreign value, and that of `known` for any other. */
  private unlessForeign(frame: Frame, value: Value, code: CoreFunction, known: (value: Value) => Value): Value {
    const foreign = value.type.filter(isForeign);
    if (foreign.length === 0) return known(value);
    return frame.builder.dispatch(value, [foreign, restrict(value.type, foreign, false)], (member, group) =>
      group === 0 ? frame.run(code.body, code, []) : known(member),
    );
  }

  override isCase(frame: Frame, value: Value, name: string): Value {
    return this.unlessForeign(frame, value, this.foreign.either, (known) => super.isCase(frame, known, name));
  }

  override isOneOf(frame: Frame, value: Value, cases: readonly StaticObject[]): Value {
    const test = (known: Value): Value => super.isOneOf(frame, known, cases);
    const isEnum = frame.builder.test(
      value,
      value.type.filter(({ kind }) => kind === "enum"),
    );
    return frame.builder.branch(
      isEnum,
      () => this.unlessForeign(frame, frame.builder.known(value), this.foreign.either, test),
      () => frame.types.value(false),
    );
  }

  override has(frame: Frame, node: Node, value: Value, name: Value): Value {
    return this.unlessForeign(frame, value, this.foreign.either, (known) => super.has(frame, node, known, name));
  }

  override attribute(frame: Frame, node: Node, value: Value, name: Value): Value {
    return this.unlessForeign(frame, value, this.foreign.anything, (known) =>
      super.attribute(frame, node, known, name),
    );
  }

  override invoke(frame: Frame, node: NodeOf<"invoke">, value: Value, name: Value, args: Value[]): Value {
    const code = QUERIES.test(literalName(name) ?? "") ? this.foreign.anything : this.foreign.call;
    const isUsers = ({ family }: Atom): boolean => family.code?.library === false;
    const callbacks = mayBeForeign(value.type) ? args.filter(({ type }) => type.some(isUsers)) : [];
    for (const callback of callbacks) {
      // It may be called at any later time, when anything may have changed.
      frame.run(node, this.foreign.call, []);
      frame.run(node, this.foreign.callBack, [callback]);
    }
    if (frame.builder.path === undefined) return NOTHING;
    return this.unlessForeign(frame, value, code, (known) => super.invoke(frame, node, known, name, args));
  }
}

export function mayBeForeign(type: Type): boolean {
  return type.some(isForeign);
}
