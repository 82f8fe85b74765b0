/** The calls that name a file by a folder's descriptor and a path. */
import { chooseTimes, encodeText, writeFileStatus } from "./call.js";
import type { CallContext, Calls } from "./call.js";
import { DescriptorFlags, Errno, FileType, LookupFlags, OpenFlags, Rights, WasiError } from "./definitions.js";
import type { Descriptor } from "./descriptors.js";
import type { FileSystem } from "./system.js";

interface Place {
  readonly fileSystem: FileSystem;
  readonly path: string;
}

export function pathCalls({ system, memory, descriptors }: CallContext): Calls {
  function readPath(address: number, length: number): string {
    const path = memory.text(address, length);
    if (path === "") throw new WasiError(Errno.NOENT);
    if (path.includes("\0")) throw new WasiError(Errno.INVAL);
    return path;
  }

  function locate(fd: number, address: number, length: number): Place {
    const { fileSystem, path: folder } = descriptors.folder(fd);
    const path = readPath(address, length);
    if (path.startsWith("/")) throw new WasiError(Errno.NOTCAPABLE);
    return { fileSystem, path: folder.endsWith("/") ? folder + path : `${folder}/${path}` };
  }

  return {
    path_open(
      fd: number,
      lookup: number,
      address: number,
      length: number,
      openFlags: number,
      rights: bigint,
      _inheritedRights: bigint,
      flags: number,
      result: number,
    ) {
      memory.writeUint32(result, 0); // A bad address must fail before there is a descriptor to leak.
      const descriptor = open(locate(fd, address, length), lookup, openFlags, rights, flags);
      memory.writeUint32(result, descriptors.add(descriptor));
    },
    path_filestat_get(fd: number, lookup: number, address: number, length: number, result: number) {
      const { fileSystem, path } = locate(fd, address, length);
      writeFileStatus(memory, result, fileSystem.status(path, follows(lookup)));
    },
    path_filestat_set_times(
      fd: number,
      lookup: number,
      address: number,
      length: number,
      accessed: bigint,
      modified: bigint,
      flags: number,
    ) {
      const { fileSystem, path } = locate(fd, address, length);
      const current = fileSystem.status(path, follows(lookup));
      fileSystem.setTimes(path, follows(lookup), chooseTimes({ accessed, modified }, flags, current, system.clock));
    },
    path_create_directory(fd: number, address: number, length: number) {
      const { fileSystem, path } = locate(fd, address, length);
      fileSystem.createFolder(path);
    },
    path_remove_directory(fd: number, address: number, length: number) {
      const { fileSystem, path } = locate(fd, address, length);
      fileSystem.removeFolder(path);
    },
    path_unlink_file(fd: number, address: number, length: number) {
      const { fileSystem, path } = locate(fd, address, length);
      fileSystem.removeFile(path);
    },
    path_rename(fd: number, address: number, length: number, toFd: number, toAddress: number, toLength: number) {
      const [from, to] = [locate(fd, address, length), locate(toFd, toAddress, toLength)];
      commonFileSystem(from, to).rename(from.path, to.path);
    },
    path_link(
      fd: number,
      lookup: number,
      address: number,
      length: number,
      toFd: number,
      toAddress: number,
      toLength: number,
    ) {
      const [from, to] = [locate(fd, address, length), locate(toFd, toAddress, toLength)];
      commonFileSystem(from, to).link(from.path, follows(lookup), to.path);
    },
    path_symlink(targetAddress: number, targetLength: number, fd: number, address: number, length: number) {
      const { fileSystem, path } = locate(fd, address, length);
      fileSystem.symlink(readPath(targetAddress, targetLength), path);
    },
    path_readlink(fd: number, address: number, length: number, buffer: number, capacity: number, result: number) {
      const { fileSystem, path } = locate(fd, address, length);
      const target = encodeText(fileSystem.readLink(path)).subarray(0, capacity >>> 0);
      memory.write(buffer, target);
      memory.writeUint32(result, target.length);
    },
  };
}

function follows(lookup: number): boolean {
  return (lookup & LookupFlags.SYMLINK_FOLLOW) !== 0;
}

function commonFileSystem(from: Place, to: Place): FileSystem {
  if (from.fileSystem !== to.fileSystem) throw new WasiError(Errno.XDEV);
  return from.fileSystem;
}

/** Of the rights, only those to read and to write count. They give the access mode, as they do in wasmtime. */
function open(place: Place, lookup: number, openFlags: number, rights: bigint, flags: number): Descriptor {
  const [readable, writable] = [(rights & Rights.FD_READ) !== 0n, (rights & Rights.FD_WRITE) !== 0n];
  const [create, folderOnly] = [(openFlags & OpenFlags.CREAT) !== 0, (openFlags & OpenFlags.DIRECTORY) !== 0];
  if (create && folderOnly) throw new WasiError(Errno.INVAL);
  const file = place.fileSystem.open(place.path, {
    read: readable,
    write: writable,
    append: (flags & DescriptorFlags.APPEND) !== 0,
    create,
    exclusive: (openFlags & OpenFlags.EXCL) !== 0,
    truncate: (openFlags & OpenFlags.TRUNC) !== 0,
    folderOnly,
    followLinks: follows(lookup),
    synchronous: (flags & (DescriptorFlags.SYNC | DescriptorFlags.DSYNC | DescriptorFlags.RSYNC)) !== 0,
  });
  const { type } = file.status();
  if (type === FileType.DIRECTORY) {
    file.close();
    return { kind: "folder", ...place };
  }
  const hasPositions = type === FileType.REGULAR_FILE || type === FileType.BLOCK_DEVICE;
  return { kind: "file", file, type, readable, writable, flags, position: hasPositions ? 0n : undefined };
}
