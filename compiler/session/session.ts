/**
 * Compiles a program that grows by one input at a time, in the open mode.
 *
 * Each stage keeps its state between inputs and only ever adds to it. An input therefore costs what is new in it, and
 * all inputs agree on the addresses of static objects, names and variables. docs/repl.md has the whole picture.
 */
import { SessionAnalysis } from "../analysis/open/session.js";
import { IncrementEmitter } from "../codegen/increments.js";
import { Layouts } from "../codegen/layouts.js";
import { SessionData } from "../codegen/session-data.js";
import type { FrontEnd } from "../front-end.js";
import { callees, components } from "../ir/call-graph.js";
import type { Constant, CoreFunction, Global } from "../ir/core.js";
import { sortBlocks } from "../ir/flow.js";
import type { Procedure } from "../ir/graph.js";
import { verifyProcedure } from "../ir/verify.js";
import { optimizeInOrder } from "../optimize/optimize.js";
import type { Summary } from "../optimize/summary.js";
import type { CompileOptions, Outcome, Toolchain } from "../options.js";
import { then } from "../outcome.js";
import type { Boxed, SessionFrontEnd } from "./front-end.js";
import type { Changes, Increment } from "./linking.js";

export type SessionOptions = Pick<
  CompileOptions,
  "entry" | "files" | "importFolders" | "stress" | "verify" | "maxMemory"
>;

export class Session {
  readonly language: SessionFrontEnd;
  private readonly analysis: SessionAnalysis;
  private readonly summaries = new Map<Procedure, Summary>();
  private readonly data: SessionData;
  private readonly emitter: IncrementEmitter;

  constructor(
    frontEnd: FrontEnd,
    private readonly options: SessionOptions,
    toolchain: Toolchain,
  ) {
    const { core } = (this.language = frontEnd.startSession({ ...options, target: "js" }, toolchain));
    const layouts = new Layouts(undefined);
    this.analysis = new SessionAnalysis(core, toolchain.runtime.functions);
    this.data = new SessionData({ core, types: this.analysis.types }, layouts, options.maxMemory);
    this.emitter = new IncrementEmitter(toolchain.runtime, this.data, layouts, options);
  }

  /** What the runtime's `start` receives. */
  get programBlock(): number {
    return this.data.programBlock;
  }

  /** The memory must reach this far before the first changes are made. */
  get dataEnd(): number {
    return this.data.end;
  }

  /** The first module, which starts the language's library. */
  compileStart(): Outcome<Increment> {
    return this.compileEntry(this.language.core.entry);
  }

  /** `name` is what reports call the input. An input that has an error leaves no trace. */
  compileInput(name: string, text: string): Outcome<Increment> {
    return then(this.language.lower(name, text), (entry) => this.compileEntry(entry));
  }

  /** A module that puts a library function in the place of its stub, and has nothing to run. */
  compileTableEntry(index: number): Outcome<Increment> {
    const procedure = this.analysis.analyzeForTable(this.data.table[index]);
    return this.finish(undefined, [...new Set([procedure, ...this.analysis.takeIndirect()])]);
  }

  /** A String is also the one that serves as the attribute name with its text. */
  place(constant: Constant): { readonly value: Boxed; readonly changes: Changes } {
    return { value: this.data.encode(constant, "boxed") as Boxed, changes: this.data.takeChanges() };
  }

  /** Where a variable of a sealed holder lies, unless no code has touched it. */
  addressOf({ holder, name }: Global): number | undefined {
    const field = this.analysis.types.constant(holder)[0].attributes.get(name);
    return field && this.data.findVariable(field);
  }

  private compileEntry(code: CoreFunction): Outcome<Increment> {
    const entry = this.analysis.analyzeEntry(code);
    return this.finish(entry, this.analysis.takeIndirect());
  }

  private finish(entry: Procedure | undefined, indirect: readonly Procedure[]): Outcome<Increment> {
    const { analysis, summaries } = this;
    const isNew = (procedure: Procedure): boolean => !summaries.has(procedure);
    const roots = entry === undefined ? indirect : [entry, ...indirect];
    const order = components(roots.filter(isNew), (procedure) => {
      sortBlocks(procedure);
      return callees(procedure).filter(isNew);
    });
    optimizeInOrder(order, analysis.types, summaries);
    if (this.options.verify === true) order.flatMap(({ members }) => members).forEach(verifyProcedure);
    return this.emitter.emit(entry, indirect);
  }
}
