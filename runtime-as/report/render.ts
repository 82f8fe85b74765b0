/**
 * Lays out the report of an error on standard error, with the look of the compiler's diagnostics. Nothing here
 * allocates on the heap.
 *
 *     Error: division by zero
 *         ╭─[ratio.aria:2:12]
 *         │
 *       2 │     return x / y;
 *         │            ──┬──
 *         │              ╰──── here
 *         │
 *         ⋮ 40 more calls
 *         │
 *         ├─[main.aria:9:18]
 *         ...
 *     ────╯
 */
import { SITE_COLUMN, SITE_FILE, SITE_LINE, SITE_TEXT, SITE_WIDTH } from "../layout";
import { exit, turnToErrors, writeText } from "../output";
import { textBytes, textLength } from "../strings/text";
import { literal, Text } from "../values";
import { chooseColour, countDigits, repeat, writeCharacters, writeNumber, writeStyled } from "./terminal";

// A long trace shows this many of its innermost and outermost places, and the innermost one in each file.
const INNERMOST_SITES: u32 = 16;
const OUTERMOST_SITES: usize = 4;

/** A longer line is cut down to this many characters. */
const WINDOW: u32 = 160;
/** How much of a cut line stays before the marked part. */
const LEAD: u32 = 40;

const LEAST_MARGIN: u32 = 4;
const SHOWN_FILES_SIZE = 4096;
const SHOWN_FILES = memory.data(SHOWN_FILES_SIZE, 4);

/** The cells to the left of the frame. */
let margin: u32 = 0;
/** The end of the list of the files shown so far. */
let shownFilesEnd: usize = 0;

/**
 * The addresses of the sites lie from `first` up to `end`.
 * @noreturn
 */
export function render(message: Text, hint: Text, first: usize, end: usize): void {
  turnToErrors();
  chooseColour();
  margin = LEAST_MARGIN;
  shownFilesEnd = SHOWN_FILES;
  writeStyled(literal("\x1b[1;31mError:\x1b[0m "));
  writeText(message);
  writeText(literal("\n"));

  const isFramed = first < end && load<Text>(load<usize>(first), SITE_TEXT) != 0;
  writeSites(first, end, isFramed);
  if (textBytes(hint) > 0) {
    if (isFramed) {
      writeEmptyLine();
      writeBar();
    }
    writeStyled(literal("\x1b[36mHint:\x1b[0m "));
    writeText(hint);
    writeText(literal("\n"));
  }
  if (isFramed) {
    writeStyled(literal("\x1b[2m"));
    repeat(literal("─"), margin);
    writeStyled(literal("╯\x1b[0m\n"));
  }
  exit(1);
}

function writeSites(first: usize, end: usize, isFramed: bool): void {
  for (let entry = first; entry < end; entry += 4) {
    margin = max(margin, countDigits(load<u32>(load<usize>(entry), SITE_LINE)) + 2);
  }
  let shown: u32 = 0;
  let skipped: u32 = 0;
  let lastSite: usize = 0;
  let lastFile: Text = 0;
  for (let entry = first; entry < end; entry += 4) {
    const site = load<usize>(entry);
    const file = load<Text>(site, SITE_FILE);
    const isWanted = isNewFile(file) || shown < INNERMOST_SITES || end - entry <= OUTERMOST_SITES * 4;
    if (!isWanted || site == lastSite) {
      skipped++;
      continue;
    }
    writeSkipped(skipped, isFramed);
    if (isFramed) {
      if (file != lastFile) writeHeading(site, shown == 0);
      writeExcerpt(site);
    } else {
      writeInMargin(literal("at "));
      writePlace(site);
      writeText(literal("\n"));
    }
    shown++;
    skipped = 0;
    lastSite = site;
    lastFile = file;
  }
  writeSkipped(skipped, isFramed);
}

function isNewFile(file: Text): bool {
  for (let entry = SHOWN_FILES; entry < shownFilesEnd; entry += 4) if (load<Text>(entry) == file) return false;
  if (shownFilesEnd < SHOWN_FILES + SHOWN_FILES_SIZE) {
    store<Text>(shownFilesEnd, file);
    shownFilesEnd += 4;
  }
  return true;
}

function writeSkipped(count: u32, isFramed: bool): void {
  if (count == 0) return;
  if (isFramed) writeEmptyLine();
  writeInMargin(literal("⋮ "));
  writeNumber(count);
  writeText(literal(" more call"));
  writeText(count == 1 ? literal("\n") : literal("s\n"));
}

function writeHeading(site: usize, isFirst: bool): void {
  if (!isFirst) writeEmptyLine();
  writeInMargin(isFirst ? literal("\x1b[2m╭─[\x1b[0m") : literal("\x1b[2m├─[\x1b[0m"));
  writePlace(site);
  writeStyled(literal("\x1b[2m]\x1b[0m\n"));
}

function writePlace(site: usize): void {
  writeCharacters(load<Text>(site, SITE_FILE), 0, u32.MAX_VALUE);
  writeText(literal(":"));
  writeNumber(load<u32>(site, SITE_LINE));
  writeText(literal(":"));
  writeNumber(load<u32>(site, SITE_COLUMN));
}

function writeExcerpt(site: usize): void {
  const line = load<u32>(site, SITE_LINE);
  writeEmptyLine();
  repeat(literal(" "), margin - 1 - countDigits(line));
  writeStyled(literal("\x1b[2m"));
  writeNumber(line);
  writeStyled(literal(" │\x1b[0m "));

  const text = load<Text>(site, SITE_TEXT);
  const markStart = load<u32>(site, SITE_COLUMN) - 1;
  const from = textLength(text) > WINDOW && markStart > LEAD ? markStart - LEAD : 0;
  const to = from + WINDOW;
  const markEnd = min(markStart + load<u32>(site, SITE_WIDTH), to);
  repeat(literal("…"), u32(from > 0));
  const indent = writeCharacters(text, from, markStart) + u32(from > 0);
  const width = max(writeCharacters(text, markStart, markEnd), 1);
  writeCharacters(text, markEnd, to);
  repeat(literal("…"), u32(to < textLength(text)));
  writeText(literal("\n"));

  const left = width / 2;
  const right = width - left - 1;
  writeMarks(indent, left, literal("┬"), right);
  writeText(literal("\n"));
  writeMarks(indent + left, 0, literal("╰"), right + 2);
  writeText(literal(" here\n"));
}

function writeMarks(indent: u32, left: u32, joint: Text, right: u32): void {
  writeBar();
  repeat(literal(" "), indent);
  writeStyled(literal("\x1b[1;31m"));
  repeat(literal("─"), left);
  writeText(joint);
  repeat(literal("─"), right);
  writeStyled(literal("\x1b[0m"));
}

function writeInMargin(text: Text): void {
  repeat(literal(" "), margin);
  writeStyled(text);
}

function writeBar(): void {
  writeInMargin(literal("\x1b[2m│\x1b[0m "));
}

function writeEmptyLine(): void {
  writeInMargin(literal("\x1b[2m│\x1b[0m\n"));
}
