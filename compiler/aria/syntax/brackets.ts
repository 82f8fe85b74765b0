/**
 * Pairs brackets before parsing, so that looking ahead and recovering from an error can step over a group at once.
 *
 * When a file has too few or too many `}`, plain counting blames its outermost block, far from the mistake. In such
 * a file, and only there, indentation decides which `{` is not closed or which `}` closes nothing. Nothing is reported
 * here: the parser does that when it meets a missing `}`, or a bracket without a partner.
 */
import { Token } from "./token.js";

interface OpenBrace {
  readonly token: Token;
  /** That of the line it stands on. */
  readonly indentation: number;
  /** The `(` and `[` that are open directly inside it. */
  readonly inner: Token[];
}

export function pairBrackets(first: Token): void {
  const braces: OpenBrace[] = [];
  const outermost: Token[] = [];
  let unclosed = countUnclosedBraces(first);
  let indentation = 0;
  let previous = first;
  for (let token = first; ; previous = token, token = token.next) {
    let open = braces.at(-1);
    while (open !== undefined && (token.kind === "end" || (unclosed > 0 && liesOutside(token, open)))) {
      const missing = new Token("}", "", previous.end, previous.end, -1);
      missing.next = token;
      previous = previous.next = missing;
      pair(open.token, missing);
      unclosed--;
      braces.pop();
      open = braces.at(-1);
    }
    if (token.kind === "end") return;
    if (token.startsLine) indentation = token.indentation;

    if (token.kind === "{") {
      braces.push({ token, indentation, inner: [] });
    } else if (token.kind === "}") {
      if (open === undefined || (unclosed < 0 && liesInside(token, open))) {
        unclosed++;
      } else {
        pair(open.token, token);
        braces.pop();
      }
    } else if (token.isOpener) {
      (open?.inner ?? outermost).push(token);
    } else if (token.isCloser) {
      closeGroup(open?.inner ?? outermost, token);
    }
  }
}

function countUnclosedBraces(first: Token): number {
  let count = 0;
  for (let token = first; token.kind !== "end"; token = token.next) {
    if (token.kind === "{") count++;
    else if (token.kind === "}") count--;
  }
  return count;
}

/** Whether the layout says that the block has ended before this token. */
function liesOutside(token: Token, open: OpenBrace): boolean {
  const content = open.token.next;
  const indented = !content.startsLine || content.indentation > open.indentation;
  if (!token.startsLine || !indented) return false;
  return token.kind === "}" ? token.indentation < open.indentation : token.indentation <= open.indentation;
}

/** Whether the layout says that the block goes on after this `}`. */
function liesInside(closer: Token, open: OpenBrace): boolean {
  return closer.startsLine ? closer.indentation > open.indentation : open.token.next.startsLine;
}

/** One bracket of the other sort may be left open, as in `f([1, 2)`. */
function closeGroup(open: Token[], closer: Token): void {
  const wanted = closer.kind === ")" ? "(" : "[";
  for (let index = open.length - 1; index >= Math.max(0, open.length - 2); index--) {
    if (open[index].kind === wanted) {
      pair(open[index], closer);
      open.length = index;
      return;
    }
  }
}

function pair(opener: Token, closer: Token): void {
  opener.partner = closer;
  closer.partner = opener;
}
