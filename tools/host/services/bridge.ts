/**
 * The two functions of our own import module, through which a program reaches what WASI lacks. A request and a reply
 * are each a row of fields, a field being a 32-bit size and that many bytes of UTF-8. docs/hosts.md defines them.
 */
import { GuestMemory } from "../guest-memory.js";

/** Bytes need not be valid UTF-8: the module replaces what is not. */
export type Field = string | Uint8Array;

/** Takes the fields of a request after the service's name. `undefined` means "not available". */
export type Service = (request: readonly string[]) => readonly Field[] | undefined;

export type ServiceName = "process" | "http" | "time_zone" | "platform" | "birth_time" | "copy_permissions";

/** A service that is left out is not available, and the program takes the same fallback as under plain WASI. */
export type Services = Readonly<Partial<Record<ServiceName, Service>>>;

export interface ServiceImports {
  readonly call_service: (address: number, size: number) => number;
  readonly take_reply: (address: number) => void;
}

const NOT_AVAILABLE = -1;
const SIZE_BYTES = 4;
/** More than any module can allocate, so a longer reply ends in its "out of memory" and not in a negative size. */
const LARGEST_REPLY = 2 ** 31 - 1;

export function serviceImports(services: Services, currentMemory: () => WebAssembly.Memory): ServiceImports {
  const memory = new GuestMemory(currentMemory);
  const encoder = new TextEncoder();
  let pending: readonly Uint8Array[] = [];

  function readFields(address: number, size: number): string[] {
    const fields: string[] = [];
    for (let at = address >>> 0, end = at + (size >>> 0); at < end;) {
      const length = memory.readUint32(at);
      fields.push(memory.text(at + SIZE_BYTES, length));
      at += SIZE_BYTES + length;
    }
    return fields;
  }

  return {
    call_service(address, size) {
      const [name, ...request] = readFields(address, size);
      const reply = Object.hasOwn(services, name) ? services[name as ServiceName]?.(request) : undefined;
      if (reply === undefined) return NOT_AVAILABLE;
      pending = reply.map((field) => (typeof field === "string" ? encoder.encode(field) : field));
      const replySize = pending.reduce((total, field) => total + SIZE_BYTES + field.length, 0);
      return Math.min(replySize, LARGEST_REPLY);
    },
    take_reply(address) {
      let at = address >>> 0;
      for (const field of pending) {
        memory.writeUint32(at, field.length);
        memory.write(at + SIZE_BYTES, field);
        at += SIZE_BYTES + field.length;
      }
      pending = [];
    },
  };
}

/** Names and values travel as alternating fields. */
export function pairsOf(fields: readonly string[]): [name: string, value: string][] {
  return Array.from({ length: fields.length >> 1 }, (_, index) => [fields[index * 2], fields[index * 2 + 1]]);
}
