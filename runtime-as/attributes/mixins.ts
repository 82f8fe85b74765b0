/**
 * The mixins of a type or mixin: a list of inclusions at its HOLDER_LINK, the latest first. Only `include` allocates.
 *
 *     | header | next | mixin | way back | walk |
 *
 * The last two fields let a depth-first walk do without a stack, and pass each inclusion once. So cycles, diamonds
 * and chains of any depth are harmless.
 */
import { allocate, storeRef } from "../heap";
import { DESCRIPTOR_SHIFT, HOLDER_LINK, KIND_INTERNAL } from "../layout";
import { Bool, Int, Ref } from "../values";
import { advanceTypeEpoch } from "./holders";

const INCLUSION_NEXT = 4;
const INCLUSION_MIXIN = 8;
/** The inclusion through which the current walk entered this list. */
const INCLUSION_WAY_BACK = 12;
/** The number of the last walk that passed. */
const INCLUSION_WALK = 16;
const INCLUSION_SIZE = 24;
const INCLUSION_DESCRIPTOR = memory.data<u32>([INCLUSION_SIZE, INCLUSION_WAY_BACK, 0]);

let currentWalk: u64 = 0;

/** @inline */
export function mixinOf(inclusion: Ref): Ref {
  return load<Ref>(inclusion, INCLUSION_MIXIN);
}

/** Puts the mixin first in the holder's search order, moving it there if it was included before. */
export function include(holder: Ref, mixin: Ref): void {
  for (let link = holder + HOLDER_LINK; load<Ref>(link) != 0; link = load<Ref>(link) + INCLUSION_NEXT) {
    if (mixinOf(load<Ref>(link)) != mixin) continue;
    storeRef(link, load<Ref>(load<Ref>(link), INCLUSION_NEXT));
    break;
  }
  const inclusion = allocate(INCLUSION_SIZE);
  store<u32>(inclusion, (INCLUSION_DESCRIPTOR << DESCRIPTOR_SHIFT) | KIND_INTERNAL);
  store<Ref>(inclusion, load<Ref>(holder, HOLDER_LINK), INCLUSION_NEXT);
  store<Ref>(inclusion, mixin, INCLUSION_MIXIN);
  store<u64>(inclusion, 0, INCLUSION_WALK);
  storeRef(holder + HOLDER_LINK, inclusion);
  advanceTypeEpoch();
}

function enter(inclusion: Ref, wayBack: Ref): bool {
  if (inclusion == 0 || load<u64>(inclusion, INCLUSION_WALK) == currentWalk) return false;
  store<u64>(inclusion, currentWalk, INCLUSION_WALK);
  store<Ref>(inclusion, wayBack, INCLUSION_WAY_BACK);
  return true;
}

/** Starts a walk, in search order, over all that the holder includes at any depth. It ends any earlier walk. */
export function firstInclusion(holder: Ref): Ref {
  currentWalk++;
  const first = load<Ref>(holder, HOLDER_LINK);
  enter(first, 0);
  return first;
}

export function nextInclusion(inclusion: Ref): Ref {
  const inner = load<Ref>(mixinOf(inclusion), HOLDER_LINK);
  if (enter(inner, inclusion)) return inner;
  while (inclusion != 0) {
    const next = load<Ref>(inclusion, INCLUSION_NEXT);
    inclusion = load<Ref>(inclusion, INCLUSION_WAY_BACK);
    if (enter(next, inclusion)) return next;
  }
  return 0;
}

/** At any depth. A mixin includes itself only through a cycle. */
export function includes(holder: Ref, mixin: Ref): Bool {
  let inclusion = firstInclusion(holder);
  while (inclusion != 0 && mixinOf(inclusion) != mixin) inclusion = nextInclusion(inclusion);
  return inclusion != 0;
}

/** Counts direct inclusions. */
export function mixinCount(holder: Ref): Int {
  let count: Int = 0;
  for (let next = load<Ref>(holder, HOLDER_LINK); next != 0; next = load<Ref>(next, INCLUSION_NEXT)) count++;
  return count;
}

/** In search order, from 0. */
export function mixinAt(holder: Ref, index: Int): Ref {
  let inclusion = load<Ref>(holder, HOLDER_LINK);
  for (; index > 0; index--) inclusion = load<Ref>(inclusion, INCLUSION_NEXT);
  return mixinOf(inclusion);
}
