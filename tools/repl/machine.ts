/** The running side of a session: one instance of the runtime, and the modules that have been linked to it. */
import { renderDiagnostics } from "../../compiler/diagnostics/render.js";
import { STACK_LEFT_EXPORT, STACK_TOP_EXPORT } from "../../compiler/host-interface.js";
import { HIDDEN_MARK } from "../../compiler/ir/kinds.js";
import type { Constant } from "../../compiler/ir/core.js";
import type { Boxed } from "../../compiler/session/front-end.js";
import * as linking from "../../compiler/session/linking.js";
import type { Session } from "../../compiler/session/session.js";
import * as layout from "../../runtime-as/layout.js";
import { Failure } from "../host/failure.js";
import { ProcessExit } from "../host/wasi/process-calls.js";
import { Interrupted, type Interruption } from "./interruption.js";

/** The runtime's exports that the host itself uses. */
export interface Runtime {
  readonly memory: WebAssembly.Memory;
  readonly binding: WebAssembly.Global;
  start(block: number, stackSize: number): number;
  recover(): number;
  flush(): void;
  collectFully(stackTop: number): void;
  kindOf(value: Boxed): number | bigint;
  findAttribute(value: Boxed, name: number, cache: number): Boxed;
  ownCount(holder: number): bigint;
  ownName(holder: number, index: bigint): number;
  mixinCount(holder: number): bigint;
  mixinAt(holder: number, index: bigint): number;
}

/** How an input ended. One that `failed` has printed its report. After `exhausted` the heap is full for good. */
export type Ending =
  | { readonly kind: "finished" | "failed" | "interrupted" | "exhausted" }
  | { readonly kind: "exited"; readonly status: number }
  | { readonly kind: "faulted"; readonly error: unknown };

export interface MachineOptions {
  readonly runtime: Uint8Array;
  readonly stackSize: number;
  readonly interruption: Interruption;
  /** What the runtime imports. */
  createImports(memory: () => WebAssembly.Memory): WebAssembly.Imports;
}

const PAGE_SIZE = 0x10000;
/** The shadow stack of the procedures outside any recursion, which the budget of stack leaves out. */
const FIXED_SHADOW_BYTES = 4 << 20;
/** Often enough for a loop with slow rounds, and rarely enough that the calls cost a fast one little. */
const POLLS_BETWEEN_CALLS = 32;
/** The library may be half way through changing a container, so it gets this long to reach the user's code again. */
const LIBRARY_GRACE_MILLISECONDS = 1000;

const newGlobal = (): WebAssembly.Global => new WebAssembly.Global({ value: "i32", mutable: true });

export class Machine {
  readonly runtime: Runtime;
  private readonly table = new WebAssembly.Table({ element: "anyfunc", initial: 0 });
  private readonly earlier = Object.create(null) as WebAssembly.ModuleImports;
  private readonly imports: WebAssembly.Imports;
  /** Those that start at 0 for each input. */
  private readonly registers = Object.fromEntries(
    [linking.FAILING_IMPORT, linking.LAST_SITE_IMPORT, ...linking.POLLS.map(linking.countdownOf)].map((name) => [
      name,
      newGlobal(),
    ]),
  );
  private readonly stackTop = newGlobal();
  private readonly stackLeft = newGlobal();
  private readonly stackBase: number;
  /** The address of each name that has been asked for. */
  private readonly names = new Map<string, number>();
  private readonly nameAddresses = new Set<number>();
  private readonly decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  private graceEnds: number | undefined;

  /** `first` is the session's first module, which is linked and run. */
  constructor(
    private readonly session: Session,
    first: linking.Increment,
    private readonly options: MachineOptions,
  ) {
    const module = new WebAssembly.Module(options.runtime as Uint8Array<ArrayBuffer>);
    const { exports } = new WebAssembly.Instance(
      module,
      options.createImports(() => this.runtime.memory),
    );
    const { memory } = (this.runtime = exports as unknown as Runtime);
    this.imports = {
      [linking.RUNTIME_MODULE]: exports,
      [linking.EARLIER_MODULE]: this.earlier,
      [linking.SESSION_MODULE]: {
        ...this.registers,
        [STACK_TOP_EXPORT]: this.stackTop,
        [STACK_LEFT_EXPORT]: this.stackLeft,
        [linking.TABLE_IMPORT]: this.table,
        [linking.COMPILE_IMPORT]: (index: number) => this.compileTableEntry(index),
        [linking.INTERN_IMPORT]: (text: number) => this.intern(text >>> 0),
        pollInProgram: () => this.pollInProgram(),
        pollInLibrary: () => this.pollInLibrary(),
      },
    };
    memory.grow(Math.ceil((session.dataEnd - memory.buffer.byteLength) / PAGE_SIZE));
    const startLibrary = this.link(first);
    this.stackBase = this.runtime.start(session.programBlock, options.stackSize + FIXED_SHADOW_BYTES);
    this.prepare();
    startLibrary();
  }

