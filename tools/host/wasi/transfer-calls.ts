/** Reading, writing and seeking. */
import type { GuestMemory } from "../guest-memory.js";
import type { CallContext, Calls } from "./call.js";
import { DescriptorFlags, Errno, WasiError, Whence } from "./definitions.js";
import type { Descriptor, FileDescriptor } from "./descriptors.js";

const LARGEST_OFFSET = (1n << 63n) - 1n;

export function transferCalls({ memory, descriptors }: CallContext): Calls {
  function positioned(
    fd: number,
    offset: bigint,
    move: (file: FileDescriptor, bytes: Uint8Array, at: bigint) => number,
  ) {
    const descriptor = descriptors.get(fd);
    if (descriptor.kind === "folder") throw new WasiError(Errno.ISDIR);
    const file = seekable(descriptor);
    if (offset < 0n) throw new WasiError(Errno.INVAL);
    return (bytes: Uint8Array, done: number): number => move(file, bytes, offset + BigInt(done));
  }

  return {
    fd_read(fd: number, vectors: number, count: number, result: number) {
      const descriptor = descriptors.get(fd);
      const mayBlock = descriptor.kind !== "file" || descriptor.position === undefined;
      // Once something has arrived, waiting to fill a further buffer would hold it back.
      const step = (into: Uint8Array, done: number): number => (mayBlock && done > 0 ? 0 : read(descriptor, into));
      memory.writeUint32(result, transfer(memory, vectors, count, step));
    },
    fd_write(fd: number, vectors: number, count: number, result: number) {
      const descriptor = descriptors.get(fd);
      const total = transfer(memory, vectors, count, (bytes) => write(descriptor, bytes));
      memory.writeUint32(result, total);
    },
    fd_pread(fd: number, vectors: number, count: number, offset: bigint, result: number) {
      memory.writeUint32(result, transfer(memory, vectors, count, positioned(fd, offset, readAt)));
    },
    fd_pwrite(fd: number, vectors: number, count: number, offset: bigint, result: number) {
      memory.writeUint32(result, transfer(memory, vectors, count, positioned(fd, offset, writeAt)));
    },
    fd_seek(fd: number, offset: bigint, whence: number, result: number) {
      const file = seekable(descriptors.get(fd));
      const position = origin(file, whence) + offset;
      if (position < 0n || position > LARGEST_OFFSET) throw new WasiError(Errno.INVAL);
      memory.writeUint64(result, position);
      file.position = position;
    },
    fd_tell(fd: number, result: number) {
      memory.writeUint64(result, seekable(descriptors.get(fd)).position);
    },
  };
}

/** Moves bytes buffer by buffer until one comes up short. As in POSIX, a failure after some progress is a short count. */
function transfer(
  memory: GuestMemory,
  vectors: number,
  count: number,
  step: (buffer: Uint8Array, done: number) => number,
): number {
  let done = 0;
  try {
    for (let index = 0; index < count >>> 0; index++) {
      const vector = vectors + index * 8;
      const buffer = memory.bytes(memory.readUint32(vector), memory.readUint32(vector + 4));
      const moved = step(buffer, done);
      done += moved;
      if (moved < buffer.length) break;
    }
  } catch (error) {
    if (done === 0 || !(error instanceof WasiError)) throw error;
  }
  return done;
}

function read(descriptor: Descriptor, into: Uint8Array): number {
  switch (descriptor.kind) {
    case "input":
      return descriptor.stream.read(into);
    case "file": {
      const count = readAt(descriptor, into, descriptor.position);
      if (descriptor.position !== undefined) descriptor.position += BigInt(count);
      return count;
    }
    case "folder":
      throw new WasiError(Errno.ISDIR);
    case "output":
      throw new WasiError(Errno.BADF);
  }
}

function write(descriptor: Descriptor, bytes: Uint8Array): number {
  switch (descriptor.kind) {
    case "output":
      descriptor.stream.write(bytes);
      return bytes.length;
    case "file": {
      const { position, flags, file } = descriptor;
      const appends = (flags & DescriptorFlags.APPEND) !== 0;
      const count = writeAt(descriptor, bytes, appends ? undefined : position);
      if (position !== undefined && count > 0) {
        descriptor.position = appends ? file.status().size : position + BigInt(count);
      }
      return count;
    }
    case "input":
    case "folder":
      throw new WasiError(Errno.BADF);
  }
}

function readAt(descriptor: FileDescriptor, into: Uint8Array, offset: bigint | undefined): number {
  if (!descriptor.readable) throw new WasiError(Errno.BADF);
  return descriptor.file.read(into, offset);
}

function writeAt(descriptor: FileDescriptor, bytes: Uint8Array, offset: bigint | undefined): number {
  if (!descriptor.writable) throw new WasiError(Errno.BADF);
  return descriptor.file.write(bytes, offset);
}

type SeekableFile = FileDescriptor & { position: bigint };

function seekable(descriptor: Descriptor): SeekableFile {
  if (descriptor.kind === "folder") throw new WasiError(Errno.BADF);
  if (descriptor.kind !== "file" || descriptor.position === undefined) throw new WasiError(Errno.SPIPE);
  return descriptor as SeekableFile;
}

function origin(descriptor: SeekableFile, whence: number): bigint {
  if (whence === Whence.SET) return 0n;
  if (whence === Whence.CUR) return descriptor.position;
  if (whence === Whence.END) return descriptor.file.status().size;
  throw new WasiError(Errno.INVAL);
}
