/**
 * Programs often drop a file without closing it, so a descriptor lives in a collected handle, and a weak table notices
 * when that dies. The collector keeps an entry's address up to date, or zeroes it.
 *
 *     a handle:  | descriptor, 0 if closed | offset of its entry |
 *     an entry:  | address of the handle   | descriptor, 0 if the entry is free |
 *
 * Every operation takes the handle and not the number, which keeps the handle alive for as long as the file is in use.
 */
import { arrayBytes, growArray, newBytes } from "../arrays";
import { ARRAY_ITEMS, EMPTY_ARRAY_ADDRESS, KIND_BYTES, ROOT_WATCHED } from "../layout";
import { Bool, Bytes } from "../values";
import { fd_close } from "../wasi_snapshot_preview1";

const HANDLE_DESCRIPTOR = ARRAY_ITEMS;
const HANDLE_ENTRY = ARRAY_ITEMS + 4;
const ENTRY_HANDLE = ARRAY_ITEMS;
const ENTRY_DESCRIPTOR = ARRAY_ITEMS + 4;
const ENTRY_SHIFT = 3;
const ENTRY_SIZE: usize = 1 << ENTRY_SHIFT;
const FEWEST_ENTRIES: usize = 16;

/** Where the search for a free entry goes on. */
let cursor: usize = 0;

/** Allocates a handle that is not open yet. */
export function newFileHandle(): Bytes {
  return newBytes(8);
}

export function descriptorOf(handle: Bytes): i32 {
  return load<i32>(handle, HANDLE_DESCRIPTOR);
}

export function fileIsOpen(handle: Bytes): Bool {
  return descriptorOf(handle) != 0;
}

/** Can allocate. */
export function adopt(handle: Bytes, descriptor: i32): void {
  const entry = freeEntry();
  store<usize>(table() + entry, handle, ENTRY_HANDLE);
  store<i32>(table() + entry, descriptor, ENTRY_DESCRIPTOR);
  store<i32>(handle, descriptor, HANDLE_DESCRIPTOR);
  store<usize>(handle, entry, HANDLE_ENTRY);
}

export function fileClose(handle: Bytes): void {
  if (!fileIsOpen(handle)) return;
  release(load<usize>(handle, HANDLE_ENTRY));
  store<i32>(handle, 0, HANDLE_DESCRIPTOR);
}

/** Closes the files whose handles a collection has found dead. */
export function closeDroppedFiles(): void {
  for (let entry: usize = 0; entry < arrayBytes(table()); entry += ENTRY_SIZE) {
    if (!isFree(entry) && load<usize>(table() + entry, ENTRY_HANDLE) == 0) release(entry);
  }
}

function table(): Bytes {
  const watched = load<usize>(ROOT_WATCHED);
  return watched == 0 ? EMPTY_ARRAY_ADDRESS : watched;
}

function isFree(entry: usize): bool {
  return load<i32>(table() + entry, ENTRY_DESCRIPTOR) == 0;
}

function release(entry: usize): void {
  fd_close(load<i32>(table() + entry, ENTRY_DESCRIPTOR));
  store<u64>(table() + entry, 0, ENTRY_HANDLE);
}

/** Each round of the cursor starts with half of the table free, so the search takes constant time on average. */
function freeEntry(): usize {
  while (true) {
    if (cursor == arrayBytes(table())) startRound();
    if (isFree(cursor)) return cursor;
    cursor += ENTRY_SIZE;
  }
}

function startRound(): void {
  closeDroppedFiles();
  const size = arrayBytes(table());
  let used: usize = 0;
  for (let entry: usize = 0; entry < size; entry += ENTRY_SIZE) used += usize(!isFree(entry));
  const wanted = max(used * 2, FEWEST_ENTRIES);
  if (wanted * ENTRY_SIZE > size) {
    store<usize>(ROOT_WATCHED, growArray(table(), KIND_BYTES, u32(size), i64(wanted), ENTRY_SHIFT));
  }
  cursor = 0;
}
