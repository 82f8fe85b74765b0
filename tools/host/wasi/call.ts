/** What the groups of WASI calls have in common. */
import type { GuestMemory } from "../guest-memory.js";
import { Errno, TimeFlags, WasiError } from "./definitions.js";
import type { DescriptorTable } from "./descriptors.js";
import type { Clock, FileStatus, FileTimes, System } from "./system.js";

export interface CallContext {
  readonly system: System;
  readonly memory: GuestMemory;
  readonly descriptors: DescriptorTable;
}

/** WASI calls by name. Each succeeds by returning, and fails by throwing a `WasiError`. */
export type Calls = Record<string, (...parameters: never[]) => void>;

export function encodeText(text: string): Uint8Array {
  return new TextEncoder().encode(text);
}

export function writeFileStatus(memory: GuestMemory, address: number, status: FileStatus): void {
  const record = memory.record(address, 64);
  const { device, inode, type, links, size, accessed, modified, changed } = status;
  [device, inode, BigInt(type), links, size, accessed, modified, changed].forEach((field, index) =>
    record.setBigUint64(index * 8, field, true),
  );
}

/** Each time becomes the one given, becomes the present or stays as it is, as `flags` say. */
export function chooseTimes(given: FileTimes, flags: number, current: FileTimes, clock: Clock): FileTimes {
  function choose(field: keyof FileTimes, useGiven: number, useNow: number): bigint {
    if (flags & useGiven && flags & useNow) throw new WasiError(Errno.INVAL);
    return flags & useGiven ? given[field] : flags & useNow ? clock.realTime() : current[field];
  }
  return {
    accessed: choose("accessed", TimeFlags.ATIM, TimeFlags.ATIM_NOW),
    modified: choose("modified", TimeFlags.MTIM, TimeFlags.MTIM_NOW),
  };
}
