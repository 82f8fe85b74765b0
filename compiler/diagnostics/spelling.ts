/** Beyond this many edits, two names are not worth comparing however long they are. */
const MAX_EDITS = 3;

/**
 * The candidate that `name` is most likely a misspelling of, if any is close: one edit for every three characters,
 * with differences of case all but free. The first of equally close candidates wins, and `name` itself never does.
 */
export function closestSpelling(name: string, candidates: Iterable<string>): string | undefined {
  const wanted = [...name.toLowerCase()];
  let allowed = Math.min(MAX_EDITS, Math.floor(wanted.length / 3));
  let closest: string | undefined;
  for (const candidate of candidates) {
    if (candidate === name) continue;
    const offered = [...candidate.toLowerCase()];
    if (Math.abs(offered.length - wanted.length) > allowed) continue;
    const distance = editDistance(wanted, offered);
    if (distance > allowed) continue;
    closest = candidate;
    allowed = distance - 1;
  }
  return closest;
}

/** Counts insertions, deletions, replacements and swaps of neighbours. */
function editDistance(a: readonly string[], b: readonly string[]): number {
  let twoAbove: number[] = [];
  let above = Array.from({ length: b.length + 1 }, (_, column) => column);
  for (let i = 0; i < a.length; i++) {
    const row = [i + 1];
    for (let j = 0; j < b.length; j++) {
      const swapped = i > 0 && j > 0 && a[i] === b[j - 1] && a[i - 1] === b[j];
      const replaced = above[j] + (a[i] === b[j] ? 0 : 1);
      row.push(Math.min(replaced, above[j + 1] + 1, row[j] + 1, swapped ? twoAbove[j - 1] + 1 : Infinity));
    }
    twoAbove = above;
    above = row;
  }
  return above[b.length];
}
