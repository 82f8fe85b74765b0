/** Runs a module on the calling thread, with the machine's files, clock and services. */
import { BRIDGE_IMPORT_MODULE, BRIDGE_IMPORTS } from "../../../compiler/bridge.js";
import { HOST_IMPORT_MODULE, WASI_IMPORT_MODULE } from "../../../compiler/host-interface.js";
import { compileModule, runModule } from "../instance.js";
import type { Ending } from "../instance.js";
import { Errno } from "../wasi/definitions.js";
import { createWasi } from "../wasi/index.js";
import type { HostFunctions, Wasi } from "../wasi/index.js";
import type { Preopen, System } from "../wasi/system.js";
import { writeAll } from "./blocking-io.js";
import { nodeClock } from "./clock.js";
import { reasonOf } from "./errors.js";
import { nodeFileSystem } from "./file-system.js";
import { BatchedOutput, descriptorInput, isTerminal, memoryInput, MemoryOutput } from "./streams.js";

/** Plain data, so that it can be sent to another thread. */
export interface Program {
  readonly module: Uint8Array;
  /** What messages call the module. */
  readonly name: string;
  readonly args: readonly string[];
  /** The process's own, if missing. */
  readonly env?: System["env"];
  readonly cwd?: string;
  /** If present, the standard streams are in memory and this is the input. Otherwise they are the process's. */
  readonly input?: Uint8Array;
  readonly stackSize?: number;
  /** Changes V8's flags for the whole process, which suits only a process that does nothing else. */
  readonly tuneEngine?: boolean;
}

export interface RunResult {
  readonly status: number;
  /** Empty if the program wrote to the process's own stream. */
  readonly stdout: string;
  readonly stderr: string;
}

interface Streams extends Pick<System, "stdin" | "stdout" | "stderr"> {
  /** Writes out what standard output still holds. */
  readonly flush: () => void;
  finish(ending: Ending): RunResult;
}

/** V8 cannot leave its baseline tier in the middle of a call, so a loop that is entered once would stay slow for good. */
const ENGINE_FLAGS = "--no-liftoff";

/** Calls that may come between two prints without making the first one wait for the device. */
const UNOBSERVABLE_CALLS = new Set(["clock_time_get", "random_get"]);

export async function runProgram(program: Program): Promise<RunResult> {
  const env = program.env ?? process.env;
  const streams = program.input === undefined ? processStreams() : memoryStreams(program.input);
  // As late as possible: once a flag has changed, Node can no longer use the cached code of its own modules.
  if (program.tuneEngine) process.getBuiltinModule("node:v8").setFlagsFromString(ENGINE_FLAGS);
  const module = compileModule(program.module, program.name);
  const services = await loadServices(module, env, program.cwd);
  const system: System = {
    ...streams,
    args: [program.name, ...program.args],
    env,
    clock: nodeClock,
    preopens: nativePreopens(program.cwd),
    fillRandom: (bytes) => process.getBuiltinModule("node:crypto").randomFillSync(bytes),
  };
  let wasi: Wasi | undefined;
  function createImports(memory: () => WebAssembly.Memory): WebAssembly.Imports {
    wasi = createWasi(system, memory);
    return {
      [WASI_IMPORT_MODULE]: flushingFirst(wasi.imports, streams.flush),
      [HOST_IMPORT_MODULE]: flushingFirst(services(memory), streams.flush),
      [BRIDGE_IMPORT_MODULE]: Object.fromEntries(BRIDGE_IMPORTS.map((name) => [name, () => 0])),
    };
  }
  const result = streams.finish(runModule(module, program.name, createImports, program.stackSize));
  wasi?.close();
  return result;
}

/** Most programs use none, and should not wait for their code to load. */
async function loadServices(
  module: WebAssembly.Module,
  env: System["env"],
  cwd: string | undefined,
): Promise<(memory: () => WebAssembly.Memory) => HostFunctions> {
  if (!WebAssembly.Module.imports(module).some((wanted) => wanted.module === HOST_IMPORT_MODULE)) return () => ({});
  const [{ serviceImports }, { nodeServices }] = await Promise.all([
    import("../services/bridge.js"),
    import("../services/node.js"),
  ]);
  return (memory) => ({ ...serviceImports(nodeServices(env, cwd), memory) });
}

/** The first is the working directory, whose name tells the program where it is. */
export function nativePreopens(cwd: string | undefined): Preopen[] {
  return [
    { name: cwd ?? currentFolderName(), fileSystem: nodeFileSystem, path: cwd ?? "." },
    { name: "/", fileSystem: nodeFileSystem, path: "/" },
  ];
}

function currentFolderName(): string {
  try {
    return process.cwd();
  } catch {
    return "."; // It has been deleted.
  }
}

/** `fd_write` is left alone when it is the very print that adds to the batch. */
export function flushingFirst(functions: HostFunctions, flush: () => void): HostFunctions {
  const wrapped = { ...functions };
  for (const [name, call] of Object.entries(functions)) {
    if (UNOBSERVABLE_CALLS.has(name)) continue;
    const mayPrint = name === "fd_write";
    wrapped[name] = (...parameters) => {
      if (!mayPrint || parameters[0] !== 1) flush();
      return call(...parameters);
    };
  }
  return wrapped;
}

function faultReport(fault: string): string {
  return `Error: ${fault}\n`;
}

function processStreams(): Streams {
  const stdout = new BatchedOutput(1);
  return {
    stdin: descriptorInput(0),
    stdout,
    stderr: { terminal: isTerminal(2), eager: false, write: (bytes) => writeAll(2, bytes) },
    flush: () => stdout.flush(),
    finish({ status, fault }) {
      const failure = stdout.finish();
      if (failure !== undefined && failure.errno !== Errno.PIPE) {
        fault ??= `cannot write to standard output: ${reasonOf(failure)}`;
        status ||= 1;
      }
      if (fault !== undefined) writeAll(2, Buffer.from(faultReport(fault)));
      return { status, stdout: "", stderr: "" };
    },
  };
}

function memoryStreams(input: Uint8Array): Streams {
  const [stdout, stderr] = [new MemoryOutput(), new MemoryOutput()];
  return {
    stdin: memoryInput(input),
    stdout,
    stderr,
    flush() {},
    finish: ({ status, fault }) => ({
      status,
      stdout: stdout.text(),
      stderr: stderr.text() + (fault === undefined ? "" : faultReport(fault)),
    }),
  };
}
