/** Words the fault that the parser found. */
import { appendMemory, builderAppend, builderNew, builderText } from "../strings/builder";
import { countCharacters, textBytes, textStart } from "../strings/text";
import { encodedSize } from "../strings/utf8";
import { Bytes, literal, Text } from "../values";
import { Ascii } from "./ascii";
import { clashEnd, clashStart, faultEnd, faultReason, faultStart } from "./cursor";

/** Shows the line of the pattern on which the fault starts, with a mark under each of its characters. */
export function describeFault(pattern: Text): Text {
  const start = textStart(pattern);
  const end = start + textBytes(pattern);
  let lineStart = faultStart;
  while (lineStart > start && load<u8>(lineStart - 1) != Ascii.LineFeed) lineStart--;
  let lineEnd = faultStart;
  while (lineEnd < end && load<u8>(lineEnd) != Ascii.LineFeed) lineEnd++;

  let message = builderAppend(builderNew(), literal("regex parse error:\n    "));
  message = appendMemory(message, lineStart, lineEnd - lineStart, countCharacters(lineStart, lineEnd - lineStart));
  message = builderAppend(message, literal("\n    "));
  message = appendMarks(message, lineStart, max(min(faultEnd, lineEnd), faultStart + 1));
  return builderText(builderAppend(builderAppend(message, literal("\nerror: ")), faultReason));
}

function appendMarks(message: Bytes, from: usize, to: usize): Bytes {
  for (let at = from; at < to; at += encodedSize(load<u8>(at))) {
    const marked = at >= faultStart || (at >= clashStart && at < clashEnd);
    message = builderAppend(message, marked ? literal("^") : literal(" "));
  }
  return message;
}
