/** Recognises common mistakes from the tokens around a parse error, and words them for the user. */
import type { Token } from "./token.js";

export interface Mistake {
  readonly start: number;
  readonly end: number;
  readonly message: string;
  readonly hint?: string;
  /** Set when a quote went astray, after which code reads as text and text as code. */
  readonly spoilsRest?: boolean;
}

const CHARACTER_NAMES: Readonly<Record<string, string | undefined>> = {
  "\f": "a form feed",
  "\u00a0": "a non-breaking space",
  "\u202f": "a non-breaking space",
  "\u200b": "a zero-width space",
  "\u3000": "a full-width space",
  "\ufeff": "a byte-order mark",
};

const LOOKALIKES: Readonly<Record<string, string | undefined>> = {
  "−": "-",
  "–": "-",
  "—": "-",
  "×": "*",
  "÷": "/",
  "≤": "<=",
  "≥": ">=",
  "≠": "!=",
  "…": "...",
};

/** Words that other languages start a statement with, or use as operators. */
const FOREIGN_WORDS: ReadonlyMap<string, string> = new Map([
  ...["let", "var", "const"].map((word) => [word, "declare a variable with 'val'"] as const),
  ...["fn", "def", "fun", "function"].map((word) => [word, "declare a function with 'func'"] as const),
  ...["elif", "elseif"].map((word) => [word, "write 'elsif'"] as const),
  ["class", "declare a type with 'struct'"],
  ["switch", "write 'match'"],
  ["raise", "write 'throw'"],
  ["finally", "there is no 'finally'; use 'guard' to clean up"],
  ["loop", "write 'while true'"],
  ["new", "there is no 'new' operator; call a function of the type, as in 'Point.new(1, 2)'"],
  ["not", "write '!'"],
  ["and", "write '&&'"],
  ["or", "write '||'"],
]);

export function describeCharacter(character: string): string {
  const code = character.codePointAt(0) ?? 0;
  if (code > 0x20 && code < 0x7f) return `'${character}'`;
  const number = `U+${code.toString(16).toUpperCase().padStart(4, "0")}`;
  if (/[\p{L}\p{N}\p{P}\p{S}]/u.test(character)) return `'${character}' (${number})`;
  return `${CHARACTER_NAMES[character] ?? "an invisible character"} (${number})`;
}

export function describeToken(token: Token): string {
  if (token.kind === "end") return "the end of the file";
  if (token.kind === "string") return "a string";
  const characters = [...token.text.slice(0, 100)];
  return characters.length > 40 ? `'${characters.slice(0, 40).join("")}...'` : `'${token.text}'`;
}

/** The mistake that best explains why `found` cannot follow `previous`, if it is a known one. */
export function recogniseMistake(previous: Token, found: Token): Mistake | undefined {
  return quoteMistake(previous, found) ?? characterMistake(found) ?? numberMistake(previous, found);
}

function quoteMistake(previous: Token, found: Token): Mistake | undefined {
  if (previous.kind === "string" && previous !== found && !found.startsLine) {
    const quote = previous.text[0];
    if (previous.text.at(-2) === "\\" && previous.text.at(-3) !== "\\") {
      const [other, code] = quote === '"' ? ["single", "\\x22"] : ["double", "\\x27"];
      const message = `\\${quote} is not an escape, so the string ends here`;
      const hint = `put the string in ${other} quotes, or write ${code}`;
      return { start: previous.end - 2, end: previous.end, message, hint, spoilsRest: true };
    }
    if (previous.text.includes("\n") && previous.touchesNext && !found.isCloser && found.kind !== ";") {
      return unclosedString(previous, "this string runs on to the next quote, on a later line");
    }
  }
  return found.isUnclosedString ? unclosedString(found, "this string is never closed") : undefined;
}

function unclosedString(string: Token, message: string): Mistake {
  const end = string.start + string.text.split("\n", 1)[0].length;
  return { start: string.start, end, message, hint: `add the closing ${string.text[0]}`, spoilsRest: true };
}

function characterMistake(found: Token): Mistake | undefined {
  if (found.kind !== "invalid") return undefined;
  const plain = LOOKALIKES[found.text] ?? found.text.normalize("NFKC");
  const hint = plain !== found.text && /^[!-~]+$/.test(plain) ? `did you mean '${plain}'?` : undefined;
  return { start: found.start, end: found.end, message: `${describeCharacter(found.text)} is not allowed here`, hint };
}

function numberMistake(previous: Token, found: Token): Mistake | undefined {
  if (found.kind === "." && found.touchesNext && found.next.isNumber) {
    return invalidNumber(found, found.next, `write 0.${found.next.text}`);
  }
  if (!previous.isNumber || previous.end !== found.start || !(found.isWord || found.isNumber)) return undefined;
  return invalidNumber(previous, found, numberHint(previous, found));
}

function numberHint(number: Token, tail: Token): string | undefined {
  if (number.text === "0" && /^[XBO]/.test(tail.text))
    return `write the prefix in lower case: 0${tail.text[0].toLowerCase()}`;
  if (number.kind === "int" && /^[eE]\d*$/.test(tail.text)) {
    const { next } = tail;
    const signed = (next.kind === "-" || next.kind === "+") && tail.touchesNext && next.next.kind === "int";
    return `an exponent needs a decimal point: ${number.text}.0${tail.text}${signed ? next.text + next.next.text : ""}`;
  }
  if (number.kind === "int" && tail.text === "f") return `a Float needs a decimal point: ${number.text}.0`;
  if (tail.text.startsWith("_")) return "an underscore must stand alone between two digits of an integer";
  return undefined;
}

function invalidNumber(first: Token, last: Token, hint: string | undefined): Mistake {
  return { start: first.start, end: last.end, message: `'${first.text}${last.text}' is not a valid number`, hint };
}

/** A way forward for an error that has no better wording than what was expected and what was found. */
export function guessHint(previous: Token, found: Token): string | undefined {
  const foreign = FOREIGN_WORDS.get(previous.text) ?? FOREIGN_WORDS.get(found.text);
  if (foreign !== undefined) return foreign;
  const joined = previous.end === found.start ? previous.text + found.text : "";
  switch (joined) {
    case "++":
      return "there is no '++'; write 'x += 1'";
    case "**":
      return "there is no '**' operator";
    case "===":
    case "!==":
      return `write '${previous.text}'`;
    case "&=":
    case "|=":
    case "^=":
      return `there is no '${joined}'; write 'x = x ${previous.text} y'`;
    case "..":
      return "there is no '..'; import aria.range.int_extension and write 'a.to(b)'";
    case "->":
      return "a function declares no return type, and the arrow of a lambda is '=>'";
  }
  if (previous.kind === "name" && previous.text === "f" && found.kind === "string") {
    return `to put values into a string, write "{0}".format(x)`;
  }
  if (previous.kind === "?" && !found.isCloser) return "a conditional has the form 'test ? a : b'";
  if (found.kind === "=") return "an assignment is a statement of its own; to compare, write '=='";
  if (found.kind === "=>") return "a lambda has the form '|a, b| => result'";
  return undefined;
}
