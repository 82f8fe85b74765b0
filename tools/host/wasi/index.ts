/** WASI preview 1 over an injected `System`. Nothing in this folder depends on Node. */
import { GuestMemory } from "../guest-memory.js";
import type { CallContext, Calls } from "./call.js";
import { Errno, WasiError } from "./definitions.js";
import { descriptorCalls } from "./descriptor-calls.js";
import { DescriptorTable } from "./descriptors.js";
import { pathCalls } from "./path-calls.js";
import { processCalls } from "./process-calls.js";
import type { System } from "./system.js";
import { transferCalls } from "./transfer-calls.js";

export type HostFunction = (...parameters: never[]) => unknown;
export type HostFunctions = Record<string, HostFunction>;

export interface Wasi {
  readonly imports: HostFunctions;
  /** Closes the files that the program left open. */
  close(): void;
}

export function createWasi(system: System, memory: () => WebAssembly.Memory): Wasi {
  const descriptors = new DescriptorTable(system);
  const context: CallContext = { system, memory: new GuestMemory(memory), descriptors };
  const calls = [processCalls, transferCalls, descriptorCalls, pathCalls].flatMap((group) =>
    Object.entries(group(context)),
  );
  return {
    imports: Object.fromEntries(calls.map(([name, call]) => [name, returningErrno(call)])),
    close: () => descriptors.closeAll(),
  };
}

function returningErrno(call: Calls[string]): HostFunction {
  return (...parameters) => {
    try {
      call(...parameters);
      return Errno.SUCCESS;
    } catch (error) {
      if (error instanceof WasiError) return error.errno;
      throw error;
    }
  };
}
