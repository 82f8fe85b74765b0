/** Repetition: lists with commas, and the sequences of statements, members or arms that recover from an error. */
import type { Cursor } from "./cursor.js";
import type { Token } from "./token.js";

/** Parses the items between the opening bracket at the cursor and its partner. A trailing comma is allowed. */
export function parseList<Item>(cursor: Cursor, closer: ")" | "]" | "}", parseItem: (cursor: Cursor) => Item): Item[] {
  const opener = cursor.advance();
  const items: Item[] = [];
  while (!cursor.token.isCloser && !cursor.at(";") && !cursor.at("end")) {
    items.push(parseItem(cursor));
    if (!cursor.accept(",")) break;
  }
  cursor.expectCloser(opener, `',' or '${closer}'`);
  return items;
}

/** Parses `{`, items and `}`. `parseItem` may return undefined for an item that leaves nothing in the tree. */
export function parseBraced<Item>(cursor: Cursor, parseItem: () => Item | undefined): Item[] {
  const opener = cursor.token;
  const closer = opener.partner;
  if (opener.kind !== "{" || closer === undefined) return cursor.unexpected("'{'");
  if (cursor.speculating) {
    cursor.skip();
    return [];
  }
  cursor.enter();
  cursor.advance();
  const items = parseSequence(cursor, closer.start, parseItem);
  if (closer.isMissing) cursor.reportUnclosed(opener);
  cursor.token = closer;
  cursor.advance();
  cursor.leave();
  return items;
}

/** Parses items up to an offset. An item with an error is left out, and parsing resumes after it. */
export function parseSequence<Item>(cursor: Cursor, end: number, parseItem: () => Item | undefined): Item[] {
  const items: Item[] = [];
  const parseNext = (): void => {
    const item = parseItem();
    if (item !== undefined) items.push(item);
  };
  let failed = false;
  while (cursor.token.start < end && cursor.abandonedAt === undefined) {
    const first = cursor.token;
    if (first.kind === "}") {
      // After a failure this is most likely the end of a block whose `{` was missing.
      if (!failed) cursor.report(cursor.spanOf(first), "this '}' closes nothing", "remove it, or add the missing '{'");
      cursor.advance();
    } else if (!cursor.succeeds(parseNext)) {
      failed = true;
      skipItem(cursor, first, end);
    }
  }
  return items;
}

const CONTINUATIONS: ReadonlySet<string> = new Set(["else", "elsif", "catch"]);
const OPENING_WORDS: ReadonlySet<string> = new Set(
  "assert case enum extension for func if import include match mixin operator return struct throw try type val while".split(
    " ",
  ),
);

/** Moves on from the faulty token to where the next item most likely starts. Starting over keeps groups whole. */
function skipItem(cursor: Cursor, first: Token, end: number): void {
  const fault = Math.max(cursor.token.start, strayCloser(first, end)?.start ?? 0);
  cursor.token = first;
  while (cursor.token.start < end) {
    cursor.skip();
    const { previous, token } = cursor;
    if (token.start < fault || CONTINUATIONS.has(token.text)) continue;
    if (previous.kind === ";" && token.start > fault) return;
    if (token.startsLine && OPENING_WORDS.has(token.text)) return;
    if (previous.kind === "}" && token.start > fault && token.startsLine && token.kind !== "." && token.kind !== "{")
      return;
  }
}

/** The `}` that ends an item whose `{` is missing: it closes nothing, and is the next line that is no further indented. */
function strayCloser(first: Token, end: number): Token | undefined {
  if (!first.startsLine) return undefined;
  for (let token = first.nextSibling; token.start < end; token = token.nextSibling) {
    if (token.startsLine && token.indentation <= first.indentation) return token.kind === "}" ? token : undefined;
  }
  return undefined;
}
