/** What lowering knows about the program, a module, and a function. */
import type { Span } from "../../diagnostics/diagnostic.js";
import { call, constant, variable } from "../../ir/build.js";
import type { CoreFunction, Global, Label, Node, Ordinal, StaticObject, Variable } from "../../ir/core.js";
import { hiddenName } from "../../ir/kinds.js";
import type { RuntimeImage } from "../../runtime-image.js";
import type { Routine, Statement } from "../ast.js";
import type { LoadedModule } from "../modules.js";
import { isPrivate, newPrelude } from "./prelude.js";
import type { Renewable } from "./renewal.js";
import { type Survey, survey } from "./survey.js";

export type FunctionDeclaration = Extract<Statement, { kind: "func" }>;

export interface LoweringOptions {
  readonly runtime: RuntimeImage["functions"];
  /** Whether the module may import the functions of our own host. */
  readonly host: boolean;
  /** The main program's functions that the host can call, if it is to call any part of the program but the whole. */
  readonly exports?: readonly FunctionDeclaration[];
  /** Whether more of the program is still to come, so that nothing follows from what it has not done so far. */
  readonly session?: boolean;
}

/** Far enough below zero that the writes to unfinished types never run out of negative numbers. */
const FIRST_EARLY_ORDINAL = -(2 ** 30);

export class ProgramContext {
  readonly prelude = newPrelude();
  /** The builtins whose values are known without running anything: the prelude, and the kernel's types and functions. */
  readonly builtins = new Map(this.prelude.types);
  /** The kernel's other names. */
  readonly kernelVariables = new Set<string>();
  /** The cases of the kernel's enums, as `Type::Case`. */
  readonly kernelCases = new Map<string, StaticObject>();
  /** The instance methods that the kernel gives the predefined types. */
  readonly builtinMethods = { byName: new Map<string, Map<StaticObject, CoreFunction>>(), epoch: 0 };
  readonly kernel = new ModuleContext(this, undefined);
  readonly modules = new Map<LoadedModule, ModuleContext>();
  /** The namespace `aria`, which all modules share. */
  readonly namespace = newNamespace("aria");
  /** How many parameters the user's functions have. */
  readonly arities = new Set<number>();
  /** The source of each function, if a host may call them. */
  readonly routines = new Map<CoreFunction, Routine>();
  /** For names that are read but never defined, the name that was probably meant. */
  readonly suggestions = new Map<string, string>();
  /** In a session: the kernel's functions that depend on the whole program, and how many entries it has had. */
  readonly renewables: Renewable[] = [];
  entries = 0;
  private readonly surveys = new Map<LoadedModule, Survey>();
  private readonly userSurveys: Survey[];
  private ordinal = 0;
  private earlyOrdinal = FIRST_EARLY_ORDINAL;

  constructor(
    modules: readonly LoadedModule[],
    readonly options: LoweringOptions,
  ) {
    this.userSurveys = modules.filter(({ library }) => !library).map((module) => this.survey(module));
  }

  survey(module: LoadedModule): Survey {
    let found = this.surveys.get(module);
    if (found === undefined) this.surveys.set(module, (found = survey(module, (imported) => this.survey(imported))));
    return found;
  }

  get inSession(): boolean {
    return this.options.session === true;
  }

  /** Whether the user's code may have one of these as a name or a string. */
  mentions(...words: string[]): boolean {
    return this.inSession || this.userSurveys.some((found) => words.some((word) => found.words.has(word)));
  }

  mayWriteAttribute(name: string): boolean {
    return this.mentions("writeattr") || this.userSurveys.some((found) => found.attributesDefined.has(name));
  }

  /** At least the names of the attributes that the user's code assigns. */
  assignedAttributes(): string[] {
    // A session's modules come after the start, so they are only among the surveys.
    return [...this.surveys].flatMap(([{ library }, found]) =>
      library ? [] : [...found.attributesDefined].filter((name) => found.attributesUsed.has(name)),
    );
  }

  /** Building a backtrace is slow, so it is only done for programs that have a way to look at one. */
  get wantsBacktraces(): boolean {
    return this.mentions("backtrace", "listattrs", "readattr");
  }

  /** The ordinal that the next certain write will get. */
  get now(): Ordinal {
    return this.ordinal;
  }

  nextOrdinal(): Ordinal {
    return this.ordinal++;
  }

  nextEarlyOrdinal(): Ordinal {
    return this.earlyOrdinal++;
  }

  builtin(name: string): StaticObject {
    const found = this.builtins.get(name);
    if (found === undefined) throw new Error(`the kernel does not declare '${name}'`);
    return found;
  }

  kernelFunction(name: string): CoreFunction {
    return this.builtin(name).code as CoreFunction;
  }

  cases(...names: string[]): StaticObject[] {
    return names.map((name) => this.kernelCases.get(name) as StaticObject);
  }

  get unit(): Node {
    return constant(this.cases("Unit::unit")[0].slots.value);
  }
}

