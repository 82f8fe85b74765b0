/**
 * Lowers a `.ari` program to the core IR.
 *
 * The entry starts the support code, makes the program's atoms, runs its statements, and reports the error that ends
 * them, if one does.
 */
import { catching } from "../../aria/lower/exports.js";
import { ABSENT, call, constant, give, newFunction, sequence, staticFunction } from "../../ir/build.js";
import type { CoreFunction, CoreProgram, Node } from "../../ir/core.js";
import type { Exported } from "../exports.js";
import { type ProgramContext, RoutineContext } from "./context.js";
import { lowerTopLevel } from "./control.js";
import { lowerExports } from "./exports.js";
import { enterScope } from "./names.js";

const NOUNS: ReadonlyMap<string, string> = new Map([
  ["list", "an Array"],
  ["Unit::unit", "nil"],
  ["Atom", "an Atom"],
  ["Dictionary", "a Dictionary"],
  ["Placeholder", "'_'"],
  ["Cell", "a variable that a closure shares"],
  ["Shape", "the keys of a literal"],
]);

function lowerMain(program: ProgramContext): CoreFunction {
  const { root, main, atoms } = program.resolution;
  const context = new RoutineContext(program, root.routine);
  const makeAtoms = [...atoms].map((name, at) => program.makeAtom(name, program.ordinal(at - atoms.size)));
  const statements = main.map((statement) => lowerTopLevel(context, statement, false));
  const code = newFunction({ name: "<main>", parameters: [], once: true });
  code.body = sequence([...makeAtoms, ...enterScope(context, root), ...statements, give(ABSENT)]);
  return code;
}

/** With `exported`, even if it is empty, the host can go on calling the module after the entry has run. */
export function lowerProgram(program: ProgramContext, exported?: readonly Exported[]): CoreProgram {
  const { resolution, support } = program;
  const { kernel, hooks, loader } = support;
  for (const { parameters } of resolution.functions) kernel.arities.add(parameters.length);
  const run = catching(call(constant(staticFunction(lowerMain(program))), []), (failure) =>
    support.call(loader ? "failToStart" : "__uncaught", [failure]),
  );
  const started: Node = exported === undefined ? ABSENT : { kind: "runtime", name: "noteStarted", args: [] };
  const entry = newFunction({ name: "<entry>", parameters: [] });
  entry.body = sequence([support.start, run, started, give(ABSENT)]);
  const exports = exported && lowerExports(program, exported, loader);
  return { entry, exports, hooks, nouns: NOUNS, builtinTypes: kernel.prelude.builtinTypes };
}
