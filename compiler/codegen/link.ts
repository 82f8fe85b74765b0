/**
 * Links a program with the runtime, by building the program inside the runtime's module. There, every exported
 * function and global of the runtime has its exported name as its internal one, and all else has a name with a `/`.
 */
import binaryen from "binaryen";
import type { RuntimeImage } from "../runtime-image.js";

export interface Segment {
  readonly address: number;
  readonly bytes: Uint8Array;
}

export interface MemoryPlan {
  readonly segments: readonly Segment[];
  readonly pages: number;
  readonly maximumPages?: number;
}

/** What Node 20, wasmtime and current browsers all accept. */
export const FEATURES: binaryen.Features =
  binaryen.Features.MutableGlobals |
  binaryen.Features.NontrappingFPToInt |
  binaryen.Features.SIMD128 |
  binaryen.Features.BulkMemory |
  binaryen.Features.BulkMemoryOpt |
  binaryen.Features.SignExt |
  binaryen.Features.Multivalue |
  binaryen.Features.TailCall;

export const PAGE_SIZE = 0x10000;
const MEMORY_EXPORT = "memory";
export const NO_MAXIMUM = -1;
/** About what the header of a data segment takes, so a longer run of zeros is worth leaving out. */
const SEGMENT_OVERHEAD = 9;

/** Methods of a module that Binaryen's type declarations lack. */
interface DataSegments {
  getNumDataSegments(): number;
  getDataSegmentInfo(segment: binaryen.DataSegmentRef): { offset: number; data: ArrayBuffer };
}

/** The caller disposes of the module. */
export function openRuntime(image: Pick<RuntimeImage, "binary">): binaryen.Module {
  const module = binaryen.readBinary(image.binary);
  module.setFeatures(FEATURES);
  return module;
}

/**
 * Drops the runtime's exports, except its memory, and the functions, imports and data that no function in `used` can
 * reach. What the program has added stays. Call it once, before `setMemory` and before any pass.
 */
export function pruneRuntime(module: binaryen.Module, image: RuntimeImage, used: ReadonlySet<string>): void {
  const functions = new Set<number>();
  const segments = new Set<number>();
  // The program may have taken over the name for a function of its own.
  const removeExport = (name: string): void => {
    if (binaryen.getExportInfo(module.getExport(name)).value === name) module.removeExport(name);
  };
  for (const [name, { reaches, segments: data }] of Object.entries(image.functions)) {
    removeExport(name);
    if (!used.has(name)) continue;
    for (const index of reaches) functions.add(index);
    for (const index of data) segments.add(index);
  }
  for (const name of image.globals) removeExport(name);
  image.functionNames.forEach((name, index) => {
    if (!functions.has(index)) module.removeFunction(name);
  });
  const kept = [...segments].sort((first, second) => first - second).map((index) => segmentAt(module, index));
  replaceMemory(module, { segments: kept, pages: module.getMemoryInfo().initial });
}

/** Sizes the memory, and adds the program's data to the runtime's. Runs of zeros take no room in the module. */
export function setMemory(module: binaryen.Module, plan: MemoryPlan): void {
  const segments = [...readSegments(module), ...plan.segments].flatMap(withoutZeros);
  replaceMemory(module, { ...plan, segments });
}

export function readSegments(module: binaryen.Module): Segment[] {
  const length = (module as binaryen.Module & DataSegments).getNumDataSegments();
  return Array.from({ length }, (_, index) => segmentAt(module, index));
}

function segmentAt(module: binaryen.Module, index: number): Segment {
  const { offset, data } = (module as binaryen.Module & DataSegments).getDataSegmentInfo(
    module.getDataSegmentByIndex(index),
  );
  return { address: offset, bytes: new Uint8Array(data) };
}

/** Gives the module exactly these segments. */
export function replaceMemory(module: binaryen.Module, plan: MemoryPlan): void {
  const segments = plan.segments.map(({ address, bytes }) => ({ offset: module.i32.const(address), data: bytes }));
  module.removeExport(MEMORY_EXPORT);
  module.setMemory(plan.pages, plan.maximumPages ?? NO_MAXIMUM, MEMORY_EXPORT, segments);
}

function withoutZeros({ address, bytes }: Segment): Segment[] {
  const parts: Segment[] = [];
  for (let start = 0; start < bytes.length; start++) {
    if (bytes[start] === 0) continue;
    let end = start + 1;
    for (let next = end; next < bytes.length && next - end <= SEGMENT_OVERHEAD; next++) {
      if (bytes[next] !== 0) end = next + 1;
    }
    parts.push({ address: address + start, bytes: bytes.subarray(start, end) });
    start = end;
  }
  return parts;
}