  /** Gives the module's entry, if it has one. */
  link({ module, changes, tableSize }: linking.Increment): () => void {
    this.apply(changes);
    this.table.grow(tableSize - this.table.length);
    const instance = new WebAssembly.Instance(new WebAssembly.Module(module as Uint8Array<ArrayBuffer>), this.imports);
    const { [linking.RUN_EXPORT]: entry, ...procedures } = instance.exports;
    Object.assign(this.earlier, procedures);
    return entry as () => void;
  }

  /**
   * Whatever ends an input early throws from a call of the host, or traps. That drops both stacks and nothing else: no
   * such call is made while an object is half made, or half moved.
   */
  run(entry: () => void): Ending {
    this.prepare();
    try {
      entry();
      this.runtime.flush();
      return { kind: "finished" };
    } catch (error) {
      const reason = this.runtime.recover();
      if (error instanceof Interrupted) return { kind: "interrupted" };
      if (!(error instanceof ProcessExit)) return { kind: "faulted", error };
      if (reason === layout.ENDED_BY_EXIT) return { kind: "exited", status: error.status };
      return { kind: reason === layout.ENDED_BY_ERROR || this.findRoom() ? "failed" : "exhausted" };
    }
  }

  /** A String is also the attribute name with its text. */
  place(constant: Constant): Boxed {
    const { value, changes } = this.session.place(constant);
    this.apply(changes);
    return value;
  }

  readText(address: number): string {
    const { buffer } = this.runtime.memory;
    const field = (offset: number): number => new DataView(buffer).getUint32(address + offset, true);
    const start = (field(layout.STRING_OWNER) + field(layout.STRING_START)) >>> 0;
    const bytes = new Uint8Array(buffer, start, field(layout.STRING_BYTES));
    if (bytes[0] !== layout.HIDDEN_NAME_MARK) return this.decoder.decode(bytes);
    return HIDDEN_MARK + this.decoder.decode(bytes.subarray(1));
  }

  private prepare(): void {
    for (const register of Object.values(this.registers)) register.value = 0;
    this.stackTop.value = this.stackBase;
    this.stackLeft.value = this.options.stackSize;
    this.graceEnds = undefined;
  }

  private apply(changes: linking.Changes): void {
    const memory = new Uint8Array(this.runtime.memory.buffer);
    for (const { address, bytes } of changes) memory.set(bytes, address);
  }

  /** A collection that runs out of memory says so once more. */
  private findRoom(): boolean {
    try {
      this.runtime.collectFully(this.stackBase);
      return true;
    } catch (error) {
      if (error instanceof ProcessExit) return false;
      throw error;
    }
  }

  private compileTableEntry(index: number): void {
    const { output, diagnostics } = this.session.compileTableEntry(index);
    if (output === undefined) throw new Failure(renderDiagnostics(diagnostics, { colour: false }));
    this.link(output);
  }

  /** Names are compared by address, and any text can turn up as a literal later. So the compiler places them all. */
  private intern(address: number): number {
    if (this.nameAddresses.has(address)) return address;
    const text = this.readText(address);
    let name = this.names.get(text);
    if (name === undefined) {
      this.names.set(text, (name = Number(this.place(text))));
      this.nameAddresses.add(name);
    }
    return name;
  }

  private pollInProgram(): number {
    this.options.interruption.check();
    return POLLS_BETWEEN_CALLS;
  }

  private pollInLibrary(): number {
    if (!this.options.interruption.requested) return POLLS_BETWEEN_CALLS;
    this.registers[linking.countdownOf("pollInProgram")].value = 0;
    this.graceEnds ??= performance.now() + LIBRARY_GRACE_MILLISECONDS;
    if (performance.now() > this.graceEnds) throw new Interrupted();
    return POLLS_BETWEEN_CALLS;
  }
}
