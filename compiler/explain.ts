/** `aria build --explain`: what stayed dynamic or allocates in code that runs repeatedly, by source line, and why. */
import type { TypedProgram } from "./analysis/analysis.js";
import { ensure } from "./analysis/instance.js";
import { ProgramEffects } from "./codegen/effects.js";
import type { SourceFile } from "./diagnostics/diagnostic.js";
import { excerpt } from "./diagnostics/excerpt.js";
import { type Atom, isLookedUp, type Type } from "./ir/atoms.js";
import { coldBlocks, Loops } from "./ir/flow.js";
import { forEachValue, type Procedure, type Value } from "./ir/graph.js";
import type { Kind } from "./ir/kinds.js";
import { reachableProcedures } from "./optimize/optimize.js";

const LONGEST_CHOICE = 5;
const LOOKUPS = ["getOwn", "setOwn", "getInherited", "findAttribute", "findMethod"];
const NOUNS: Readonly<Partial<Record<Kind, string>>> = {
  absent: "not set",
  int: "an Int",
  float: "a Float",
  false: "a Bool",
  true: "a Bool",
  string: "a String",
  bound: "a bound method",
};

type Nouns = TypedProgram["core"]["nouns"];

const listNoun = (own: Nouns): string => own?.get("list") ?? "a List";

function noun({ kind, family }: Atom, own: Nouns): string {
  if (kind === "list") return listNoun(own);
  const given = kind === "function" ? undefined : own?.get(family.name);
  if (given !== undefined) return given;
  if (kind === "object") return `an object of ${family.name}`;
  if (kind === "enum") return family.name;
  if (kind === "function") return `the function ${family.name}`;
  return NOUNS[kind] ?? (kind.startsWith("wrapped") ? "a value with attributes" : "a type");
}

function choice(type: Type, own: Nouns): string {
  const nouns = [...new Set(type.map((atom) => noun(atom, own)))];
  const shown =
    nouns.length > LONGEST_CHOICE
      ? [...nouns.slice(0, LONGEST_CHOICE - 1), `one of ${nouns.length - LONGEST_CHOICE + 1} others`]
      : nouns;
  return shown.length === 1 ? shown[0] : `${shown.slice(0, -1).join(", ")} or ${shown[shown.length - 1]}`;
}

/** For each value, the first use that keeps it on the heap. */
function escapes(procedure: Procedure, own: Nouns): Map<Value, string> {
  const reasons = new Map<Value, string>();
  const note = (values: readonly Value[], reason: string): void => {
    for (const { plain } of values) if (!reasons.has(plain)) reasons.set(plain, reason);
  };
  forEachValue(procedure, ({ operation, args }) => {
    if (operation.kind === "store") note(args.slice(1), `it is stored in '${operation.field.name}'`);
    if (operation.kind === "storeItem" || operation.kind === "newItems") note(args, `it is put in ${listNoun(own)}`);
    if (operation.kind === "new") note(args, `it is stored in ${noun(operation.atom, own)}`);
    if (operation.kind === "call") note(args, `it is passed to ${operation.target.code.name}, which is not inlined`);
    if (operation.kind === "phi") note(args, "a variable holds it on some paths or rounds and another value on others");
    if (operation.kind === "raise") note(args, "it is thrown");
  });
  for (const { exit, operand } of procedure.blocks) {
    if (exit === "return" && operand !== undefined)
      note([operand], `${procedure.code.name} returns it and is not inlined`);
  }
  return reasons;
}

function finding(
  value: Value,
  reasons: ReadonlyMap<Value, string>,
  effects: ProgramEffects,
  own: Nouns,
): string | undefined {
  const { operation, args } = value;
  if (operation.kind === "test") {
    const { type } = args[0].plain;
    // Telling the cases of an enum apart is what the program asked for.
    return type.every(({ kind }) => kind === "enum")
      ? undefined
      : `dynamic: a value can be ${choice(type, own)}, so its type is tested`;
  }
  const field = operation.kind === "load" || operation.kind === "store" ? operation.field.root : undefined;
  if (
    (field !== undefined && isLookedUp(field)) ||
    (operation.kind === "runtime" && LOOKUPS.includes(operation.name))
  ) {
    return "dynamic: an attribute is looked up by name, because its holder is also reached by names that are computed";
  }
  if (operation.kind === "new" && operation.atom.kind === "list") return `allocates: ${listNoun(own)}`;
  if (operation.kind === "new")
    return `allocates: ${noun(operation.atom, own)}, because ${reasons.get(value) ?? "its identity is used"}`;
  if (operation.kind === "runtime" && operation.signature.allocates && operation.signature.result === "string")
    return "allocates: a String";
  const callee = operation.kind === "call" ? operation.target : undefined;
  if (callee?.code.library !== true || !effects.of(callee).allocates) return undefined;
  return `allocates: inside ${callee.code.name.replace(/^__/, "the library's ")}`;
}

export function explainProgram(program: TypedProgram): string {
  if (program.types.open) return "At -O0 everything is dynamic. Leave out -O0 to see what inference achieves.\n";
  const { nouns } = program.core;
  const effects = new ProgramEffects(program);
  const files = new Map<SourceFile, Map<number, { readonly text: string; readonly findings: Set<string> }>>();
  for (const procedure of reachableProcedures(program)) {
    const [cold, loops, reasons] = [coldBlocks(procedure), new Loops(procedure), escapes(procedure, nouns)];
    forEachValue(procedure, (value, block) => {
      const repeats = !cold.has(block) && (procedure.hot || loops.innermost[block.index] !== undefined);
      const found = repeats && value.origin !== undefined ? finding(value, reasons, effects, nouns) : undefined;
      if (found === undefined || value.origin === undefined) return;
      const { line, text } = excerpt(value.origin);
      const lines = ensure(files, value.origin.file, () => new Map());
      ensure(lines, line, () => ({ text: text.trim(), findings: new Set<string>() })).findings.add(found);
    });
  }
  const entries = [...files]
    .sort(([a], [b]) => (a.path < b.path ? -1 : 1))
    .flatMap(([{ path }, lines]) =>
      [...lines]
        .sort(([a], [b]) => a - b)
        .map(([line, { text, findings }]) =>
          [`${path}:${line}: ${text}`, ...[...findings].map((one) => `    ${one}`)].join("\n"),
        ),
    );
  return `${entries.length === 0 ? "Nothing in a loop or a recursion is dynamic or allocates." : entries.join("\n")}\n`;
}
