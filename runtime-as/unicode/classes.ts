/** The tests behind aria.string.classes. One that has a table unpacks it on first use, into static memory. */
import { isWhiteSpace } from "../strings/trim";
import { Bool, Int } from "../values";
import { rank, readBounds, readVarint, seekPacked } from "./packed";
import { LOWERCASE_LETTERS, MOST_CLASS_BOUNDS, NUMBERS, UPPERCASE_LETTERS } from "./tables";

// An unpacked table:  | count, or 0 before the first use | bounds ... |
const UNPACKED_SIZE = 4 + MOST_CLASS_BOUNDS * 4;

export function isLowercaseLetter(code: Int): Bool {
  return holds(LOWERCASE_LETTERS, memory.data(UNPACKED_SIZE), i32(code));
}

export function isUppercaseLetter(code: Int): Bool {
  return holds(UPPERCASE_LETTERS, memory.data(UNPACKED_SIZE), i32(code));
}

export function isNumeral(code: Int): Bool {
  return holds(NUMBERS, memory.data(UNPACKED_SIZE), i32(code));
}

/** @pure */
export function isSpace(code: Int): Bool {
  return isWhiteSpace(u32(code));
}

function holds(packed: usize, unpacked: usize, code: i32): bool {
  if (load<i32>(unpacked) == 0) {
    seekPacked(packed);
    store<i32>(unpacked, readVarint());
    readBounds(unpacked + 4, load<i32>(unpacked));
  }
  return (rank(unpacked + 4, load<i32>(unpacked), code) & 1) != 0;
}
