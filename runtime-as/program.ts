/** What the runtime knows of the program that it serves. Nothing here allocates. */
import { isYoung, limitMemory, openHeap, reserve } from "./heap";
import {
  CHARACTER_SIZE,
  CHARACTERS_ADDRESS,
  EMPTY_ARRAY_ADDRESS,
  FALSE_ADDRESS,
  KIND_BYTES,
  KIND_FALSE,
  KIND_STRING,
  KIND_TRUE,
  LOOKUP_CACHE_ADDRESS,
  LOOKUP_CACHE_SIZE,
  PROGRAM_CACHES_END,
  PROGRAM_CACHES_START,
  PROGRAM_DATA_END,
  PROGRAM_MAXIMUM_PAGES,
  STRING_BYTES,
  STRING_LENGTH,
  STRING_OWNER,
  STRING_START,
  STRING_TEXT,
  TRUE_ADDRESS,
} from "./layout";
import { Ref } from "./values";

/** The address of the PROGRAM_ block. Its fields are read at each use, because a REPL extends the regions. */
export let program: usize = 0;
export let stackBase: usize = 0;
/** Whether a lookup cache holds an address in the nursery. If none does, the caches outlive a minor collection. */
export let cachesAreYoung = false;

/** Prepares the memory, and gives the base of a shadow stack of `stackSize` bytes. */
export function start(block: usize, stackSize: u32): usize {
  program = block;
  limitMemory(load<u32>(block, PROGRAM_MAXIMUM_PAGES));
  stackBase = (load<usize>(block, PROGRAM_DATA_END) + 7) & ~7;
  reserve(stackBase, stackSize);
  openHeap((stackBase + stackSize + 7) & ~7);
  emptyCaches();

  store<u8>(FALSE_ADDRESS, KIND_FALSE);
  store<u8>(TRUE_ADDRESS, KIND_TRUE);
  store<u8>(EMPTY_ARRAY_ADDRESS, KIND_BYTES);
  for (let code = 0; code < 128; code++) {
    const character = CHARACTERS_ADDRESS + code * CHARACTER_SIZE;
    store<u8>(character, KIND_STRING);
    store<u32>(character, character, STRING_OWNER);
    store<u8>(character, STRING_TEXT, STRING_START);
    store<u8>(character, 1, STRING_BYTES);
    store<u8>(character, 1, STRING_LENGTH);
    store<u8>(character, code, STRING_TEXT);
  }
  return stackBase;
}

/** Must be told of every address that goes into a cache. @inline */
export function noteCached(address: Ref): void {
  if (isYoung(address)) cachesAreYoung = true;
}

export function emptyCaches(): void {
  const first = load<usize>(program, PROGRAM_CACHES_START);
  memory.fill(first, 1, load<usize>(program, PROGRAM_CACHES_END) - first);
  memory.fill(LOOKUP_CACHE_ADDRESS, 1, LOOKUP_CACHE_SIZE);
  cachesAreYoung = false;
}
