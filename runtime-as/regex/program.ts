/**
 * A compiled pattern: one array of bytes, whose parts refer to each other by offsets so that the collector can move it.
 *
 *     | Program | bit sets | alphabet | instructions | group names | prefilter | room for the threads of a search |
 *
 * The instructions are a nondeterministic automaton that reads symbols (see alphabet.ts). There are two, one for each
 * direction: the forward one finds where a match ends, and the backward one where it starts.
 */
import { rank } from "../unicode/packed";
import { Bytes } from "../values";
import { hasBit, wordAt } from "./scratch";

export const enum Opcode {
  /** Reads the symbol `argument`. */
  Symbol,
  /** Reads a symbol that is in the bit set at offset `argument`. */
  Set,
  /** Goes to `argument`, and with lower priority to `next`. */
  Split,
  /** Goes on if the assertion `argument` holds. */
  Assert,
  /** Records the position in slot `argument`: 2n for the start of group n, and 2n + 1 for its end. */
  Save,
  Match,
}

/** Instructions refer to each other by number. */
@unmanaged
export class Instruction {
  opcode: Opcode;
  argument: i32;
  next: i32;
}

export const INSTRUCTION_WORDS = 3;

/** Laid over the whole array, header included. Fields whose names end in `At` are offsets. */
@unmanaged
export class Program {
  private arrayHeader: u64;

  /** The symbol numbered `symbolCount` stands for the edge of the text. */
  symbolCount: i32;
  /** A word for each ASCII character: its symbol. */
  asciiSymbolsAt: usize;
  /** The other characters lie in intervals. There is one more bound than there are intervals. */
  intervalCount: i32;
  intervalBoundsAt: usize;
  intervalSymbolsAt: usize;
  /** The interval that was last looked up. Text tends to stay within one script. */
  recentInterval: i32;
  /** A byte for each symbol: the Context bits that it has and the pattern cares for. */
  contextsAt: usize;

  instructionsAt: usize;
  instructionCount: i32;
  /** The first instruction of the pattern. */
  start: i32;
  /** The same, after as few characters as possible. */
  searchStart: i32;
  backwardStart: i32;

  groupCount: i32;
  /** For each named group, its number, the size of its name, and the name. A word of 0 ends them. */
  namesAt: usize;

  /** See prefilter.ts. */
  prefilterAt: usize;
  prefilterDepth: i32;
  prefilterWide: bool;
  prefilterCredit: i32;

  /** See threads.ts. */
  threadsAt: usize;
  generation: i32;
  /** The size that the cache of states has grown to; see states.ts. */
  cacheSize: usize;

  @inline
  address(offset: usize): usize {
    return changetype<usize>(this) + offset;
  }

  @inline
  instruction(number: i32): Instruction {
    return changetype<Instruction>(this.address(this.instructionsAt) + number * offsetof<Instruction>());
  }

  @inline
  contextOf(symbol: i32): i32 {
    return load<u8>(this.address(this.contextsAt) + symbol);
  }

  @inline
  asciiSymbol(code: i32): i32 {
    return wordAt(this.address(this.asciiSymbolsAt), code);
  }

  /** For a character that is not ASCII. */
  wideSymbol(code: i32): i32 {
    const bounds = this.address(this.intervalBoundsAt);
    let interval = this.recentInterval;
    if (code < wordAt(bounds, interval) || code >= wordAt(bounds, interval + 1)) {
      interval = this.recentInterval = rank(bounds, this.intervalCount, code) - 1;
    }
    return wordAt(this.address(this.intervalSymbolsAt), interval);
  }

  /** For a Symbol or Set instruction. */
  @inline
  accepts(instruction: Instruction, symbol: i32): bool {
    if (instruction.opcode == Opcode.Symbol) return instruction.argument == symbol;
    return hasBit(this.address(instruction.argument), symbol);
  }
}

/** @inline */
export function asProgram(bytes: Bytes): Program {
  return changetype<Program>(bytes);
}
