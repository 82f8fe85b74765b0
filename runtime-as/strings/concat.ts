/**
 * Concatenation, which makes `s += t` and `s = t + s` in a loop take linear time overall.
 *
 * A long result is a view of a buffer. A buffer is laid out as a flat String, but no program sees it, and two of its
 * fields mark the part that views use so far:
 *
 *     | header | owner | index | low mark | capacity | high mark | room ... | bytes in use ... | room ... |
 *                                                                           ^ low mark         ^ high mark
 *
 * A view that ends at the high mark can be extended into the room after it, and one that starts at the low mark into
 * the room before it. Bytes in use never change, so the other views do not notice.
 */
import { LARGEST_OBJECT } from "../heap";
import { KIND_STRING, STRING_INDEX, STRING_LENGTH, STRING_START, STRING_TEXT } from "../layout";
import { Text } from "../values";
import {
  BLOCK,
  copyExactly,
  copyLoosely,
  newShortString,
  newString,
  newView,
  ownerOf,
  SHORT_STRING,
  startInOwner,
  textBytes,
  textLength,
  textStart,
} from "./text";

const BUFFER_HEADER: u32 = KIND_STRING | 0x200;
const LOW_MARK = STRING_START;
const HIGH_MARK = STRING_LENGTH;
/** The room after a result that has not shown yet that it grows. It serves the rest of an `a + b + c`. */
const FIRST_ROOM: usize = 32;

/** @pure */
export function stringConcat(left: Text, right: Text): Text {
  const leftSize = textBytes(left);
  const rightSize = textBytes(right);
  if (leftSize == 0) return right;
  if (rightSize == 0) return left;
  if (max(leftSize, rightSize) > SHORT_STRING) return concatenateInBuffer(left, right);
  const result = newShortString(leftSize + rightSize, textLength(left) + textLength(right));
  copyLoosely(result + STRING_TEXT, textStart(left), leftSize);
  copyLoosely(result + STRING_TEXT + leftSize, textStart(right), rightSize);
  return result;
}

/** The room for extending `text` in place, or -1 if it does not end at a high mark. A last block is kept spare. */
function roomAfter(text: Text): isize {
  const owner = ownerOf(text);
  const end = startInOwner(text) + textBytes(text);
  if (load<u32>(owner) != BUFFER_HEADER || load<u32>(owner, HIGH_MARK) != end) return -1;
  return STRING_TEXT + textBytes(owner) - BLOCK - end;
}

/** Likewise at the low mark. */
function roomBefore(text: Text): isize {
  const owner = ownerOf(text);
  const start = startInOwner(text);
  return load<u32>(owner) == BUFFER_HEADER && load<u32>(owner, LOW_MARK) == start ? start - STRING_TEXT : -1;
}

function concatenateInBuffer(left: Text, right: Text): Text {
  const leftSize = textBytes(left);
  const rightSize = textBytes(right);
  const size = leftSize + rightSize;
  let buffer: Text;
  let start: usize;
  if (roomAfter(left) >= isize(rightSize)) {
    buffer = ownerOf(left);
    start = startInOwner(left);
    copyLoosely(buffer + start + leftSize, textStart(right), rightSize);
    store<u32>(buffer, start + size, HIGH_MARK);
  } else if (roomBefore(right) >= isize(leftSize)) {
    buffer = ownerOf(right);
    start = startInOwner(right) - leftSize;
    copyExactly(buffer + start, textStart(left), leftSize);
    store<u32>(buffer, start, LOW_MARK);
    // The table of characters counts from the low mark.
    store<u32>(buffer, 0, STRING_INDEX);
  } else {
    buffer = newBuffer(left, right);
    start = load<u32>(buffer, LOW_MARK);
  }
  return newView(buffer, start, size, textLength(left) + textLength(right));
}

/** The longer operand is the one that grows. The end at which it ran out of room gets more; the other keeps its own. */
function newBuffer(left: Text, right: Text): Text {
  const leftSize = textBytes(left);
  const size = leftSize + textBytes(right);
  const appending = leftSize >= textBytes(right);
  let before = roomBefore(appending ? left : right);
  let after = roomAfter(appending ? left : right);
  if (appending) after = after < 0 ? FIRST_ROOM : size;
  else if (before >= 0) before = size;
  // Room is a luxury that must not make a String impossible.
  const spare = max(i64(LARGEST_OBJECT - STRING_TEXT - BLOCK) - i64(size), 0);
  const mostRoom = isize(spare >> 1);
  before = min(max(before, 0), mostRoom);
  after = min(max(after, 0), mostRoom);

  const start = STRING_TEXT + before;
  const buffer = newString(before + size + after + BLOCK, start + size);
  store<u32>(buffer, BUFFER_HEADER);
  store<u32>(buffer, start, LOW_MARK);
  copyExactly(buffer + start, textStart(left), leftSize);
  copyLoosely(buffer + start + leftSize, textStart(right), size - leftSize);
  return buffer;
}
