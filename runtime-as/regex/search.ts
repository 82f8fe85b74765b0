/** Finds matches with the lazy DFA: forwards to the end of the leftmost match, then backwards to its start. */
import { decode, encodedSize, previousCharacter } from "../strings/utf8";
import { skipAhead } from "./prefilter";
import { setWordAt, wordAt } from "./scratch";
import { ASCII_END } from "./sets";
import { BACKWARD, cache, DEAD, IDLE, MATCHED, startState, STATE_MASK, transition } from "./states";
import { contextAfter, contextBefore, NOWHERE, program, subjectEnd, subjectStart, symbolBefore } from "./subject";

export let matchStart: usize = NOWHERE;
export let matchEnd: usize = NOWHERE;

export function rewind(): void {
  matchStart = matchEnd = NOWHERE;
}

/** Moves to the next match that does not overlap the last one, and is not an empty one at its end. */
export function findNext(): bool {
  let from = max(matchEnd, subjectStart);
  let end = findEnd(from, false);
  if (end == matchEnd && end != NOWHERE) {
    if (from == subjectEnd) return false;
    from += encodedSize(load<u8>(from));
    end = findEnd(from, false);
  }
  if (end == NOWHERE) return false;
  matchStart = findStart(from, end);
  matchEnd = end;
  return true;
}

/** The end of the leftmost match from `at` on, or if `earliest` of whichever match is seen first. */
export function findEnd(at: usize, earliest: bool): usize {
  const end = subjectEnd;
  const asciiSymbols = program.address(program.asciiSymbolsAt);
  let found = NOWHERE;
  if (program.prefilterCredit > 0) at = skipAhead(at);
  let state = startState(contextBefore(at));
  let states = cache;
  while (at < end) {
    const position = at;
    const byte: i32 = load<u8>(at);
    let symbol: i32;
    if (byte < ASCII_END) {
      symbol = wordAt(asciiSymbols, byte);
      at++;
    } else {
      symbol = program.wideSymbol(decode(at));
      at += encodedSize(byte);
    }
    let next = wordAt(states + state, symbol);
    if (next > 0) {
      state = next;
      continue;
    }

    if (next == 0) {
      next = transition(state, symbol);
      states = cache;
    } else if (next & IDLE && program.prefilterCredit <= 0) {
      setWordAt(states + state, symbol, next & STATE_MASK);
    }
    state = next & STATE_MASK;
    if (next & MATCHED) {
      if (earliest) return position;
      found = position;
    }
    if (state == DEAD) return found;
    if (next & IDLE && program.prefilterCredit > 0) {
      at = skipAhead(at);
      state = startState(contextBefore(at));
      states = cache;
    }
  }
  return transition(state, program.symbolCount) & MATCHED ? end : found;
}

/** The earliest start, from `limit` on, of a match that ends at `at`. There must be one. */
function findStart(limit: usize, at: usize): usize {
  let found = at;
  let state = startState(BACKWARD | contextAfter(at));
  while (at > limit) {
    const position = at;
    const byte: i32 = load<u8>(at - 1);
    at = byte < ASCII_END ? at - 1 : previousCharacter(at);
    const symbol = byte < ASCII_END ? program.asciiSymbol(byte) : program.wideSymbol(decode(at));
    let next = wordAt(cache + state, symbol);
    if (next == 0) next = transition(state, symbol);
    if (next & MATCHED) found = position;
    state = next & STATE_MASK;
    if (state == DEAD) return found;
  }
  return transition(state, symbolBefore(limit)) & MATCHED ? limit : found;
}
