/** The words that can go on from the text before the cursor. Attributes come from the values as they are now. */
import type { Constant } from "../ir/core.js";
import { HIDDEN_MARK } from "../ir/kinds.js";
import type { Boxed, Completion, Inspector } from "../session/front-end.js";
import { STANDARD_MODULES } from "./library.js";
import type { ModuleContext } from "./lower/context.js";
import { caseKey } from "./lower/expressions.js";
import { isPrivate } from "./lower/prelude.js";
import { Lexer } from "./syntax/lexer.js";
import type { Token } from "./syntax/token.js";

// prettier-ignore
const KEYWORDS = [
  "assert", "break", "case", "catch", "continue", "else", "elsif", "enum", "extension", "false", "for", "from", "func",
  "guard", "if", "import", "in", "include", "isa", "match", "mixin", "operator", "return", "struct", "this", "This",
  "throw", "true", "try", "type", "val", "while",
];

/** Any value of a literal's type has the same attributes. */
const SAMPLES: Partial<Record<Token["kind"], Constant>> = { string: "", int: 0n, float: 0 };

export function complete(text: string, main: ModuleContext, inspector: Inspector): Completion {
  const tokens: Token[] = [];
  for (let token = new Lexer({ path: "", text }).readAll(); token.kind !== "end"; token = token.next)
    tokens.push(token);
  const last = tokens.at(-1);
  if (last?.isUnclosedString === true || text.includes("#", last?.end ?? 0)) return { prefix: "", words: [] };
  const prefix = last?.isWord === true && last.end === text.length ? (tokens.pop() as Token).text : "";

  const path = /\b(?:import|from)\s+([\w.]*)$/.exec(text)?.[1];
  if (path !== undefined) return { prefix, words: modulesAfter(path.slice(0, path.length - prefix.length)) };
  const separator = tokens.pop()?.kind;
  if (separator !== "." && separator !== "::") return { prefix, words: [...KEYWORDS, ...names(main, inspector)] };

  const receiver = evaluate(tokens, main, inspector);
  const attributes = receiver === undefined ? [] : inspector.attributeNames(receiver);
  const cases = attributes.filter((name) => name.startsWith(caseKey(""))).map((name) => name.slice(caseKey("").length));
  const visible = attributes.filter((name) => !name.startsWith(HIDDEN_MARK) && !name.startsWith("_op_"));
  return { prefix, words: separator === "::" ? cases : visible };
}

/** The next part of each public module's path. */
function modulesAfter(start: string): string[] {
  return STANDARD_MODULES.filter((path) => path.startsWith(start)).map(
    (path) => path.slice(start.length).split(".")[0],
  );
}

function names({ variables, program }: ModuleContext, inspector: Inspector): string[] {
  const defined = [...variables].flatMap(([name, global]) => (inspector.variable(global) === undefined ? [] : name));
  return [...defined, ...program.builtins.keys(), ...program.kernelVariables].filter((name) => !isPrivate(name));
}

/** The value of the name or literal, with any attributes after it, that the tokens end with. Nothing is called. */
function evaluate(tokens: readonly Token[], main: ModuleContext, inspector: Inspector): Boxed | undefined {
  let first = tokens.length - 1;
  while (tokens[first]?.kind === "name" && tokens[first - 1]?.kind === ".") first -= 2;
  let value = first < 0 ? undefined : valueOf(tokens[first], main, inspector);
  for (let at = first + 2; at < tokens.length && value !== undefined; at += 2) {
    value = inspector.attribute(value, tokens[at].text);
  }
  return value;
}

function valueOf(
  { kind, text }: Token,
  { variables, program }: ModuleContext,
  inspector: Inspector,
): Boxed | undefined {
  if (kind !== "name") return kind in SAMPLES ? inspector.constant(SAMPLES[kind] as Constant) : undefined;
  if (isPrivate(text)) return undefined;
  const [global, builtin] = [variables.get(text), program.builtins.get(text)];
  const own = global && inspector.variable(global);
  if (own === undefined && program.kernelVariables.has(text)) return inspector.variable(program.kernel.variable(text));
  return own ?? (builtin && inspector.constant(builtin));
}
