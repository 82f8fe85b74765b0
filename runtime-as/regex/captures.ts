/**
 * Finds the groups of a match whose start and end are known.
 *
 * A backtracker that never returns to an instruction at the same position is linear in the match, and the fastest way,
 * but it needs a bit for each such pair. Longer matches go to the Pike machine, which needs no memory for the text and
 * runs once for each group that is asked for.
 */
import { encodedSize } from "../strings/utf8";
import { holds } from "./assertions";
import { Opcode } from "./program";
import { addBit, bitSetSize, hasBit, newWords, scratch, setWordAt, wordAt, Words } from "./scratch";
import { matchEnd, matchStart } from "./search";
import { contextAfter, contextBefore, NOWHERE, program, symbolAt } from "./subject";
import { addThread, clearThreads, matchedSpan, step } from "./threads";

const MOST_VISITED_BITS: u64 = 1 << 20;

/** Two words for each group: its start and end, or NOWHERE. */
let slots: usize = 0;
let visited: usize = 0;
let visitedSize: usize = 0;
/** Pairs: an instruction and the position to try it at, or the complement of a slot and the value to put back. */
let trail: Words = changetype<Words>(0);

export function openCaptures(): void {
  slots = scratch((program.groupCount + 1) * 8);
  visitedSize = 0;
  trail = newWords();
}

/** @inline */
export function groupStart(group: i32): usize {
  return group == 0 ? matchStart : wordAt(slots, group * 2);
}

/** @inline */
export function groupEnd(group: i32): usize {
  return group == 0 ? matchEnd : wordAt(slots, group * 2 + 1);
}

/** Finds at least the given groups of the current match. */
export function capture(groups: Words): void {
  for (let index = 0; index < groups.length; index++) store<u64>(slots + groups.at(index) * 8, u64(NOWHERE));
  const pairs = u64(program.instructionCount) * u64(matchEnd - matchStart + 1);
  if (pairs <= MOST_VISITED_BITS) {
    clearVisited(bitSetSize(i32(pairs)));
    return backtrack();
  }
  for (let index = 0; index < groups.length; index++) {
    store<u64>(slots + groups.at(index) * 8, followGroup(groups.at(index)));
  }
}

function clearVisited(size: usize): void {
  if (size > visitedSize) {
    visitedSize = size * 2;
    visited = scratch(visitedSize);
  }
  memory.fill(visited, 0, size);
}

function backtrack(): void {
  const instructions = program.instructionCount;
  let number = program.start;
  let at = matchStart;
  trail.length = 0;
  while (true) {
    const instruction = program.instruction(number);
    const opcode = instruction.opcode;
    const argument = instruction.argument;
    const pair = i32(at - matchStart) * instructions + number;
    if (!hasBit(visited, pair)) {
      addBit(visited, pair);
      number = instruction.next;
      if (opcode <= Opcode.Set) {
        if (at < matchEnd && program.accepts(instruction, symbolAt(at))) {
          at += encodedSize(load<u8>(at));
          continue;
        }
      } else if (opcode == Opcode.Split) {
        trail.pushPair(number, i32(at));
        number = argument;
        continue;
      } else if (opcode == Opcode.Save) {
        trail.pushPair(~argument, wordAt(slots, argument));
        setWordAt(slots, argument, i32(at));
        continue;
      } else if (opcode == Opcode.Assert) {
        if (holds(argument, contextBefore(at), contextAfter(at))) continue;
      } else {
        return;
      }
    }
    // The trail cannot run out, because the match exists.
    do {
      at = trail.pop();
      number = trail.pop();
      if (number < 0) setWordAt(slots, ~number, i32(at));
    } while (number < 0);
  }
}

/** The span of a group, as its two slots. */
function followGroup(group: i32): u64 {
  clearThreads();
  addThread(program.start);
  let behind = contextBefore(matchStart);
  for (let at = matchStart; ; at += encodedSize(load<u8>(at))) {
    const symbol = symbolAt(at);
    step(symbol, behind, false, group, at);
    if (at == matchEnd) break;
    behind = program.contextOf(symbol);
  }
  return matchedSpan;
}
