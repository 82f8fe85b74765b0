/** Highlighting and indentation. Patterns cut a line into words, and the compiler's lexers say which are keywords. */
import { type Language as EditorLanguage, StreamLanguage, type StringStream } from "@codemirror/language";
import { tokenize } from "../../../compiler/ari/syntax/lexer.js";
import { Lexer } from "../../../compiler/aria/syntax/lexer.js";
import type { Language } from "../workers/protocol.js";

/** A string or comment that can run over several lines. */
interface Stretch {
  readonly style: string;
  readonly opening: string;
  /** Matches the rest of it, if that is on this line. */
  readonly rest: RegExp;
}

interface Grammar {
  readonly lineComment: string;
  readonly stretches: readonly Stretch[];
  readonly word: RegExp;
  isKeyword(word: string): boolean;
  /** Test a line, without its indentation. */
  readonly opensBlock: RegExp;
  readonly closesBlock: RegExp;
}

const NUMBER = /^(?:0[xob][\da-fA-F_]+|\d[\d_]*(?:\.\d[\d_]*)?(?:[eE][+-]?\d+)?f?)/;
const CONSTANTS = new Set(["true", "false", "nil", "this", "This"]);

/** To the lexer these are names, since a program may also use them as such. */
const CONTEXTUAL_WORDS = new Set(
  `and break case catch continue enum flag for from func import in instance isa mixin operator reverse struct try
  type val`.split(/\s+/),
);

const ARIA: Grammar = {
  lineComment: "#",
  stretches: [
    { style: "string", opening: '"', rest: /^[^"]*"/ },
    { style: "string", opening: "'", rest: /^[^']*'/ },
  ],
  word: /^[\p{XID_Start}\p{Emoji_Presentation}_$][\p{XID_Continue}\p{Emoji_Presentation}$]*/u,
  isKeyword: (text) => CONTEXTUAL_WORDS.has(text) || new Lexer({ path: "", text }).read().kind === "reserved",
  opensBlock: /[{[(]$/,
  closesBlock: /^\s*[}\])]/,
};

const ARI: Grammar = {
  lineComment: "//",
  stretches: [
    { style: "string", opening: '"', rest: /^(?:[^"\\]|\\.)*"/ },
    { style: "comment", opening: "/*", rest: /^.*?\*\// },
  ],
  word: /^[A-Za-z][\w?!]*/,
  isKeyword: (text) => tokenize({ path: "", text }, false)[0].kind !== "name",
  opensBlock: /\b(?:func|if|else|for|module|switch)\b(?!.*\bend\b)|^(?:case|default)\b(?!.*\bthen\b)|[[(]$/,
  closesBlock: /^\s*(?:end\b|else\b|[\])])/,
};

interface State {
  inside: Stretch | undefined;
  previous: string;
  /** The indentation of the last line that was not blank, and whether the next one goes further in. */
  indentation: number;
  opened: boolean;
}

function readToken(grammar: Grammar, stream: StringStream, state: State): string | null {
  if (stream.sol() && stream.string.trim() !== "") {
    const line = stream.string.trim();
    state.indentation = stream.indentation();
    state.opened = !line.startsWith(grammar.lineComment) && grammar.opensBlock.test(line);
  }
  state.inside ??= grammar.stretches.find(({ opening }) => stream.match(opening));
  if (state.inside !== undefined) {
    const { style, rest } = state.inside;
    if (stream.match(rest)) state.inside = undefined;
    else stream.skipToEnd();
    return style;
  }
  if (stream.eatSpace()) return null;
  if (stream.match(grammar.lineComment)) {
    stream.skipToEnd();
    return "comment";
  }
  const isWord = Boolean(stream.match(grammar.word));
  const isNumber = !isWord && Boolean(stream.match(NUMBER));
  if (!isWord && !isNumber) stream.next();
  const [text, isMember] = [stream.current(), state.previous === "."];
  state.previous = text;
  if (!isWord) return isNumber ? "number" : null;
  if (!isMember && CONSTANTS.has(text)) return "atom";
  if (!isMember && grammar.isKeyword(text)) return "keyword";
  if (/^[A-Z]/.test(text)) return /[a-z]/.test(text) ? "typeName" : "variableName.constant";
  return stream.peek() === "(" ? "variableName.function" : null;
}

function define(name: Language, grammar: Grammar): EditorLanguage {
  return StreamLanguage.define<State>({
    name,
    startState: () => ({ inside: undefined, previous: "", indentation: 0, opened: false }),
    token: (stream, state) => readToken(grammar, stream, state),
    indent({ inside, indentation, opened }, after, { unit }) {
      if (inside !== undefined) return null;
      return Math.max(0, indentation + unit * (Number(opened) - Number(grammar.closesBlock.test(after))));
    },
    languageData: {
      commentTokens: { line: grammar.lineComment },
      indentOnInput: new RegExp(`(?:${grammar.closesBlock.source})$`),
    },
  });
}

export const LANGUAGES: Readonly<Record<Language, { readonly syntax: EditorLanguage; readonly indent: string }>> = {
  aria: { syntax: define("aria", ARIA), indent: "    " },
  ari: { syntax: define("ari", ARI), indent: "  " },
};

export const WAT: EditorLanguage = StreamLanguage.define({
  name: "wat",
  token(stream) {
    if (stream.match(/^(?:;;.*|\(;.*?;\))/)) return "comment";
    if (stream.match(/^"(?:[^"\\]|\\.)*"/)) return "string";
    if (stream.match(/^\$[^\s()]+/)) return "variableName.function";
    if (stream.match(/^-?\d[\w.+-]*/)) return "number";
    if (stream.match(/^(?:[if](?:32|64)|v128)(?![\w.])/)) return "typeName";
    if (stream.match(/^[a-z][\w.]*/)) return stream.current().includes(".") ? null : "keyword";
    stream.next();
    return null;
  },
});
