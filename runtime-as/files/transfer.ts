/**
 * The WASI calls on an open file. Reads and writes may be short, and give a size or a negated error number. Their
 * `position` is negative to use the descriptor's own, as pipes and appending need. Nothing here allocates.
 */
import { arrayBytes } from "../arrays";
import { ARRAY_ITEMS } from "../layout";
import { flush } from "../output";
import { textBytes, textStart } from "../strings/text";
import { Bytes, Int, Text } from "../values";
import { SCRATCH, shouldRetry } from "../wasi";
import { fd_filestat_get, fd_pread, fd_pwrite, fd_read, fd_readdir, fd_write } from "../wasi_snapshot_preview1";
import { descriptorOf } from "./handles";

const ERROR_IO = 29;
const VECTOR = SCRATCH + 8;

/** For a call that leaves its size at SCRATCH. */
export function sizeOrError(error: i32): Int {
  return error == 0 ? i64(load<u32>(SCRATCH)) : -i64(error);
}

function read(descriptor: i32, position: Int, address: usize, size: usize): Int {
  let error: i32;
  do {
    store<usize>(VECTOR, address);
    store<usize>(VECTOR, size, 4);
    error = position < 0 ? fd_read(descriptor, VECTOR, 1, SCRATCH) : fd_pread(descriptor, VECTOR, 1, position, SCRATCH);
  } while (shouldRetry(error));
  return sizeOrError(error);
}

/** Never gives 0, on which a caller's loop would spin. */
function write(descriptor: i32, position: Int, address: usize, size: usize): Int {
  let error: i32;
  do {
    store<usize>(VECTOR, address);
    store<usize>(VECTOR, size, 4);
    error =
      position < 0 ? fd_write(descriptor, VECTOR, 1, SCRATCH) : fd_pwrite(descriptor, VECTOR, 1, position, SCRATCH);
  } while (shouldRetry(error));
  const written = sizeOrError(error);
  return written == 0 ? -ERROR_IO : written;
}

export function fileRead(handle: Bytes, position: Int, buffer: Bytes, offset: Int, count: Int): Int {
  if (position < 0) flush(); // The other end of a pipe may be waiting for what was printed.
  return read(descriptorOf(handle), position, buffer + ARRAY_ITEMS + usize(offset), usize(count));
}

/** Writes the text from the byte `from` on. */
export function fileWrite(handle: Bytes, position: Int, text: Text, from: Int): Int {
  if (position < 0) flush(); // The file may be standard output under another name.
  return write(descriptorOf(handle), position, textStart(text) + usize(from), textBytes(text) - usize(from));
}

/** Copies between two files that were just opened, and gives an error number or 0. */
export function fileCopy(source: Bytes, target: Bytes, buffer: Bytes): Int {
  const start = buffer + ARRAY_ITEMS;
  while (true) {
    const size = read(descriptorOf(source), -1, start, arrayBytes(buffer));
    if (size <= 0) return -size;
    for (let done: Int = 0; done < size;) {
      const written = write(descriptorOf(target), -1, start + usize(done), usize(size - done));
      if (written < 0) return -written;
      done += written;
    }
  }
}

/** Gives an error number or 0. */
export function fileStatus(handle: Bytes, status: Bytes): Int {
  return fd_filestat_get(descriptorOf(handle), status + ARRAY_ITEMS);
}

export function directoryRead(handle: Bytes, buffer: Bytes, cookie: Int): Int {
  return sizeOrError(fd_readdir(descriptorOf(handle), buffer + ARRAY_ITEMS, arrayBytes(buffer), cookie, SCRATCH));
}
