/** Compiles and runs programs, and keeps the last module for its WAT and its download. */
import type { Diagnostic } from "../../../compiler/diagnostics/diagnostic.js";
import { renderDiagnostics } from "../../../compiler/diagnostics/render.js";
import { messageOf } from "../../host/failure.js";
import type { CompilerCalls, ProgramCalls, Source } from "../workers/protocol.js";
import { elements, make, setStatus } from "./dom.js";
import type { Program } from "./link.js";
import { Output } from "./output.js";
import { Remote } from "./remote.js";

export function startCompiler(): Remote<CompilerCalls> {
  return new Remote(() => new Worker(new URL("../workers/compiler.ts", import.meta.url), { type: "module" }));
}

export const isSameSource = (one: Source, other: Source): boolean =>
  one.language === other.language && one.text === other.text;

interface Build {
  readonly source: Source;
  readonly module: Uint8Array;
  readonly warnings: readonly Diagnostic[];
  readonly milliseconds: number;
  wat?: string;
}

export class Runner {
  readonly #compiler = startCompiler();
  readonly #output = new Output(elements.output);
  #build: Build | undefined;
  #running: AbortController | undefined;

  /** `onBuild` is called whenever `module` has changed. */
  constructor(private readonly onBuild: () => void) {
    // If this fails, the first run tries again and says why.
    this.#compiler.call("prepare", undefined).catch(() => {});
  }

  get module(): Uint8Array | undefined {
    return this.#build?.module;
  }

  async wat(): Promise<string | undefined> {
    const build = this.#build;
    return build && (build.wat ??= await this.#compiler.call("disassemble", build.module));
  }

  stop(): void {
    if (this.#running === undefined) return;
    this.#running.abort();
    this.#setRunning(undefined);
    setStatus("Stopped");
  }

  /** Forgets the last run. */
  reset(): void {
    this.stop();
    this.#output.clear();
    this.#setBuild(undefined);
    setStatus("Ready");
  }

  /** Takes the place of a run that is in progress. */
  async run(program: Program): Promise<void> {
    this.stop();
    const running = new AbortController();
    const { signal } = running;
    this.#setRunning(running);
    this.#output.clear();
    try {
      const build = await this.#compile(program, signal);
      if (build !== undefined) await this.#execute(build, program, signal);
    } catch (error) {
      if (signal.aborted) return;
      this.#output.addError(`Error: ${messageOf(error)}\n`);
      setStatus("Failed", "bad");
    }
    this.#setRunning(undefined);
  }

  async #compile(source: Source, signal: AbortSignal): Promise<Build | undefined> {
    if (this.#build !== undefined && isSameSource(this.#build.source, source)) return this.#build;
    this.#setBuild(undefined);
    setStatus("Loading the compiler…", "busy");
    await this.#compiler.call("prepare", undefined, signal);
    setStatus("Compiling…", "busy");
    const { output, diagnostics, milliseconds } = await this.#compiler.call("compile", source, signal);
    if (output === undefined) {
      this.#output.addError(renderDiagnostics(diagnostics, { colour: false }));
      setStatus("Did not compile", "bad");
    } else {
      this.#setBuild({ source, module: output, warnings: diagnostics, milliseconds });
    }
    return this.#build;
  }

  async #execute({ module, warnings }: Build, { args, input }: Program, signal: AbortSignal): Promise<void> {
    if (warnings.length > 0) this.#output.addError(`${renderDiagnostics(warnings, { colour: false })}\n`);
    this.#showFigures();
    setStatus("Running…", "busy");
    const worker = new Remote<ProgramCalls>(
      () => new Worker(new URL("../workers/program.ts", import.meta.url), { type: "module" }),
      (printed) => this.#output.add(printed),
    );
    const { status, milliseconds } = await worker.call("run", { module, args: splitArguments(args), input }, signal);
    worker.close();
    this.#showFigures(milliseconds);
    setStatus(status === 0 ? "Finished" : `Exited with status ${status}`, status === 0 ? "good" : "bad");
  }

  #setRunning(running: AbortController | undefined): void {
    this.#running = running;
    elements.stop.disabled = running === undefined;
    this.#output.draw();
  }

  #setBuild(build: Build | undefined): void {
    this.#build = build;
    this.#showFigures();
    this.onBuild();
  }

  #showFigures(running?: number): void {
    const build = this.#build;
    const figures = [
      ["Module", build && `${(build.module.length / 1000).toFixed(1)} kB`],
      ["Compile", build && formatTime(build.milliseconds)],
      ["Run", running === undefined ? undefined : formatTime(running)],
    ];
    elements.figures.replaceChildren(
      ...figures.flatMap(([name, value]) => (value ? [make("span", "", `${name} `, make("b", "", value))] : [])),
    );
  }
}

/** Double quotes keep blanks within one argument. */
function splitArguments(line: string): string[] {
  return [...line.matchAll(/"([^"]*)"|\S+/g)].map(([word, quoted]) => quoted ?? word);
}

function formatTime(milliseconds: number): string {
  return milliseconds < 1000
    ? `${milliseconds.toFixed(milliseconds < 10 ? 1 : 0)} ms`
    : `${(milliseconds / 1000).toFixed(2)} s`;
}
