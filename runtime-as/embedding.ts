/** What a module needs in order to be called by a host again and again, and to exchange values with JavaScript. */
import { call, give, give_text, release, take, take_text } from "./aria_bridge_1";
import { allocateArray, arrayBytes, growArray } from "./arrays";
import { isExhausted, storeRef } from "./heap";
import { ARRAY_ITEMS, KIND_BYTES, KIND_REF_ARRAY, ROOT_ARGUMENTS, ROOT_HELD, ROOT_PATH } from "./layout";
import { resumeOutput } from "./output";
import { thawTrace } from "./report/trace";
import { textBytes, textStart } from "./strings/text";
import { stringFromMemoryLossy } from "./strings/utf8";
import { Bool, Float, Int, Ref, Text } from "./values";

/** Exports rely on all of the top level having run. */
let hasStarted = false;

export function noteStarted(): void {
  hasStarted = true;
}

/** Forgets that the program has ended, and its arguments. False if it cannot go on. Does not allocate. */
export function resume(): Bool {
  resumeOutput();
  thawTrace();
  store<usize>(ROOT_ARGUMENTS, 0);
  return hasStarted && !isExhausted;
}

export function bridgeTake(): Float {
  return take();
}

/** Allocates. */
export function bridgeTakeText(): Text {
  const size = usize(take());
  const bytes = allocateArray(KIND_BYTES, size);
  take_text(bytes + ARRAY_ITEMS);
  return stringFromMemoryLossy(bytes + ARRAY_ITEMS, size);
}

export function bridgeGive(tag: Int, number: Float): Int {
  return give(i32(tag), number);
}

export function bridgeGiveText(text: Text): void {
  give_text(textStart(text), textBytes(text));
}

/** The host may call exports meanwhile, so objects can move. */
export function bridgeCall(id: Int, count: Int): Int {
  return call(i32(id), i32(count));
}

// An entry of the weak table:  | address of an object, 0 once it is dead | number of the host's value |
const ENTRY_ID = ARRAY_ITEMS + 4;
const ENTRY_SHIFT = 3;
const ENTRY_SIZE: usize = 1 << ENTRY_SHIFT;
const FEWEST_ENTRIES = 16;

/** How much of the table is in use. */
let heldBytes: usize = 0;

/** Lets the host release its value `id` some time after `object` has died. Allocates. */
export function bridgeHold(object: Ref, id: Int): void {
  const table = load<Ref>(ROOT_HELD);
  if (table == 0 || heldBytes == arrayBytes(table)) releaseDead(table);
  const entry = load<Ref>(ROOT_HELD) + heldBytes;
  store<Ref>(entry, object, ARRAY_ITEMS);
  store<i32>(entry, i32(id), ENTRY_ID);
  heldBytes += ENTRY_SIZE;
}

/** Leaves half of the table free, so holding takes constant time on average. */
function releaseDead(table: Ref): void {
  const end = table + heldBytes;
  heldBytes = 0;
  for (let entry = table; entry < end; entry += ENTRY_SIZE) {
    if (load<Ref>(entry, ARRAY_ITEMS) == 0) {
      release(load<i32>(entry, ENTRY_ID));
    } else {
      store<u64>(table + heldBytes, load<u64>(entry, ARRAY_ITEMS), ARRAY_ITEMS);
      heldBytes += ENTRY_SIZE;
    }
  }
  const entries = i64(heldBytes >> ENTRY_SHIFT) * 2 + FEWEST_ENTRIES;
  store<Ref>(ROOT_HELD, growArray(table, KIND_BYTES, heldBytes, entries, ENTRY_SHIFT));
}

/**
 * Notes the container that a traversal has entered at this depth, and gives false if it is inside that one already.
 * The path is kept here because a List of the containers would make the analysis merge their types. Allocates.
 */
export function pathEnter(container: Ref, depth: Int): Bool {
  const end = usize(depth) * 4;
  let path = load<Ref>(ROOT_PATH);
  if (path == 0 || end == arrayBytes(path)) {
    path = growArray(path, KIND_REF_ARRAY, end, depth * 2 + FEWEST_ENTRIES, 2);
    store<Ref>(ROOT_PATH, path);
  }
  for (let at: usize = 0; at < end; at += 4) if (load<Ref>(path + at, ARRAY_ITEMS) == container) return false;
  storeRef(path + ARRAY_ITEMS + end, container);
  return true;
}

/** Does not allocate. */
export function pathLeave(depth: Int): void {
  store<Ref>(load<Ref>(ROOT_PATH) + usize(depth) * 4, 0, ARRAY_ITEMS);
}
