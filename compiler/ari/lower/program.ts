/**
 * Lowers a `.ari` program to the core IR.
 *
 * The entry starts the support code, makes the program's atoms, runs its statements, and reports the error that ends
 * them, if one does.
 */
import { ABSENT, call, constant, give, newFunction, read, sequence, staticFunction, variable } from "../../ir/build.js";
import type { CoreFunction, CoreProgram, Node } from "../../ir/core.js";
import type { Resolution } from "../resolve/model.js";
import { ProgramContext, RoutineContext } from "./context.js";
import { lowerTopLevel } from "./control.js";
import { enterScope } from "./names.js";
import type { Support } from "./support.js";

function lowerMain(program: ProgramContext): CoreFunction {
  const { resolution, support } = program;
  const { root, main, atoms } = resolution;
  const context = new RoutineContext(program, root.routine);
  const makeAtoms = [...atoms].map((name, at): Node => ({
    kind: "writeGlobal",
    global: program.atom(name),
    value: support.call("newAtom", [constant(name), constant(`:${name}`)]),
    ordinal: support.firstFreeOrdinal + at,
  }));
  const statements = main.map((statement) => lowerTopLevel(context, statement, false));
  const code = newFunction({ name: "<main>", parameters: [], once: true });
  code.body = sequence([...makeAtoms, ...enterScope(context, root), ...statements, give(ABSENT)]);
  return code;
}

export function lowerProgram(resolution: Resolution, support: Support): CoreProgram {
  for (const { parameters } of resolution.functions) support.kernel.arities.add(parameters.length);
  const main = lowerMain(new ProgramContext(resolution, support));
  const failure = variable("failure");
  const entry = newFunction({ name: "<entry>", parameters: [] });
  entry.body = sequence([
    support.start,
    {
      kind: "try",
      body: call(constant(staticFunction(main)), []),
      variable: failure,
      handler: support.call("reportError", [read(failure)]),
    },
    give(ABSENT),
  ]);
  return { entry, hooks: support.hooks, builtinTypes: support.kernel.prelude.builtinTypes };
}
