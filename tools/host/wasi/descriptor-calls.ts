/** The calls that describe or change an open descriptor. */
import { chooseTimes, encodeText, writeFileStatus } from "./call.js";
import type { CallContext, Calls } from "./call.js";
import { DescriptorFlags, Errno, FileType, Rights, WasiError } from "./definitions.js";
import type { Descriptor, FolderDescriptor } from "./descriptors.js";
import type { FileStatus, FolderEntry } from "./system.js";

const DIRENT_SIZE = 24;

export function descriptorCalls({ system, memory, descriptors }: CallContext): Calls {
  function preopenName(fd: number): Uint8Array {
    const descriptor = descriptors.get(fd);
    if (descriptor.kind !== "folder" || descriptor.preopenName === undefined) throw new WasiError(Errno.BADF);
    return encodeText(descriptor.preopenName);
  }

  return {
    fd_close: (fd: number) => descriptors.close(fd),
    fd_renumber: (from: number, to: number) => descriptors.renumber(from, to),
    fd_sync: (fd: number) => descriptors.file(fd).file.sync(false),
    fd_datasync: (fd: number) => descriptors.file(fd).file.sync(true),
    fd_advise: (fd: number) => void descriptors.file(fd),
    fd_allocate(fd: number, offset: bigint, length: bigint) {
      const { file } = descriptors.file(fd);
      if (offset < 0n || length <= 0n) throw new WasiError(Errno.INVAL);
      if (offset + length > file.status().size) file.setSize(offset + length);
    },
    fd_fdstat_get(fd: number, result: number) {
      const descriptor = descriptors.get(fd);
      const record = memory.record(result, 24);
      record.setUint16(0, typeOf(descriptor), true);
      record.setUint16(2, flagsOf(descriptor), true);
      record.setBigUint64(8, rightsOf(descriptor), true);
      record.setBigUint64(16, descriptor.kind === "folder" ? Rights.ALL : 0n, true);
    },
    fd_fdstat_set_flags(fd: number, flags: number) {
      if (flags !== flagsOf(descriptors.get(fd))) throw new WasiError(Errno.NOTSUP);
    },
    fd_fdstat_set_rights(fd: number) {
      descriptors.get(fd);
      throw new WasiError(Errno.NOTSUP);
    },
    fd_filestat_get: (fd: number, result: number) => writeFileStatus(memory, result, statusOf(descriptors.get(fd))),
    fd_filestat_set_size(fd: number, size: bigint) {
      if (size < 0n) throw new WasiError(Errno.INVAL);
      descriptors.file(fd).file.setSize(size);
    },
    fd_filestat_set_times(fd: number, accessed: bigint, modified: bigint, flags: number) {
      const descriptor = descriptors.get(fd);
      const times = chooseTimes({ accessed, modified }, flags, statusOf(descriptor), system.clock);
      if (descriptor.kind === "folder") descriptor.fileSystem.setTimes(descriptor.path, true, times);
      else descriptors.file(fd).file.setTimes(times);
    },
    fd_prestat_get(fd: number, result: number) {
      const { length } = preopenName(fd);
      memory.writeUint32(result, 0);
      memory.writeUint32(result + 4, length);
    },
    fd_prestat_dir_name(fd: number, address: number, capacity: number) {
      const name = preopenName(fd);
      if (name.length > capacity >>> 0) throw new WasiError(Errno.NAMETOOLONG);
      memory.write(address, name);
    },
    /** The last entry is cut off where the buffer ends: a full buffer is how the caller learns that there is more. */
    fd_readdir(fd: number, address: number, capacity: number, cookie: bigint, result: number) {
      const folder = descriptors.folder(fd);
      if (cookie === 0n || folder.listing === undefined) folder.listing = list(folder);
      const buffer = memory.bytes(address, capacity);
      let used = 0;
      let index = Number(BigInt.asUintN(64, cookie));
      for (; index < folder.listing.length && used < buffer.length; index++) {
        const entry = encodeEntry(folder.listing[index], index + 1).subarray(0, buffer.length - used);
        buffer.set(entry, used);
        used += entry.length;
      }
      memory.writeUint32(result, used);
    },
  };
}

function list({ fileSystem, path }: FolderDescriptor): FolderEntry[] {
  const entries = fileSystem.list(path);
  const { inode } = fileSystem.status(path, true);
  // The parent may be out of the program's reach, so `..` repeats the folder's own inode.
  return [".", ".."].map((name): FolderEntry => ({ name, type: FileType.DIRECTORY, inode })).concat(entries);
}

function encodeEntry(entry: FolderEntry, nextCookie: number): Uint8Array {
  const name = encodeText(entry.name);
  const bytes = new Uint8Array(DIRENT_SIZE + name.length);
  const record = new DataView(bytes.buffer);
  record.setBigUint64(0, BigInt(nextCookie), true);
  record.setBigUint64(8, entry.inode, true);
  record.setUint32(16, name.length, true);
  record.setUint8(20, entry.type);
  bytes.set(name, DIRENT_SIZE);
  return bytes;
}

/** A standard stream is a character device only if it is a terminal, which is how WASI programs test for one. */
function typeOf(descriptor: Descriptor): FileType {
  switch (descriptor.kind) {
    case "input":
    case "output":
      return descriptor.stream.terminal ? FileType.CHARACTER_DEVICE : FileType.UNKNOWN;
    case "file":
      return descriptor.type;
    case "folder":
      return FileType.DIRECTORY;
  }
}

function flagsOf(descriptor: Descriptor): number {
  if (descriptor.kind === "output") return descriptor.stream.eager ? DescriptorFlags.SYNC : 0;
  return descriptor.kind === "file" ? descriptor.flags : 0;
}

function rightsOf(descriptor: Descriptor): bigint {
  switch (descriptor.kind) {
    case "input":
      return Rights.FD_READ;
    case "output":
      return Rights.FD_WRITE;
    case "file": {
      let rights = Rights.ALL;
      if (!descriptor.readable) rights &= ~Rights.FD_READ;
      if (!descriptor.writable) rights &= ~Rights.FD_WRITE;
      if (descriptor.position === undefined) rights &= ~(Rights.FD_SEEK | Rights.FD_TELL);
      return rights;
    }
    case "folder":
      return Rights.ALL & ~(Rights.FD_READ | Rights.FD_WRITE | Rights.FD_SEEK | Rights.FD_TELL);
  }
}

function statusOf(descriptor: Descriptor): FileStatus {
  switch (descriptor.kind) {
    case "input":
    case "output": {
      const type = typeOf(descriptor);
      return { device: 0n, inode: 0n, type, links: 0n, size: 0n, accessed: 0n, modified: 0n, changed: 0n };
    }
    case "file":
      return descriptor.file.status();
    case "folder":
      return descriptor.fileSystem.status(descriptor.path, true);
  }
}
