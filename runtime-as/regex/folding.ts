/**
 * Ignoring case, by growing a set to hold every character that folds to the same thing as one of its members.
 *
 * FOLDING_RUNS has two words for each run of evenly spaced characters that fold by the same shift:
 *
 *     | first (20 bits) | count (10 bits) | step (2 bits) |   | shift |
 */
import { FOLDING_RUN_COUNT, FOLDING_RUNS } from "../unicode/tables";
import { newWords, spend, wordAt } from "./scratch";
import { addToPile, ASCII_END, CharacterSet, characterSet, combine, mergePile, Operation, rangeSet } from "./sets";

export function ignoringCase(set: CharacterSet): CharacterSet {
  // Folding is idempotent, so one step forwards and one back reach all of a character's relatives.
  return withPartners(withPartners(set, true), false);
}

export function ignoringAsciiCase(set: CharacterSet): CharacterSet {
  const ascii = combine(ignoringCase(set), rangeSet(0, ASCII_END - 1), Operation.Intersection);
  return combine(set, ascii, Operation.Union);
}

/** Adds what the members fold to, or else what folds to them. */
function withPartners(set: CharacterSet, forwards: bool): CharacterSet {
  const pile = newWords();
  addToPile(pile, set, Operation.Union);
  for (let run = 0; run < FOLDING_RUN_COUNT; run++) {
    const fields = wordAt(FOLDING_RUNS, run * 2);
    const shift = wordAt(FOLDING_RUNS, run * 2 + 1);
    const step = fields & 3;
    const first = (fields >> 12) + (forwards ? 0 : shift);
    const end = first + ((fields >> 2) & 0x3ff) * step;
    const before = set.rankOf(first);
    if ((before & 1) == 0 && (before == set.count || set.bound(before) >= end)) continue;
    spend(end - first);
    for (let code = first; code < end; code += step) {
      const partner = forwards ? code + shift : code - shift;
      if (set.has(code) && !set.has(partner)) addToPile(pile, characterSet(partner), Operation.Union);
    }
  }
  return mergePile(pile, Operation.Union);
}
