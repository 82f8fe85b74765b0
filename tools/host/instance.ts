/** Instantiates a module and runs it to its end, turning whatever the engine throws into one clear line. */
import { MEMORY_EXPORT, STACK_SIZE_EXPORT, START_EXPORT } from "../../compiler/host-interface.js";
import { damaged } from "./description.js";
import { Failure, messageOf } from "./failure.js";
import { ProcessExit } from "./wasi/process-calls.js";

/** How a run ended. `fault` is set if the module was stopped before it could say why. */
export interface Ending {
  readonly status: number;
  readonly fault?: string;
}

export function compileModule(bytes: Uint8Array, name: string): WebAssembly.Module {
  try {
    return new WebAssembly.Module(bytes as Uint8Array<ArrayBuffer>);
  } catch (error) {
    throw new Failure(`${damaged(name).message} (${engineMessage(error)})`);
  }
}

/** `stackSize` is the bytes of native stack that the module may assume, if not the number it was built with. */
export function runModule(
  module: WebAssembly.Module,
  name: string,
  createImports: (memory: () => WebAssembly.Memory) => WebAssembly.Imports,
  stackSize?: number,
): Ending {
  const imports = createImports(() => exports[MEMORY_EXPORT] as WebAssembly.Memory);
  const { exports } = instantiate(module, name, imports);
  const { [START_EXPORT]: start, [STACK_SIZE_EXPORT]: assumedStack, [MEMORY_EXPORT]: memory } = exports;
  if (typeof start !== "function" || !(memory instanceof WebAssembly.Memory)) throw damaged(name);
  if (stackSize !== undefined && assumedStack instanceof WebAssembly.Global) assumedStack.value = stackSize;
  try {
    (start as () => void)();
    return { status: 0 };
  } catch (error) {
    if (error instanceof ProcessExit) return { status: error.status & 0xff };
    return { status: 1, fault: describeFault(error) };
  }
}

function instantiate(module: WebAssembly.Module, name: string, imports: WebAssembly.Imports): WebAssembly.Instance {
  const missing = WebAssembly.Module.imports(module).find((wanted) => !imports[wanted.module]?.[wanted.name]);
  if (missing) throw new Failure(`${name} imports ${missing.module}.${missing.name}, which this host does not have`);
  try {
    return new WebAssembly.Instance(module, imports);
  } catch (error) {
    throw new Failure(`cannot start ${name}: ${engineMessage(error)}`);
  }
}

export function describeFault(error: unknown): string {
  if (error instanceof RangeError && error.message.includes("call stack")) return "stack overflow";
  const cause = error instanceof WebAssembly.RuntimeError ? "the module trapped" : "the host failed";
  return `internal error: ${cause} (${messageOf(error)}); this is a bug in aria-wasm`;
}

function engineMessage(error: unknown): string {
  return messageOf(error).replace(/^WebAssembly\.\w+\(\): /, "");
}
