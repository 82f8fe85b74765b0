/**
 * Skips, a block at a time, to the next place whose first few bytes could begin a match.
 *
 * The ASCII characters possible at each depth are a table of 16 bytes: bit h of byte l stands for the character 16h + l,
 * so a block is tested with two swizzles. If a character beyond ASCII is possible, that depth is the last and is wide: it
 * lets all such bytes pass.
 *
 * Stopping often is slower than not skipping at all, so the prefilter earns credit by the bytes that it skips and pays
 * for each stop. When it has none left the program goes without it.
 */
import { BLOCK } from "../strings/text";
import { Opcode, Program } from "./program";
import { addBit, addBits, bitSetSize, hasBit, newWords, scratch, wordAt, Words } from "./scratch";
import { ASCII_END } from "./sets";
import { program, subjectEnd } from "./subject";

const MOST_DEPTH = 3;
export const PREFILTER_SIZE = MOST_DEPTH * BLOCK;
/** In bytes that the DFA could have read in the same time. */
const STOP_COST = 12;
const FULL_CREDIT = 4096;

export function buildPrefilter(compiled: Program): void {
  if (compiled.searchStart == compiled.start) return;
  let layer = newWords();
  layer.push(compiled.start);
  while (compiled.prefilterDepth < MOST_DEPTH && !compiled.prefilterWide) {
    const symbols = scratch(bitSetSize(compiled.symbolCount));
    const following = readLayer(compiled, layer, symbols);
    if (!following) break;
    addTable(compiled, symbols);
    layer = following;
  }
  if (compiled.prefilterDepth > 0) compiled.prefilterCredit = FULL_CREDIT;
}

/**
 * Sets the bits of the symbols that can be read next from any instruction of `pending`, supposing that all assertions
 * hold. Gives the instructions that follow, or null if a match can end here.
 */
function readLayer(compiled: Program, pending: Words, symbols: usize): Words | null {
  const following = newWords();
  const seen = scratch(compiled.instructionCount);
  while (pending.length > 0) {
    const number = pending.pop();
    if (load<bool>(seen + number)) continue;
    store<bool>(seen + number, true);
    const instruction = compiled.instruction(number);
    const argument = instruction.argument;
    if (instruction.opcode == Opcode.Match) return null;
    if (instruction.opcode == Opcode.Split) pending.push(argument);
    if (instruction.opcode == Opcode.Symbol) addBit(symbols, argument);
    if (instruction.opcode == Opcode.Set) {
      const bits = compiled.address(argument);
      for (let word = 0; word <= compiled.symbolCount >> 5; word++) addBits(symbols, word, wordAt(bits, word));
    }
    (instruction.opcode <= Opcode.Set ? following : pending).push(instruction.next);
  }
  return following;
}

function addTable(compiled: Program, symbols: usize): void {
  const table = compiled.address(compiled.prefilterAt) + compiled.prefilterDepth++ * BLOCK;
  for (let code = 0; code < ASCII_END; code++) {
    const row = table + (code & 15);
    if (hasBit(symbols, compiled.asciiSymbol(code))) store<u8>(row, load<u8>(row) | (1 << u8(code >> 4)));
  }
  for (let interval = 0; interval < compiled.intervalCount && !compiled.prefilterWide; interval++) {
    compiled.prefilterWide = hasBit(symbols, wordAt(compiled.address(compiled.intervalSymbolsAt), interval));
  }
}

/** @inline */
function passing(at: usize, table: v128): v128 {
  const block = v128.load(at);
  const columns = i8x16(1, 2, 4, 8, 16, 32, 64, -128, 0, 0, 0, 0, 0, 0, 0, 0);
  const rows = i8x16.swizzle(table, v128.and(block, i8x16.splat(15)));
  return i8x16.ne(v128.and(rows, i8x16.swizzle(columns, i8x16.shr_u(block, 4))), i8x16.splat(0));
}

/** The first place from `from` on at which a match may start, or else the end of the text. */
export function skipAhead(from: usize): usize {
  const tables = program.address(program.prefilterAt);
  const last: usize = program.prefilterDepth - 1;
  const firstTable = v128.load(tables);
  const middleTable = v128.load(tables + BLOCK);
  const lastTable = v128.load(tables + last * BLOCK);
  const wide = i8x16.splat(program.prefilterWide ? -1 : 0);
  const end = subjectEnd - last;
  let at = from;
  for (; at < end; at += BLOCK) {
    // Only the top bit of each byte counts.
    let passed = v128.or(passing(at + last, lastTable), v128.and(v128.load(at + last), wide));
    if (last > 0) passed = v128.and(passed, passing(at, firstTable));
    if (last > 1) passed = v128.and(passed, passing(at + 1, middleTable));
    const places = i8x16.bitmask(passed);
    if (places != 0) {
      at += ctz(places);
      break;
    }
  }
  if (at >= end) return subjectEnd;
  program.prefilterCredit = min(program.prefilterCredit + (i32(at - from) - STOP_COST), FULL_CREDIT);
  return at;
}
