/** Parses the replacement text of `replace` into pieces. */
import { textBytes, textStart } from "../strings/text";
import { Text } from "../values";
import { Ascii, isDigit, isLetter } from "./ascii";
import { addBit, bitSetSize, hasBit, newRecord, newWords, scratch, wordAt, Words } from "./scratch";
import { program } from "./subject";

/** The group of a piece that has none after its text. */
export const NO_GROUP = -1;
export const PIECE_WORDS = 3;

@unmanaged
export class Template {
  /** For each piece: the offsets of the start and end of its literal text, and the group that follows it. */
  pieces: Words;
  /** The groups other than 0 that it uses, once each. */
  groups: Words;
}

export function parseTemplate(text: Text): Template {
  const template = newRecord<Template>();
  template.pieces = newWords();
  template.groups = newWords();
  const used = scratch(bitSetSize(program.groupCount));
  const start = textStart(text);
  const end = start + textBytes(text);
  let lastBrace = end;
  while (lastBrace > start && load<u8>(--lastBrace) != Ascii.CloseBrace);

  let pieceStart = start;
  for (let at = start; at + 1 < end;) {
    const dollar = at++;
    if (load<u8>(dollar) != Ascii.Dollar) continue;
    let pieceEnd = dollar;
    let group = NO_GROUP;
    if (load<u8>(at) == Ascii.Dollar) {
      pieceEnd = at++;
    } else if (load<u8>(at) == Ascii.OpenBrace && lastBrace > at) {
      while (load<u8>(at++) != Ascii.CloseBrace);
      group = findGroup(dollar + 2, at - 1);
    } else {
      while (at < end && isNameByte(load<u8>(at))) at++;
      if (at == dollar + 1) continue;
      group = findGroup(dollar + 1, at);
    }
    template.pieces.pushPair(i32(pieceStart - start), i32(pieceEnd - start));
    template.pieces.push(group);
    pieceStart = at;
    if (group > 0 && !hasBit(used, group)) {
      addBit(used, group);
      template.groups.push(group);
    }
  }
  template.pieces.pushPair(i32(pieceStart - start), i32(end - start));
  template.pieces.push(NO_GROUP);
  return template;
}

function isNameByte(byte: i32): bool {
  return isLetter(byte) || isDigit(byte) || byte == Ascii.Underscore;
}

/** The group that a number or name stands for. */
function findGroup(start: usize, end: usize): i32 {
  let number = 0;
  let at = start;
  for (; at < end && isDigit(load<u8>(at)); at++) {
    number = min(number * 10 + load<u8>(at) - Ascii.Zero, program.groupCount + 1);
  }
  if (at == end && end > start) return number <= program.groupCount ? number : NO_GROUP;

  for (let name = program.address(program.namesAt); wordAt(name, 0) != 0; name += 8 + wordAt(name, 1)) {
    if (wordAt(name, 1) == i32(end - start) && memory.compare(name + 8, start, end - start) == 0)
      return wordAt(name, 0);
  }
  return NO_GROUP;
}
