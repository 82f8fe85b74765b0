/** Turns lines into inputs, and compiles and runs each. It does not know where the lines come from. */
import { BRIDGE_IMPORT_MODULE, BRIDGE_IMPORTS } from "../../compiler/bridge.js";
import { RegionFull } from "../../compiler/codegen/region.js";
import type { Diagnostic } from "../../compiler/diagnostics/diagnostic.js";
import { renderDiagnostics } from "../../compiler/diagnostics/render.js";
import { HOST_IMPORT_MODULE, WASI_IMPORT_MODULE } from "../../compiler/host-interface.js";
import { frontEndOf } from "../../compiler/languages.js";
import type { Increment } from "../../compiler/session/linking.js";
import { Session } from "../../compiler/session/session.js";
import { readIfPresent } from "../api/inputs.js";
import { compilerPath, importFoldersFrom } from "../api/paths.js";
import { loadToolchain } from "../build/assets.js";
import { describeFault } from "../host/instance.js";
import { isFailure } from "../host/failure.js";
import { nodeClock } from "../host/node/clock.js";
import { flushingFirst, nativePreopens } from "../host/node/program.js";
import { serviceImports } from "../host/services/bridge.js";
import { nodeServices } from "../host/services/node.js";
import { createWasi, type HostFunction } from "../host/wasi/index.js";
import type { System } from "../host/wasi/system.js";
import { COMMANDS, HELP } from "./help.js";
import { HeapInspector } from "./inspector.js";
import type { Interruption } from "./interruption.js";
import { type Ending, Machine } from "./machine.js";
import type { Answer, Settings, Suggestions } from "./messages.js";

export interface Surroundings extends Pick<System, "stdin" | "stdout" | "stderr" | "env"> {
  /** The process's own, if missing. */
  readonly cwd?: string;
  readonly interruption: Interruption;
  /** Writes out what standard output still holds. */
  readonly flush: () => void;
}

const READY: Answer = { kind: "ready" };

export class Repl {
  readonly session: Session;
  private readonly machine: Machine;
  private readonly rehearsals: string[];
  /** The lines of an input that is not finished. */
  private lines: string[] = [];
  private inputs = 0;

  constructor(
    { language, stackSize, ...settings }: Settings,
    private readonly surroundings: Surroundings,
  ) {
    const { env, cwd, interruption } = surroundings;
    const toolchain = loadToolchain();
    // There is no such file, but imports are found beside it.
    const entry = `${compilerPath(cwd ?? ".").replace(/\/$/, "")}/<session>.${language}`;
    const options = { ...settings, entry, files: { read: readIfPresent }, importFolders: importFoldersFrom(env) };
    this.session = new Session(frontEndOf(entry), options, toolchain);
    this.machine = new Machine(this.session, this.session.compileStart().output as Increment, {
      runtime: toolchain.runtime.binary,
      stackSize,
      interruption,
      createImports: (memory) => createImports(surroundings, memory),
    });
    this.rehearsals = [...this.session.language.rehearsals];
  }

  /** `next` is the line after this one, if it has arrived already. */
  takeLine(line: string, next?: string): Answer {
    const command = /^\s*(:\w+)\s*$/.exec(line)?.[1];
    if (this.lines.length === 0 && command !== undefined) {
      if (command === ":quit") return { kind: "exit", status: 0 };
      if (command === ":help") return this.print("stdout", HELP);
      if (!this.session.language.hasAtoms) return this.print("stderr", `unknown command '${command}'; try :help\n`);
    }
    if (this.lines.length === 0 && line.trim() === "") return READY;
    this.lines.push(line);
    return this.session.language.continues(this.lines.join("\n"), next) ? { kind: "more" } : this.finishInput();
  }

  /** Runs what there is of the input, finished or not. */
  finishInput(): Answer {
    const { interruption, flush } = this.surroundings;
    const text = this.lines.join("\n");
    this.dropInput();
    if (text === "") return READY;
    interruption.begin();
    const ending = this.evaluate(`<input ${++this.inputs}>`, text);
    flush();
    interruption.end();
    return this.answer(ending);
  }

