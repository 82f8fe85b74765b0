/** The program and the text of the search under way. Positions in the text are addresses. */
import { textBytes, textStart } from "../strings/text";
import { decode, previousCharacter } from "../strings/utf8";
import { Bytes, Text } from "../values";
import { asProgram, Program } from "./program";
import { ASCII_END } from "./sets";

export let program: Program = changetype<Program>(0);
export let subjectStart: usize = 0;
export let subjectEnd: usize = 0;

/** No position, since no text lies at this address. */
export const NOWHERE: usize = 0;

export function openSubject(compiled: Bytes, text: Text): void {
  program = asProgram(compiled);
  subjectStart = textStart(text);
  subjectEnd = subjectStart + textBytes(text);
}

/** @inline */
export function symbolAt(at: usize): i32 {
  if (at == subjectEnd) return program.symbolCount;
  const byte: i32 = load<u8>(at);
  return byte < ASCII_END ? program.asciiSymbol(byte) : program.wideSymbol(decode(at));
}

export function symbolBefore(at: usize): i32 {
  if (at == subjectStart) return program.symbolCount;
  return symbolAt(previousCharacter(at));
}

export function contextBefore(at: usize): i32 {
  return program.contextOf(symbolBefore(at));
}

export function contextAfter(at: usize): i32 {
  return program.contextOf(symbolAt(at));
}
