/** What lowering knows about the program, and about the routine that it is in. */
import type { Span } from "../../diagnostics/diagnostic.js";
import { ABSENT, constant, sequence, staticFunction } from "../../ir/build.js";
import type { CoreFunction, Global, Label, Node, Ordinal, StaticObject, Variable } from "../../ir/core.js";
import type { Expression, Of } from "../ast.js";
import type { Binding, Moment, Resolution, Routine } from "../resolve/model.js";
import type { Support } from "./support.js";

/** Each is tracked along every path of the top level, so a very long script keeps the rest in memory. */
const MOST_LOCAL_GLOBALS = 200;

/** Where a binding's value is kept. */
export type Storage =
  // A member of an inert module: nowhere, since its expression gives the same value wherever it stands.
  | "constant"
  | "global"
  // An IR variable, which a closure copies.
  | "variable"
  // An object in an IR variable, which a closure shares.
  | "cell";

export class ProgramContext {
  /** The code of each function, and of its variant without a result. */
  readonly functions = new Map<Of<"function">, CoreFunction>();
  readonly variants = new Map<Of<"function">, CoreFunction>();
  /** The names that functions are declared with, for profilers. */
  readonly functionNames = new Map<Expression | undefined, string>();
  private readonly generated = new Map<object, StaticObject>();
  private readonly holder: StaticObject = { kind: "module", name: "main", slots: {}, sealed: true };
  private readonly globals = new Map<unknown, Map<string, Global>>();
  private readonly takenNames = new Map<string, number>();
  private readonly constants = new Set<Binding>();
  private readonly localGlobals: ReadonlySet<Binding>;
  /** The ordinal of time 0. The atoms are made just before it. */
  private readonly origin: Ordinal;

  constructor(
    readonly resolution: Resolution,
    readonly support: Support,
  ) {
    const { root, atoms, bindings } = resolution;
    for (const { value, name } of bindings.values()) this.functionNames.set(value, name.text);
    this.origin = support.reserveOrdinals(atoms.size + resolution.end) + atoms.size;
    this.noteModules();
    const hot = [...root.bindings.values()].flat().filter((binding) => binding.reassignedInLoop && !binding.captured);
    this.localGlobals = new Set(hot.slice(0, MOST_LOCAL_GLOBALS));
  }

  /** Must be called again when the resolution has gained a module. */
  noteModules(): void {
    for (const { inert, members } of [...this.resolution.modules.values()].flat()) {
      if (inert) for (const member of members.values()) this.constants.add(member);
    }
  }

  ordinal(moment: Moment): Ordinal | undefined {
    return moment === undefined ? undefined : this.origin + moment;
  }

  /** The global called `name` that belongs to `owner`. */
  global(owner: unknown, name: string): Global {
    const owned = this.globals.get(owner) ?? new Map<string, Global>();
    this.globals.set(owner, owned);
    let found = owned.get(name);
    if (found === undefined) {
      const taken = this.takenNames.get(name) ?? 0;
      this.takenNames.set(name, taken + 1);
      owned.set(name, (found = { holder: this.holder, name: taken === 0 ? name : `${name}#${taken}` }));
    }
    return found;
  }

  /** The one function value that belongs to `owner`. */
  generate(owner: object, make: () => CoreFunction): StaticObject {
    let found = this.generated.get(owner);
    if (found === undefined) this.generated.set(owner, (found = staticFunction(make())));
    return found;
  }

  private atom(name: string): Global {
    return this.global(undefined, `:${name}`);
  }

  makeAtom(name: string, ordinal?: Ordinal): Node {
    const value = this.support.call("newAtom", [constant(name), constant(`:${name}`)]);
    return { kind: "writeGlobal", global: this.atom(name), value, ordinal };
  }

  /** A whole program makes its atoms before it starts, and a session makes each when it is first needed. */
  readAtom(name: string): Node {
    const made: Node = { kind: "readGlobal", global: this.atom(name), otherwise: ABSENT };
    return this.support.kernel.inSession ? { ...made, otherwise: sequence([this.makeAtom(name), made]) } : made;
  }

  storage(binding: Binding): Storage {
    if (this.constants.has(binding)) return "constant";
    if (binding.scope.global) return this.localGlobals.has(binding) ? "variable" : "global";
    return binding.captured && (binding.reassigned || binding.tested) ? "cell" : "variable";
  }
}

export interface LoopLabels {
  readonly exit: Label;
  readonly next: Label;
}

/** Where a `return` leads. */
export interface Exit {
  /** Whether anything looks at the value. */
  readonly used: boolean;
  readonly leave: (value: Node) => Node;
}

export class RoutineContext {
  readonly resolution: Resolution;
  readonly support: Support;
  readonly loops: LoopLabels[] = [];
  readonly exits: Exit[] = [];
  private readonly variables = new Map<Binding, Variable>();

  constructor(
    readonly program: ProgramContext,
    readonly routine: Routine,
  ) {
    this.resolution = program.resolution;
    this.support = program.support;
  }

  /** The variable that holds the binding's value, or its cell. */
  variable(binding: Binding): Variable {
    let found = this.variables.get(binding);
    if (found === undefined) this.variables.set(binding, (found = { name: binding.name.text, mutable: false }));
    return found;
  }

  /** Library code has no places, so its failures are reported at the call that led there. */
  site(span: Span | undefined): Span | undefined {
    return this.routine.library ? undefined : span;
  }

  /** Calls a function of the support code. */
  call(name: string, args: readonly Node[], span?: Span): Node {
    return this.support.call(name, args, this.site(span));
  }

  /** For code that is wrong whatever has run before it, which `aria check` can tell even if nothing reaches it. */
  refuse(message: string, span: Span, hint = ""): Node {
    return this.call("refuse", [constant(message), constant(hint)], span);
  }

  /** For when a test has failed. */
  fail(message: string, span: Span | undefined, hint = ""): Node {
    return this.call("failWithHint", [constant(message), constant(hint)], span);
  }
}
