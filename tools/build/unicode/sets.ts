/** Sets of code points, and the packed form in which runtime-as/unicode/packed.ts reads them. */

/** The ascending code points at which membership changes: `[48, 58]` is the ten digits. */
export type CodePointSet = readonly number[];

export type Range = readonly [first: number, last: number];

/** Unpacking a set unpacks its bases, and theirs. This bounds how many that comes to. */
const MOST_PARTS = 100;

export function fromRanges(ranges: readonly Range[]): CodePointSet {
  const set: number[] = [];
  for (const [first, last] of ranges.toSorted((left, right) => left[0] - right[0])) {
    const end = set.length - 1;
    if (end > 0 && first <= set[end]) set[end] = Math.max(set[end], last + 1);
    else set.push(first, last + 1);
  }
  return set;
}

export function union(sets: readonly CodePointSet[]): CodePointSet {
  return fromRanges(sets.flatMap((set) => set.flatMap((end, at): Range[] => (at % 2 ? [[set[at - 1], end - 1]] : []))));
}

export function symmetricDifference(left: CodePointSet, right: CodePointSet): CodePointSet {
  const set: number[] = [];
  let inLeft = 0;
  let inRight = 0;
  while (inLeft < left.length && inRight < right.length) {
    const order = left[inLeft] - right[inRight];
    if (order !== 0) set.push(Math.min(left[inLeft], right[inRight]));
    if (order <= 0) inLeft++;
    if (order >= 0) inRight++;
  }
  return set.concat(left.slice(inLeft), right.slice(inRight));
}

export function difference(left: CodePointSet, right: CodePointSet): CodePointSet {
  return symmetricDifference(union([left, right]), right);
}

function varint(value: number): number[] {
  return value < 0x80 ? [value] : [0x80 | (value & 0x7f), ...varint(value >> 7)];
}

export function pack(set: CodePointSet): number[] {
  const bytes = varint(set.length);
  for (let at = 0, previous = -1; at < set.length; previous = set[at - 1]) {
    let run = 0;
    while (set[at + run] === previous + run + 1) run++;
    bytes.push(...(run > 2 ? [0, ...varint(run)] : varint(set[at] - previous)));
    at += run > 2 ? run : 1;
  }
  return bytes;
}

interface Entry {
  readonly set: CodePointSet;
  readonly offset: number;
  readonly parts: number;
}

/** Stores each set as its symmetric difference with earlier ones, since most properties nearly equal a few others. */
export class SetArchive {
  readonly bytes: number[] = [];
  private readonly entries: Entry[] = [];

  /** Returns the offset of the set in `bytes`. */
  add(set: CodePointSet): number {
    const same = this.entries.find((entry) => symmetricDifference(entry.set, set).length === 0);
    if (same !== undefined) return same.offset;

    const offset = this.bytes.length;
    let rest = set;
    let parts = 1;
    for (let base = this.bestBase(rest, parts); base !== undefined; base = this.bestBase(rest, parts)) {
      this.bytes.push(...varint(offset - base.offset));
      rest = symmetricDifference(rest, base.set);
      parts += base.parts;
    }
    this.bytes.push(0, ...pack(rest));
    this.entries.push({ set, offset, parts });
    return offset;
  }

  private bestBase(set: CodePointSet, parts: number): Entry | undefined {
    let best: Entry | undefined;
    let bestSize = pack(set).length;
    for (const entry of this.entries) {
      if (parts + entry.parts > MOST_PARTS) continue;
      const size = varint(this.bytes.length - entry.offset).length + pack(symmetricDifference(set, entry.set)).length;
      if (size < bestSize) [best, bestSize] = [entry, size];
    }
    return best;
  }
}
