/**
 * The WASI calls that name a file by a granted folder and a path inside it; lib/aria/io/_filesystem.aria finds the two.
 * Each gives an error number or 0, or else a size or a negated error number.
 */
import { arrayBytes, newBytes } from "../arrays";
import { ARRAY_ITEMS } from "../layout";
import { textBytes, textStart } from "../strings/text";
import { stringFromBytesLossy } from "../strings/utf8";
import { Bool, Bytes, Int, Text } from "../values";
import { SCRATCH } from "../wasi";
import {
  fd_prestat_dir_name,
  fd_prestat_get,
  path_create_directory,
  path_filestat_get,
  path_open,
  path_readlink,
  path_remove_directory,
  path_unlink_file,
} from "../wasi_snapshot_preview1";
import { adopt } from "./handles";
import { sizeOrError } from "./transfer";

const FOLLOW_LINKS = 1;

// The flags of `fileOpen`: WASI's own four, then the access mode.
const OPEN_FLAGS = 15;
const OPEN_DIRECTORY = 2;
const OPEN_READ = 16;
const OPEN_WRITE = 32;
const OPEN_APPEND = 64;

const RIGHT_TO_READ: i64 = 1 << 1;
const RIGHT_TO_SEEK: i64 = 1 << 2;
const RIGHT_TO_WRITE: i64 = 1 << 6;
const RIGHT_TO_LIST: i64 = 1 << 14;
const RIGHT_TO_STATUS: i64 = 1 << 21;
const DESCRIPTOR_APPENDS = 1;

export function isGrantedFolder(descriptor: Int): Bool {
  return fd_prestat_get(i32(descriptor), SCRATCH) == 0;
}

/** Allocates. */
export function grantedFolderName(descriptor: Int): Text {
  fd_prestat_get(i32(descriptor), SCRATCH);
  const size = load<u32>(SCRATCH, 4);
  const name = newBytes(size);
  fd_prestat_dir_name(i32(descriptor), name + ARRAY_ITEMS, size);
  return stringFromBytesLossy(name, 0, size);
}

/** Can allocate. */
export function fileOpen(handle: Bytes, folder: Int, path: Text, flags: Int): Int {
  let rights = RIGHT_TO_STATUS | (flags & OPEN_DIRECTORY ? RIGHT_TO_LIST : RIGHT_TO_SEEK);
  if (flags & OPEN_READ) rights |= RIGHT_TO_READ;
  if (flags & OPEN_WRITE) rights |= RIGHT_TO_WRITE;
  const error = path_open(
    i32(folder),
    FOLLOW_LINKS,
    textStart(path),
    textBytes(path),
    i32(flags) & OPEN_FLAGS,
    rights,
    0,
    flags & OPEN_APPEND ? DESCRIPTOR_APPENDS : 0,
    SCRATCH,
  );
  if (error == 0) adopt(handle, load<i32>(SCRATCH));
  return error;
}

export function pathStatus(folder: Int, path: Text, followLinks: Bool, status: Bytes): Int {
  const lookup = followLinks ? FOLLOW_LINKS : 0;
  return path_filestat_get(i32(folder), lookup, textStart(path), textBytes(path), status + ARRAY_ITEMS);
}

export function linkRead(folder: Int, path: Text, target: Bytes): Int {
  const buffer = target + ARRAY_ITEMS;
  return sizeOrError(path_readlink(i32(folder), textStart(path), textBytes(path), buffer, arrayBytes(target), SCRATCH));
}

export function directoryMake(folder: Int, path: Text): Int {
  return path_create_directory(i32(folder), textStart(path), textBytes(path));
}

export function directoryRemove(folder: Int, path: Text): Int {
  return path_remove_directory(i32(folder), textStart(path), textBytes(path));
}

export function fileRemove(folder: Int, path: Text): Int {
  return path_unlink_file(i32(folder), textStart(path), textBytes(path));
}