export function newNamespace(name: string): StaticObject {
  return { kind: "enumType", name, slots: { name } };
}

/** The name that the IR knows an attribute or module variable by. */
export function storedName(name: string): string {
  return isPrivate(name) ? hiddenName(name) : name;
}

export interface ModuleVariable extends Global {
  usedByFunction: boolean;
  writtenInLoop: boolean;
}

export class ModuleContext {
  readonly holder: StaticObject;
  readonly variables = new Map<string, ModuleVariable>();
  /** The variables that are sure to exist once the top level has run. */
  readonly defined = new Set<string>();
  /** Whether the top-level statement being lowered is sure to run. */
  certain = true;
  /** The function that runs the top level, and whether some import is sure to have called it by now. */
  loading: { readonly code: CoreFunction; done: boolean } | undefined;
  /** Whether only the bridge has loaded it so far, which the program must not be able to tell. */
  unseen = false;

  /** `loaded` is undefined for the kernel. */
  constructor(
    readonly program: ProgramContext,
    readonly loaded: LoadedModule | undefined,
  ) {
    const name = loaded === undefined ? "kernel" : (loaded.path ?? "main");
    this.holder = { kind: "module", name, slots: {}, sealed: loaded?.path === undefined };
  }

  get library(): boolean {
    return this.loaded?.library ?? true;
  }

  get survey(): Survey | undefined {
    return this.loaded === undefined ? undefined : this.program.survey(this.loaded);
  }

  variable(name: string): ModuleVariable {
    let found = this.variables.get(name);
    if (found === undefined) {
      found = { holder: this.holder, name: storedName(name), usedByFunction: false, writtenInLoop: false };
      this.variables.set(name, found);
    }
    return found;
  }

  /** Whether a later input of a session can declare the name. */
  private isOpenTo(name: string): boolean {
    return this.program.inSession && !this.library && this.holder.sealed === true && !isPrivate(name);
  }

  mayDeclare(name: string): boolean {
    return this.isOpenTo(name) || this.survey?.declared.has(name) === true;
  }

  mayAnnotate(name: string): boolean {
    return this.isOpenTo(name) || this.survey?.annotated.has(name) === true;
  }

  /** Whether the module can come to have a variable with a builtin's name. */
  mayHide(name: string): boolean {
    if (this.mayDeclare(name)) return true;
    // Whoever imports a module can give it new variables.
    return !this.library && this.holder.sealed !== true && this.program.mayWriteAttribute(name);
  }
}

/** Gives the test of a value against an annotation that has been evaluated. */
export type Annotation = (value: Node) => Node;

export interface Local {
  readonly variable: Variable;
  readonly annotation?: Annotation;
}

export interface LoopLabels {
  readonly exit: Label;
  readonly next: Label;
  /** How many clean-ups were pending where the loop began. */
  readonly cleanUps: number;
}

/** The function being lowered, or a module's top level. */
export class Scope {
  readonly program: ProgramContext;
  /** What each capture copies from the enclosing function, and the local that receives it. */
  readonly captures: { readonly from: Variable; readonly to: Variable }[] = [];
  readonly loops: LoopLabels[] = [];
  /** What must run when the enclosing `guard` statements are left, outermost first. */
  readonly cleanUps: Node[] = [];
  private readonly blocks = [new Map<string, Local>()];

  constructor(
    readonly module: ModuleContext,
    readonly topLevel: boolean,
    private readonly enclosing?: Scope,
  ) {
    this.program = module.program;
  }

  /** Whether the code being lowered runs at most once. */
  get once(): boolean {
    return this.topLevel && this.loops.length === 0;
  }

  /** The ordinal for a write that comes next, if it is sure to happen. */
  ordinal(): Ordinal | undefined {
    return this.topLevel && this.blocks.length === 1 && this.module.certain ? this.program.nextOrdinal() : undefined;
  }

  site(span: Span): Span | undefined {
    return this.module.library ? undefined : span;
  }

  kernel(name: string, args: readonly Node[], span?: Span): Node {
    return call(constant(this.program.builtin(name)), args, span && this.site(span));
  }

  unexpectedType(span: Span): Node {
    return this.kernel("__unexpectedType", [], span);
  }

  nested<T>(lower: () => T): T {
    this.blocks.push(new Map());
    const result = lower();
    this.blocks.pop();
    return result;
  }

  addLocal(name: string, local: Local): void {
    this.blocks[this.blocks.length - 1].set(name, local);
  }

  local(name: string): Local | undefined {
    const found = this.blocks.findLast((locals) => locals.has(name))?.get(name);
    if (found !== undefined) return found;
    const outer = this.enclosing?.local(name);
    if (outer === undefined) return undefined;
    const copy = { variable: variable(name) };
    this.captures.push({ from: outer.variable, to: copy.variable });
    this.blocks[0].set(name, copy);
    return copy;
  }

  localNames(): string[] {
    return [...this.blocks.flatMap((locals) => [...locals.keys()]), ...(this.enclosing?.localNames() ?? [])];
  }
}
