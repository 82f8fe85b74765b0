/** Unicode's full case mapping, without regard to locale. tools/build/case-tables.ts describes the tables. */
import { STRING_TEXT } from "../layout";
import { Bytes, Text } from "../values";
import { builderNew, builderText } from "./builder";
import {
  CASE_CLASSES,
  LOWER_RUN_COUNT,
  LOWER_RUNS,
  UPPER_EXPANSION_COUNT,
  UPPER_EXPANSIONS,
  UPPER_RUN_COUNT,
  UPPER_RUNS,
} from "./case-tables.generated";
import { asciiCharacter, BLOCK, isAscii, newString, textBytes, textStart } from "./text";
import { appendCodePoint, decode, encodedSize, previousCharacter } from "./utf8";

const UPPER_A: u32 = 0x41;
const LOWER_A: u32 = 0x61;
const LETTERS: u32 = 26;
const CASE_BIT: u32 = UPPER_A ^ LOWER_A;

const CAPITAL_DOTTED_I: u32 = 0x130;
const SMALL_I: u32 = 0x69;
const DOT_ABOVE: u32 = 0x307;
const CAPITAL_SIGMA: u32 = 0x3a3;
const FINAL_SIGMA: u32 = 0x3c2;

const RUN_SIZE: usize = 6;
const EXPANSION_SIZE: usize = 8;
const CLASS_CASED: u32 = 1;
const CLASS_IGNORABLE: u32 = 2;

/**
 * Changes the case of the letters from `a` on.
 * @inline
 */
function mapAsciiCode(code: u32, a: u32): u32 {
  return code - a < LETTERS ? code ^ CASE_BIT : code;
}

function mapAscii(text: Text, a: u32): Text {
  const size = textBytes(text);
  const start = textStart(text);
  if (size == 1) return asciiCharacter(mapAsciiCode(load<u8>(start), a));
  const result = newString(size, size);
  for (let offset: usize = 0; offset < size; offset += BLOCK) {
    const block = v128.load(start + offset);
    const letters = i8x16.lt_u(i8x16.sub(block, i8x16.splat(i8(a))), i8x16.splat(i8(LETTERS)));
    v128.store(result + offset, v128.xor(block, v128.and(letters, i8x16.splat(i8(CASE_BIT)))), STRING_TEXT);
  }
  return result;
}

function mapByRuns(code: u32, runs: usize, count: usize): u32 {
  let run = runs;
  while (count > 1) {
    const half = count >> 1;
    if (load<u32>(run + half * RUN_SIZE) >> 8 <= code) run += half * RUN_SIZE;
    count -= half;
  }
  const head = load<u32>(run);
  const distance = code - (head >> 8);
  if (distance > (head & 0xfe) >> 1 || (distance & head & 1) != 0) return code;
  return (code & ~0xffff) | ((code + load<u16>(run, 4)) & 0xffff);
}

function appendUppercase(builder: Bytes, code: u32): Bytes {
  if (code < 0x80) return appendCodePoint(builder, mapAsciiCode(code, LOWER_A));
  const mapped = mapByRuns(code, UPPER_RUNS, UPPER_RUN_COUNT);
  if (mapped != code) return appendCodePoint(builder, mapped);
  let entry = UPPER_EXPANSIONS;
  for (let count: usize = UPPER_EXPANSION_COUNT; count > 1; count -= count >> 1) {
    const later = entry + (count >> 1) * EXPANSION_SIZE;
    if (load<u16>(later) <= code) entry = later;
  }
  if (load<u16>(entry) != code) return appendCodePoint(builder, code);
  for (let codes = load<u64>(entry) >> 16; codes != 0; codes >>= 16) builder = appendCodePoint(builder, u16(codes));
  return builder;
}

/** @pure */
export function stringUppercase(text: Text): Text {
  if (isAscii(text)) return mapAscii(text, LOWER_A);
  const end = textStart(text) + textBytes(text);
  let builder = builderNew();
  for (let address = textStart(text); address < end; address += encodedSize(load<u8>(address))) {
    builder = appendUppercase(builder, decode(address));
  }
  return builderText(builder);
}

function caseClass(code: u32): u32 {
  let address = CASE_CLASSES;
  let stretch: u32 = 0;
  for (let end: u32 = 0; end <= code; end += stretch >> 2) {
    let byte: u32;
    stretch = 0;
    do {
      byte = load<u8>(address++);
      stretch = (stretch << 7) | (byte & 0x7f);
    } while (byte >= 0x80);
  }
  return stretch & 3;
}

/** A sigma is final if a cased letter comes before it and none after it, marks and apostrophes aside. */
function endsWord(sigma: usize, start: usize, end: usize): bool {
  let found = CLASS_IGNORABLE;
  for (let address = sigma; found == CLASS_IGNORABLE && address > start; found = caseClass(decode(address))) {
    address = previousCharacter(address);
  }
  if (found != CLASS_CASED) return false;
  found = CLASS_IGNORABLE;
  for (let address = sigma + 2; found == CLASS_IGNORABLE && address < end; address += encodedSize(load<u8>(address))) {
    found = caseClass(decode(address));
  }
  return found != CLASS_CASED;
}

/** @pure */
export function stringLowercase(text: Text): Text {
  if (isAscii(text)) return mapAscii(text, UPPER_A);
  const start = textStart(text);
  const end = start + textBytes(text);
  let builder = builderNew();
  for (let address = start; address < end; address += encodedSize(load<u8>(address))) {
    let code = decode(address);
    if (code < 0x80) {
      code = mapAsciiCode(code, UPPER_A);
    } else if (code == CAPITAL_DOTTED_I) {
      builder = appendCodePoint(builder, SMALL_I);
      code = DOT_ABOVE;
    } else if (code == CAPITAL_SIGMA && endsWord(address, start, end)) {
      code = FINAL_SIGMA;
    } else {
      code = mapByRuns(code, LOWER_RUNS, LOWER_RUN_COUNT);
    }
    builder = appendCodePoint(builder, code);
  }
  return builderText(builder);
}
