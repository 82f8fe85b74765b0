/** The machine's files, unconfined: paths go to the operating system as they are, just as from a native program. */
import * as fs from "node:fs";
import { FileType } from "../wasi/definitions.js";
import type { FileStatus, FileSystem, FileTimes, OpenFile, OpenOptions } from "../wasi/system.js";
import { exactSize, readSome, writeSome } from "./blocking-io.js";
import { systemCall } from "./errors.js";

export const nodeFileSystem: FileSystem = {
  open: (path, options) => openFile(systemCall(() => fs.openSync(path, openFlags(options)))),
  status: (path, followLinks) =>
    systemCall(() => toStatus((followLinks ? fs.statSync : fs.lstatSync)(path, { bigint: true }))),
  setTimes: (path, followLinks, times) =>
    systemCall(() => (followLinks ? fs.utimesSync : fs.lutimesSync)(path, ...toSeconds(times))),
  // Node does not give the inodes of a listing, and a call for each entry would make every walk several times slower.
  list: (path) =>
    systemCall(() => fs.readdirSync(path, { withFileTypes: true })).map((entry) => ({
      name: entry.name,
      type: typeOf(entry),
      inode: 0n,
    })),
  createFolder: (path) => systemCall(() => fs.mkdirSync(path)),
  removeFolder: (path) => systemCall(() => fs.rmdirSync(path)),
  removeFile: (path) => systemCall(() => fs.unlinkSync(path)),
  rename: (from, to) => systemCall(() => fs.renameSync(from, to)),
  link: (existing, followLinks, path) =>
    systemCall(() => fs.linkSync(followLinks ? fs.realpathSync.native(existing) : existing, path)),
  symlink: (target, path) => systemCall(() => fs.symlinkSync(target, path)),
  readLink: (path) => systemCall(() => fs.readlinkSync(path)),
};

function openFile(fd: number): OpenFile {
  return {
    read: (into, offset) => readSome(fd, into, offset),
    write: (bytes, offset) => writeSome(fd, bytes, offset),
    status: () => systemCall(() => toStatus(fs.fstatSync(fd, { bigint: true }))),
    setSize: (size) => systemCall(() => fs.ftruncateSync(fd, exactSize(size))),
    setTimes: (times) => systemCall(() => fs.futimesSync(fd, ...toSeconds(times))),
    sync: (dataOnly) => systemCall(() => (dataOnly ? fs.fdatasyncSync : fs.fsyncSync)(fd)),
    close: () => systemCall(() => fs.closeSync(fd)),
  };
}

function openFlags(options: OpenOptions): number {
  const { constants } = fs;
  let flags = options.write ? (options.read ? constants.O_RDWR : constants.O_WRONLY) : constants.O_RDONLY;
  if (options.append) flags |= constants.O_APPEND;
  if (options.create) flags |= constants.O_CREAT;
  if (options.exclusive) flags |= constants.O_EXCL;
  if (options.truncate) flags |= constants.O_TRUNC;
  if (options.folderOnly) flags |= constants.O_DIRECTORY;
  if (options.synchronous) flags |= constants.O_SYNC;
  if (!options.followLinks) flags |= constants.O_NOFOLLOW;
  return flags;
}

function toStatus(stats: fs.BigIntStats): FileStatus {
  return {
    device: stats.dev,
    inode: stats.ino,
    type: typeOf(stats),
    links: stats.nlink,
    size: stats.size,
    accessed: stats.atimeNs,
    modified: stats.mtimeNs,
    changed: stats.ctimeNs,
  };
}

function toSeconds({ accessed, modified }: FileTimes): [accessed: number, modified: number] {
  return [Number(accessed) / 1e9, Number(modified) / 1e9];
}

/** WASI has no type for a named pipe. */
function typeOf(file: fs.BigIntStats | fs.Dirent): FileType {
  if (file.isFile()) return FileType.REGULAR_FILE;
  if (file.isDirectory()) return FileType.DIRECTORY;
  if (file.isSymbolicLink()) return FileType.SYMBOLIC_LINK;
  if (file.isCharacterDevice()) return FileType.CHARACTER_DEVICE;
  if (file.isBlockDevice()) return FileType.BLOCK_DEVICE;
  return file.isSocket() ? FileType.SOCKET_STREAM : FileType.UNKNOWN;
}
