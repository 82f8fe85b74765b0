/**
 * Characters that no set of a pattern tells apart are one symbol. `\w+@\w+` has three: `@`, the word characters, and
 * the rest. Matching then needs one bit for each set and symbol, and one transition for each state and symbol.
 *
 * The bounds of all the sets cut the code points into intervals. These start as one symbol, and each set in turn splits
 * every symbol into the part inside it and the part outside.
 */
import { isOverBudget, newRecord, newWords, scratch, setWordAt, spend, wordAt, Words } from "./scratch";
import { addToPile, ASCII_END, CharacterSet, CODE_POINTS_END, mergePile, Operation, rangeSet } from "./sets";

@unmanaged
export class Alphabet {
  /** Interval n runs from bound n to bound n + 1. */
  intervals: CharacterSet;
  /** A word for each interval. */
  symbols: usize;
  symbolCount: i32;

  /** The interval that holds `code`. */
  intervalOf(code: i32): i32 {
    return this.intervals.rankOf(code) - 1;
  }

  @inline
  symbolOf(interval: i32): i32 {
    return wordAt(this.symbols, interval);
  }

  /** Replaces the contents of `list` with the intervals that make up `set`. */
  listIntervals(set: CharacterSet, list: Words): void {
    list.length = 0;
    for (let index = 0; index < set.count; index += 2) {
      const end = set.bound(index + 1);
      for (let interval = this.intervalOf(set.bound(index)); this.intervals.bound(interval) < end; interval++) {
        list.push(interval);
      }
    }
  }
}

/** The result is of no use if the budget has run out. */
export function buildAlphabet(sets: Words): Alphabet {
  const pile = newWords();
  addToPile(pile, rangeSet(0, ASCII_END - 1), Operation.AllBounds);
  addToPile(pile, rangeSet(ASCII_END, CODE_POINTS_END - 1), Operation.AllBounds);
  for (let index = 0; index < sets.length && !isOverBudget(); index++) {
    addToPile(pile, changetype<CharacterSet>(sets.at(index)), Operation.AllBounds);
  }
  const alphabet = newRecord<Alphabet>();
  alphabet.intervals = mergePile(pile, Operation.AllBounds);
  alphabet.symbols = scratch(alphabet.intervals.count * 4);
  alphabet.symbolCount = 1;

  // For each symbol: its number of intervals, how many of them the current set holds, and the symbol that those become.
  const sizes = scratch(alphabet.intervals.count * 4);
  const held = scratch(alphabet.intervals.count * 4);
  const successors = scratch(alphabet.intervals.count * 4);
  setWordAt(sizes, 0, alphabet.intervals.count - 1);
  const members = newWords();
  for (let index = 0; index < sets.length && !isOverBudget(); index++) {
    alphabet.listIntervals(changetype<CharacterSet>(sets.at(index)), members);
    spend(members.length);
    for (let member = 0; member < members.length; member++) {
      const symbol = alphabet.symbolOf(members.at(member));
      setWordAt(held, symbol, wordAt(held, symbol) + 1);
    }
    for (let member = 0; member < members.length; member++) {
      const symbol = alphabet.symbolOf(members.at(member));
      const inside = wordAt(held, symbol);
      if (inside != 0) {
        const successor = inside == wordAt(sizes, symbol) ? symbol : alphabet.symbolCount++;
        setWordAt(sizes, symbol, wordAt(sizes, symbol) - inside);
        setWordAt(sizes, successor, inside);
        setWordAt(successors, symbol, successor);
        setWordAt(held, symbol, 0);
      }
      setWordAt(alphabet.symbols, members.at(member), wordAt(successors, symbol));
    }
  }
  return alphabet;
}
