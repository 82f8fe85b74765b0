/** Trimming white space. */
import { Bool, Text } from "../values";
import { stringSlice, textBytes, textStart } from "./text";
import { decode, encodedSize, previousCharacter } from "./utf8";

/** Unicode's White_Space property. */
export function isWhiteSpace(code: u32): bool {
  if (code < 0x80) return code == 0x20 || (code >= 0x09 && code <= 0x0d);
  if (code < 0x2000) return code == 0x85 || code == 0xa0 || code == 0x1680;
  return code <= 0x200a || code == 0x2028 || code == 0x2029 || code == 0x202f || code == 0x205f || code == 0x3000;
}

/** @pure */
export function stringTrim(text: Text, head: Bool, tail: Bool): Text {
  const start = textStart(text);
  let first = start;
  let end = start + textBytes(text);
  while (head && first < end && isWhiteSpace(decode(first))) first += encodedSize(load<u8>(first));
  while (tail && first < end) {
    const last = previousCharacter(end);
    if (!isWhiteSpace(decode(last))) break;
    end = last;
  }
  return end - first == textBytes(text) ? text : stringSlice(text, first - start, end - start);
}