  dropInput(): void {
    this.lines = [];
  }

  /** The words that the end of the line can be completed to. */
  complete(line: string): Suggestions {
    const command = this.lines.length === 0 && line.startsWith(":") && COMMANDS.some((one) => one.startsWith(line));
    const { prefix, words } = command
      ? { prefix: line, words: COMMANDS }
      : this.session.language.complete([...this.lines, line].join("\n"), new HeapInspector(this.session, this.machine));
    return { prefix, words: [...new Set(words)].filter((word) => word.startsWith(prefix)).sort() };
  }

  /** Compiles, and never runs, one input whose parts of the library later ones will share. False if none is left. */
  rehearse(): boolean {
    const text = this.rehearsals.shift();
    if (text !== undefined) this.machine.link(this.session.compileInput("<rehearsal>", text).output as Increment);
    return text !== undefined;
  }

  private evaluate(name: string, text: string): Ending {
    try {
      const { output, diagnostics } = this.session.compileInput(name, text);
      this.report(diagnostics);
      return output === undefined ? { kind: "failed" } : this.machine.run(this.machine.link(output));
    } catch (error) {
      return { kind: "faulted", error };
    }
  }

  private answer(ending: Ending): Answer {
    switch (ending.kind) {
      case "finished":
      case "failed":
        return READY;
      case "exited":
        return { kind: "exit", status: ending.status };
      case "interrupted":
        // A terminal has echoed the key in the middle of a line.
        this.print("stderr", `${this.surroundings.stdin.terminal ? "\n" : ""}Interrupted\n`);
        return { kind: "interrupted" };
      case "exhausted":
        this.print("stderr", "The session cannot go on, because there is no memory left to collect its garbage in.\n");
        return { kind: "exit", status: 1 };
      case "faulted":
        return this.fault(ending.error);
    }
  }

  private fault(error: unknown): Answer {
    if (error instanceof RegionFull) {
      this.print("stderr", "Error: the session has used up its room for code and attribute names\n");
      return { kind: "exit", status: 1 };
    }
    const stack = this.surroundings.env.ARIA_DEBUG && error instanceof Error ? `${error.stack}\n` : "";
    return this.print("stderr", isFailure(error) ? error.message : `Error: ${describeFault(error)}\n${stack}`);
  }

  private report(diagnostics: readonly Diagnostic[]): void {
    const { stderr, env } = this.surroundings;
    if (diagnostics.length === 0) return;
    this.print("stderr", renderDiagnostics(diagnostics, { colour: stderr.terminal && !env.NO_COLOR }));
  }

  private print(stream: "stdout" | "stderr", text: string): Answer {
    try {
      this.surroundings[stream].write(Buffer.from(text));
      this.surroundings.flush();
    } catch {
      // There is nowhere left to report it.
    }
    return READY;
  }
}

function createImports(surroundings: Surroundings, memory: () => WebAssembly.Memory): WebAssembly.Imports {
  const { env, cwd, interruption, flush } = surroundings;
  const system: System = {
    ...surroundings,
    args: ["aria"],
    clock: { ...nodeClock, sleep: (duration) => interruption.sleep(Number(duration) / 1e6) },
    preopens: nativePreopens(cwd),
    fillRandom: (bytes) => process.getBuiltinModule("node:crypto").randomFillSync(bytes),
  };
  const services = nodeServices(env, cwd, () => interruption.check());
  // Ctrl-C also ends a child process, and the input must not go on as if that had merely failed.
  const interruptible = Object.entries({ ...serviceImports(services, memory) }).map(
    ([name, call]): [string, HostFunction] => [
      name,
      (...parameters) => {
        const result = (call as HostFunction)(...parameters);
        interruption.check();
        return result;
      },
    ],
  );
  return {
    [WASI_IMPORT_MODULE]: flushingFirst(createWasi(system, memory).imports, flush),
    [HOST_IMPORT_MODULE]: flushingFirst(Object.fromEntries(interruptible), flush),
    [BRIDGE_IMPORT_MODULE]: Object.fromEntries(BRIDGE_IMPORTS.map((name) => [name, () => 0])),
  };
}
