/** Colours, numbers and source text for a report. Nothing here allocates on the heap. */
import { oldTop, reserve } from "../heap";
import { writeBytes, writeText } from "../output";
import { textBytes, textStart } from "../strings/text";
import { decode, encodedSize } from "../strings/utf8";
import { literal, Text } from "../values";
import { SCRATCH, STANDARD_ERROR, STREAM_TERMINAL, streamKind } from "../wasi";
import { environ_get, environ_sizes_get } from "../wasi_snapshot_preview1";

const ESCAPE: u8 = 0x1b;
const END_OF_STYLE: u8 = 0x6d;
const TAB: u32 = 0x09;
const TAB_CELLS: u32 = 4;
const DIGIT_ZERO: u32 = 0x30;
const DIGITS = memory.data(10);

// Sets of characters, as the first and last of each of their ranges.
/** These would move the cursor, recolour the terminal or reorder the line. */
const UNPRINTABLE = literal("\0\x1f\x7f\x9f\u2028\u202e\u2066\u2069");
/** The common combining marks and joiners. */
const ZERO_WIDTH = literal(
  "\u0300\u036f\u0591\u05bd\u064b\u065f\u1ab0\u1aff\u1dc0\u1dff\u200b\u200f\u20d0\u20ff\u3099\u309a\ufe00\ufe0f\ufe20\ufe2f",
);
const EAST_ASIAN = literal(
  "\u1100\u115f\u2e80\u303e\u3041\ua4cf\uac00\ud7a3\uf900\ufaff\ufe30\ufe6f\uff01\uff60\uffe0\uffe6\u{20000}\u{3fffd}",
);
const EMOJI = literal(
  "⌚⌛⏩⏬⏰⏰⏳⏳☔☕♈♓⚡⚡⚪⚫⚽⚾⛄⛅⛔⛔✅✅✊✋✨✨❌❌❓❕❗❗➕➗⬛⬜⭐⭐⭕⭕🌀🙏🚀🛼🟠🟰🤌🧿🩰🫸",
);

let usesColour = false;

export function chooseColour(): void {
  usesColour = (streamKind(STANDARD_ERROR) & STREAM_TERMINAL) != 0 && !hasNoColorVariable();
}

/** Reads the environment into the free memory above the old space. An empty value counts as none, by convention. */
function hasNoColorVariable(): bool {
  if (environ_sizes_get(SCRATCH, SCRATCH + 4) != 0) return false;
  const entries = oldTop + load<usize>(SCRATCH) * 4;
  reserve(entries, load<usize>(SCRATCH, 4));
  if (environ_get(oldTop, entries) != 0) return false;
  const name = textStart(literal("NO_COLOR="));
  for (let pointer = oldTop; pointer < entries; pointer += 4) {
    const entry = load<usize>(pointer);
    const matches = load<u64>(entry) == load<u64>(name) && load<u8>(entry, 8) == load<u8>(name, 8);
    if (matches && load<u8>(entry, 9) != 0) return true;
  }
  return false;
}

/** Leaves out the text's escape sequences unless colour is in use. */
export function writeStyled(text: Text): void {
  const end = textStart(text) + textBytes(text);
  let isHidden = false;
  for (let address = textStart(text); address < end; address++) {
    if (load<u8>(address) == ESCAPE) isHidden = !usesColour;
    if (!isHidden) writeBytes(address, 1);
    if (load<u8>(address) == END_OF_STYLE) isHidden = false;
  }
}

export function repeat(text: Text, count: u32): void {
  for (; count > 0; count--) writeText(text);
}

export function countDigits(number: u32): u32 {
  let digits: u32 = 1;
  for (; number >= 10; number /= 10) digits++;
  return digits;
}

export function writeNumber(number: u32): void {
  const digits = countDigits(number);
  for (let place = digits; place > 0; number /= 10) store<u8>(DIGITS + --place, DIGIT_ZERO + (number % 10));
  writeBytes(DIGITS, digits);
}

function isInRanges(code: u32, ranges: Text): bool {
  const end = textStart(ranges) + textBytes(ranges);
  for (let low = textStart(ranges); low < end;) {
    const high = low + encodedSize(load<u8>(low));
    if (code >= decode(low) && code <= decode(high)) return true;
    low = high + encodedSize(load<u8>(high));
  }
  return false;
}

/** Writes the characters from index `from` up to `to`, made safe for a terminal, and gives the cells that they take. */
export function writeCharacters(text: Text, from: u32, to: u32): u32 {
  let address = textStart(text);
  const end = address + textBytes(text);
  let cells: u32 = 0;
  for (let index: u32 = 0; index < to && address < end; index++) {
    const size = encodedSize(load<u8>(address));
    if (index >= from) cells += writeCharacter(address, size);
    address += size;
  }
  return cells;
}

function writeCharacter(address: usize, size: usize): u32 {
  const code = decode(address);
  if (code == TAB) {
    repeat(literal(" "), TAB_CELLS);
    return TAB_CELLS;
  }
  if (isInRanges(code, UNPRINTABLE)) writeText(literal("\ufffd"));
  else writeBytes(address, size);
  if (isInRanges(code, ZERO_WIDTH)) return 0;
  return isInRanges(code, EAST_ASIAN) || isInRanges(code, EMOJI) ? 2 : 1;
}
