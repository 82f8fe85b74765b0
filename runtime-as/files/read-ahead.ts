/**
 * What lib/aria/io/_stream.aria needs to read ahead unnoticed. A file's version changes whenever its content may have.
 * Files share counters by the low bits of their inodes; a clash only makes one of them read some bytes again.
 */
import { ARRAY_ITEMS } from "../layout";
import { BLOCK } from "../strings/text";
import { Bytes, Int } from "../values";

const COUNTERS = 256;
const CHANGES = memory.data(COUNTERS * 8, 8);

/** Counts the events that may have changed any file. */
let outsideChanges: Int = 0;

function counterOf(inode: Int): usize {
  return CHANGES + usize(inode & (COUNTERS - 1)) * 8;
}

export function fileVersion(inode: Int): Int {
  return load<i64>(counterOf(inode)) + outsideChanges;
}

export function noteFileChange(inode: Int): void {
  store<i64>(counterOf(inode), load<i64>(counterOf(inode)) + 1);
}

/** For whatever lets a program know that another process has acted, such as waiting for it. */
export function forgetReadAhead(): void {
  outsideChanges++;
}

/** The first offset from `from` up to `to` that holds the byte, or -1. */
export function bytesFind(bytes: Bytes, byte: Int, from: Int, to: Int): Int {
  const wanted = i8x16.splat(i8(byte));
  for (let block = usize(from); block < usize(to); block += BLOCK) {
    const found = i8x16.bitmask(i8x16.eq(v128.load(bytes + block, ARRAY_ITEMS), wanted));
    if (found == 0) continue;
    const offset = i64(block + ctz(found));
    return offset < to ? offset : -1;
  }
  return -1;
}
