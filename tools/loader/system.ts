/** The part of WASI that needs no grant: the standard streams, arguments, the given environment, and time. */
import type { Options } from "./api.js";
import type { Bridge } from "./bridge.js";
import { encode, type Encoded } from "./memory.js";

export type Imports = Readonly<Record<string, ((...parameters: never[]) => unknown) | undefined>>;

export const BAD_DESCRIPTOR = 8;
const STANDARD_ERROR = 2;
const DESCRIPTOR_STATUS_SIZE = 24;
/** Asks the module to hand over each print at once, which keeps prints in order with what host functions do. */
const SYNCHRONOUS = 16;
const SUBSCRIPTION_TIMEOUT = 24;
const NANOSECONDS_PER_MILLISECOND = 1_000_000n;

type Writer = (text: string) => void;

/** A console takes whole lines, so the rest of one waits until the module has returned. */
export function defaultWriter(stream: "stdout" | "stderr", method: "log" | "error"): Writer {
  const target = (globalThis.process as Partial<typeof process> | undefined)?.[stream];
  if (target !== undefined) return (text) => target.write(text);
  let rest = "";
  function flush(): void {
    if (rest !== "") console[method](rest);
    rest = "";
  }
  return (text) => {
    const end = text.lastIndexOf("\n");
    if (end >= 0) console[method](rest + text.slice(0, end));
    if (rest === "") queueMicrotask(flush);
    rest = end < 0 ? rest + text : text.slice(end + 1);
  };
}

function sleep(milliseconds: number): void {
  const end = performance.now() + milliseconds;
  try {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
  } catch {
    // A page's own thread, and any page without isolation, has no way to block.
    while (performance.now() < end);
  }
}

/** `granted` serves the descriptors of files. */
export function systemImports(
  bridge: Bridge,
  { stdin, stdout = defaultWriter("stdout", "log") }: Options,
  lists: Record<"args" | "environ", () => readonly string[]>,
  granted: Imports,
): Imports {
  const { memory } = bridge;
  const store = (address: number, value: number): void => memory.view(address).setUint32(0, value, true);
  /** The runtime always passes one vector. */
  const vector = (address: number): Uint8Array =>
    memory.range(memory.view(address).getUint32(0, true), memory.view(address).getUint32(4, true));
  // A long text comes in pieces, which may split a character.
  const decoders = [1, 2].map(() => new TextDecoder("utf-8", { ignoreBOM: true }));
  const toBytes = (input: string | Uint8Array | null | undefined): Uint8Array =>
    input instanceof Uint8Array ? input : new TextEncoder().encode(input ?? "");
  let unread = toBytes(typeof stdin === "function" ? "" : stdin);
  /** Standard error gets nothing but the report of the error that ends the program. */
  let report = "";

  const streamCalls: Record<string, (descriptor: number, address: number, count: number, result: number) => void> = {
    fd_write(descriptor, address, _count, result) {
      const bytes = vector(address);
      const text = decoders[descriptor - 1].decode(bytes, { stream: true });
      store(result, bytes.length);
      if (descriptor === STANDARD_ERROR) report += text;
      else bridge.interrupt(() => stdout(text));
    },
    fd_read(_descriptor, address, _count, result) {
      if (unread.length === 0 && typeof stdin === "function") unread = bridge.interrupt(() => toBytes(stdin()));
      const part = unread.subarray(0, vector(address).length);
      vector(address).set(part);
      unread = unread.subarray(part.length);
      store(result, part.length);
    },
    fd_fdstat_get(_descriptor, address) {
      memory.range(address, DESCRIPTOR_STATUS_SIZE).fill(0)[2] = SYNCHRONOUS;
    },
  };

  // A call that returns nothing has succeeded.
  const imports: Record<string, Imports[string]> = {
    ...granted,
    clock_time_get: (_clock: number, _precision: bigint, result: number) =>
      memory.view(result).setBigUint64(0, BigInt(Date.now()) * NANOSECONDS_PER_MILLISECOND, true),
    poll_oneoff: (address: number) =>
      sleep(Number(memory.view(address).getBigUint64(SUBSCRIPTION_TIMEOUT, true) / NANOSECONDS_PER_MILLISECOND)),
    proc_exit(status: number) {
      const text = report;
      report = "";
      bridge.exit(status, text);
    },
  };
  for (const [name, call] of Object.entries(streamCalls)) {
    imports[name] = (...parameters: Parameters<typeof call>) =>
      parameters[0] <= STANDARD_ERROR
        ? call(...parameters)
        : ((granted[name] as typeof call | undefined)?.(...parameters) ?? BAD_DESCRIPTOR);
  }
  for (const [name, list] of Object.entries(lists)) {
    const entries = (): Encoded[] => list().map((text) => encode(`${text}\0`));
    imports[`${name}_sizes_get`] = (count: number, size: number) => {
      store(count, list().length);
      store(
        size,
        entries().reduce((total, { length }) => total + length, 0),
      );
    };
    imports[`${name}_get`] = (pointers: number, buffer: number) =>
      entries().forEach((entry, at) => {
        store(pointers + at * 4, buffer);
        memory.write(buffer, entry);
        buffer += entry.length;
      });
  }
  return imports;
}
