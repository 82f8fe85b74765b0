/** Standard input, arguments, the environment, time and randomness. */
import { allocateArray, arrayBytes, growArray, newBytes } from "./arrays";
import {
  ARRAY_ITEMS,
  EMPTY_ARRAY_ADDRESS,
  INPUT_ADDRESS,
  INPUT_SIZE,
  KIND_BYTES,
  ROOT_ARGUMENTS,
  ROOT_ENVIRONMENT,
} from "./layout";
import { fail, flush, LINE_FEED } from "./output";
import { copyLoosely } from "./strings/text";
import { stringFromMemoryLossy } from "./strings/utf8";
import { Bytes, Int, literal, Text } from "./values";
import { ERROR_BAD_DESCRIPTOR, pause, SCRATCH, shouldRetry, STANDARD_INPUT } from "./wasi";
import {
  args_get,
  args_sizes_get,
  clock_time_get,
  environ_get,
  environ_sizes_get,
  fd_read,
  random_get,
} from "./wasi_snapshot_preview1";

const REAL_TIME_CLOCK = 0;
const NANOSECONDS_PER_MILLISECOND: i64 = 1_000_000;
/** About 35 years. A longer time would overflow a host's count of nanoseconds. */
const LONGEST_SLEEP: i64 = i64(1) << 40;

// The part of the input buffer that has been read from the host but not yet by the program.
let unreadStart: usize = INPUT_ADDRESS;
let unreadEnd: usize = INPUT_ADDRESS;

/** False at the end of the input. A closed stream counts as ended, but any other failure ends the program. */
function refillInput(): bool {
  // Only here can the program wait for someone who has to see its output first.
  flush();
  let error: i32;
  do {
    store<usize>(SCRATCH, INPUT_ADDRESS);
    store<usize>(SCRATCH, INPUT_SIZE, 4);
    error = fd_read(STANDARD_INPUT, SCRATCH, 1, SCRATCH + 8);
  } while (shouldRetry(error));
  if (error != 0 && error != ERROR_BAD_DESCRIPTOR) fail(literal("Error: cannot read standard input\n"));
  unreadStart = INPUT_ADDRESS;
  unreadEnd = unreadStart + (error == 0 ? load<usize>(SCRATCH, 8) : 0);
  return unreadEnd > unreadStart;
}

function copyToBytes(address: usize, size: usize): Bytes {
  const bytes = allocateArray(KIND_BYTES, size);
  copyLoosely(bytes + ARRAY_ITEMS, address, size);
  return bytes;
}

/** The next line of standard input with its line feed, if it has one. Empty at the end of the input. Allocates. */
export function readLine(): Bytes {
  let line: Bytes = EMPTY_ARRAY_ADDRESS;
  let size: usize = 0;
  let isComplete = false;
  while (!isComplete && (unreadStart < unreadEnd || refillInput())) {
    const start = unreadStart;
    let end = start;
    while (!isComplete && end < unreadEnd) isComplete = load<u8>(end++) == LINE_FEED;
    unreadStart = end;
    if (isComplete && size == 0) return copyToBytes(start, end - start);
    const needed = size + (end - start);
    if (needed > arrayBytes(line)) line = growArray(line, KIND_BYTES, size, i64(needed) + i64(size), 0);
    memory.copy(line + ARRAY_ITEMS + size, start, end - start);
    size = needed;
  }
  return copyToBytes(line + ARRAY_ITEMS, size);
}

// The arguments and the environment are each fetched once, into an array of bytes with offsets from its address:
//
//     | header | size | count | offset of each entry | entries, each ended by a zero byte |
const LIST_COUNT = ARRAY_ITEMS;
const LIST_OFFSETS = ARRAY_ITEMS + 4;

/** Makes room for a list whose count and size a WASI call has left in SCRATCH, unless it failed. */
function newList(error: i32): Bytes {
  const count = error == 0 ? load<u32>(SCRATCH) : 0;
  const list = newBytes(4 + i64(count) * 4 + (error == 0 ? i64(load<u32>(SCRATCH, 4)) : 0));
  store<u32>(list, count, LIST_COUNT);
  return list;
}

/** @inline */
function listCount(list: Bytes): u32 {
  return load<u32>(list, LIST_COUNT);
}

/** @inline */
function offsetSlot(list: Bytes, index: u32): usize {
  return list + LIST_OFFSETS + index * 4;
}

/** Turns the addresses that the host wrote into offsets, since the list may move. */
function keepList(list: Bytes, error: i32, root: usize): Bytes {
  if (error != 0) store<u32>(list, 0, LIST_COUNT);
  for (let index: u32 = 0; index < listCount(list); index++) {
    store<usize>(offsetSlot(list, index), load<usize>(offsetSlot(list, index)) - list);
  }
  store<Bytes>(root, list);
  return list;
}

function entryAt(list: Bytes, index: Int): usize {
  return list + load<usize>(offsetSlot(list, u32(index)));
}

function entrySize(entry: usize): usize {
  let size: usize = 0;
  while (load<u8>(entry + size) != 0) size++;
  return size;
}

function argumentList(): Bytes {
  if (load<Bytes>(ROOT_ARGUMENTS) != 0) return load<Bytes>(ROOT_ARGUMENTS);
  const list = newList(args_sizes_get(SCRATCH, SCRATCH + 4));
  return keepList(list, args_get(offsetSlot(list, 0), offsetSlot(list, listCount(list))), ROOT_ARGUMENTS);
}

function environmentList(): Bytes {
  if (load<Bytes>(ROOT_ENVIRONMENT) != 0) return load<Bytes>(ROOT_ENVIRONMENT);
  const list = newList(environ_sizes_get(SCRATCH, SCRATCH + 4));
  return keepList(list, environ_get(offsetSlot(list, 0), offsetSlot(list, listCount(list))), ROOT_ENVIRONMENT);
}

/** Leaves out the program's name. Allocates. */
export function argumentCount(): Int {
  return max(i64(listCount(argumentList())) - 1, 0);
}

/** Bytes that are not UTF-8 become U+FFFD. Allocates. */
export function argumentAt(index: Int): Text {
  const entry = entryAt(argumentList(), index + 1);
  return stringFromMemoryLossy(entry, entrySize(entry));
}

/** Allocates. */
export function environmentCount(): Int {
  return listCount(environmentList());
}

/** `KEY=VALUE`. Allocates. */
export function environmentAt(index: Int): Bytes {
  const entry = entryAt(environmentList(), index);
  return copyToBytes(entry, entrySize(entry));
}

/** Milliseconds since the Unix epoch. Does not allocate. */
export function now(): Int {
  if (clock_time_get(REAL_TIME_CLOCK, NANOSECONDS_PER_MILLISECOND, SCRATCH) != 0) return 0;
  return load<i64>(SCRATCH) / NANOSECONDS_PER_MILLISECOND;
}

/** Does not allocate. */
export function sleep(milliseconds: Int): void {
  flush();
  if (milliseconds > 0) pause(min(milliseconds, LONGEST_SLEEP) * NANOSECONDS_PER_MILLISECOND);
}

/** 64 random bits from the host, or the time if it has none. Does not allocate. */
export function randomSeed(): Int {
  return random_get(SCRATCH, 8) == 0 ? load<i64>(SCRATCH) : now();
}
