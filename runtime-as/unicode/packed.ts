/**
 * Sets of code points. A set is its bounds: the ascending code points at which membership changes, as 32-bit words, so
 * that 48, 58 is the ten digits. Nothing here allocates.
 *
 * A packed set is a series of varints: the number of bounds, then the distance of each bound from the one before it (or
 * from -1). A distance of 0 followed by n stands for n distances of 1, which is how upper and lower case alternate.
 */

/** Where the next varint is. */
export let packedAt: usize = 0;

export function seekPacked(address: usize): void {
  packedAt = address;
}

/** Seven bits a byte, the low ones first. The top bit says that more follow. */
export function readVarint(): i32 {
  let value = 0;
  for (let shift = 0; ; shift += 7) {
    const byte = i32(load<u8>(packedAt++));
    value |= (byte & 0x7f) << shift;
    if (byte < 0x80) break;
  }
  return value;
}

/** Goes on after the count of a packed set has been read. */
export function readBounds(bounds: usize, count: i32): void {
  const end = bounds + count * 4;
  let bound = -1;
  while (bounds < end) {
    const distance = readVarint();
    for (let repeats = distance == 0 ? readVarint() : 1; repeats > 0; repeats--, bounds += 4) {
      bound += max(distance, 1);
      store<i32>(bounds, bound);
    }
  }
}

/** How many of the bounds are at or below `code`. This is odd exactly when the set holds `code`. */
export function rank(bounds: usize, count: i32, code: i32): i32 {
  let below = 0;
  while (count > 0) {
    const half = count >> 1;
    const passed = load<i32>(bounds + (below + half) * 4) <= code;
    below += select(count - half, 0, passed);
    count = half;
  }
  return below;
}
