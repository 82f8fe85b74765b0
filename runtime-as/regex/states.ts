/**
 * The states of a lazy DFA. A state is a list of threads and the context of the symbol last read, and its transitions
 * are worked out when the text first calls for them. They are kept in a cache, an array of bytes that starts as zeros:
 *
 *     | Cache | start states | buckets of a hash table | states ... |
 *     state:  | State | a transition for each symbol | instructions of its threads ... |
 *
 * A state is named by the offset of its transitions. When the cache is full a bigger or empty one takes its place. At
 * worst, then, each character costs one step of the Pike machine, and a search stays linear in the text.
 */
import { arrayBytes, newArray } from "../arrays";
import { ARRAY_ITEMS, KIND_BYTES } from "../layout";
import { Bytes } from "../values";
import { CONTEXT_COUNT } from "./assertions";
import { asProgram } from "./program";
import { setWordAt, wordAt } from "./scratch";
import { program } from "./subject";
import { addThread, clearThreads, step, threadAt, threadCount } from "./threads";

// A transition is 0 until it is known, and a positive one is simply the next state. A negative one has FLAGGED set, and
// in its two low bits says what else the search must know.
export const FLAGGED = i32.MIN_VALUE;
/** A match ended just before the symbol. */
export const MATCHED = 1;
/** No match is under way, so the prefilter may skip ahead. */
export const IDLE = 2;
export const STATE_MASK = ~(FLAGGED | MATCHED | IDLE);
/** The state with no threads. */
export const DEAD = 0;

export const FIRST_CACHE_SIZE: usize = 2048;
const LARGEST_CACHE_SIZE: usize = 8 << 20;
const CACHE_GROWTH = 4;
const BYTES_PER_BUCKET = 64;

@unmanaged
class Cache {
  private arrayHeader: u64;
  /** How many bytes the states take. */
  used: usize;
}

@unmanaged
class State {
  nextInBucket: i32;
  /** Its context, with BACKWARD added for a state of the backward automaton. */
  mode: i32;
  threadCount: i32;
}

export const BACKWARD = CONTEXT_COUNT;
const STARTS = offsetof<Cache>();
const BUCKETS = STARTS + 2 * CONTEXT_COUNT * 4;

export let cache: Bytes = 0;
/** Whether `intern` has emptied the cache, which voids the names of all earlier states. */
let emptied = false;

/**
 * The cache to search with: the given one, or a new one if the last search outgrew it. The runtime cannot keep the
 * bigger one that it made then, so the owner of the program asks before each search. Any empty array will do at first.
 */
export function regexCache(compiled: Bytes, old: Bytes): Bytes {
  const size = asProgram(compiled).cacheSize;
  return arrayBytes(old) == size ? old : newArray(KIND_BYTES, size);
}

export function openCache(bytes: Bytes): void {
  cache = bytes;
}

export function startState(mode: i32): i32 {
  let state = wordAt(cache + STARTS, mode);
  if (state == 0) {
    clearThreads();
    addThread(mode & BACKWARD ? program.backwardStart : program.searchStart);
    state = intern(mode);
    setWordAt(cache + STARTS, mode, state);
  }
  return state;
}

/** May replace the cache. */
export function transition(state: i32, symbol: i32): i32 {
  const known = wordAt(cache + state, symbol);
  return known != 0 ? known : findTransition(state, symbol);
}

function findTransition(state: i32, symbol: i32): i32 {
  const mode = headOf(state).mode;
  clearThreads();
  for (let index = 0; index < headOf(state).threadCount; index++) addThread(wordAt(threadsOf(state), index));
  const matched = step(symbol, mode & ~BACKWARD, mode >= BACKWARD, 0, 0);
  const idle = threadCount == 1 && threadAt(0).instruction == program.searchStart && program.prefilterCredit > 0;

  emptied = false;
  let result = threadCount == 0 ? DEAD : intern((mode & BACKWARD) | program.contextOf(symbol));
  if (result == DEAD || matched || idle) result |= FLAGGED | (matched ? MATCHED : 0) | (idle ? IDLE : 0);
  if (!emptied) setWordAt(cache + state, symbol, result);
  return result;
}

/** @inline */
function headOf(state: i32): State {
  return changetype<State>(cache + state - offsetof<State>());
}

/** @inline */
function threadsOf(state: i32): usize {
  return cache + state + (program.symbolCount + 1) * 4;
}

function bucketCount(): usize {
  return arrayBytes(cache) / BYTES_PER_BUCKET;
}

/** Where the next state goes. */
function freeOffset(): usize {
  return BUCKETS + bucketCount() * 4 + changetype<Cache>(cache).used;
}

/** The state of the current threads. */
function intern(mode: i32): i32 {
  let hash = mode;
  for (let index = 0; index < threadCount; index++) hash = (rotl(hash, 5) ^ threadAt(index).instruction) * 0x2f0b4c47;
  hash ^= hash >>> 16;
  let state = wordAt(cache + BUCKETS, hash & (i32(bucketCount()) - 1));
  for (; state != 0; state = headOf(state).nextInBucket) if (isCurrent(state, mode)) return state;

  const size = offsetof<State>() + (program.symbolCount + 1 + threadCount) * 4;
  while (freeOffset() + size > arrayBytes(cache)) makeRoom();
  state = i32(freeOffset() + offsetof<State>());
  changetype<Cache>(cache).used += size;
  const bucket = hash & (i32(bucketCount()) - 1);
  headOf(state).nextInBucket = wordAt(cache + BUCKETS, bucket);
  headOf(state).mode = mode;
  headOf(state).threadCount = threadCount;
  for (let index = 0; index < threadCount; index++) setWordAt(threadsOf(state), index, threadAt(index).instruction);
  setWordAt(cache + BUCKETS, bucket, state);
  return state;
}

function isCurrent(state: i32, mode: i32): bool {
  if (headOf(state).mode != mode || headOf(state).threadCount != threadCount) return false;
  for (let index = 0; index < threadCount; index++) {
    if (wordAt(threadsOf(state), index) != threadAt(index).instruction) return false;
  }
  return true;
}

/** The largest cache holds any state: there are at most MOST_INSTRUCTIONS threads, and a symbol for each code point. */
function makeRoom(): void {
  emptied = true;
  if (arrayBytes(cache) < LARGEST_CACHE_SIZE) {
    program.cacheSize = arrayBytes(cache) * CACHE_GROWTH;
    cache = newArray(KIND_BYTES, program.cacheSize);
  } else {
    memory.fill(cache + ARRAY_ITEMS, 0, LARGEST_CACHE_SIZE);
  }
}
