/**
 * Lowers an Aria program to the core IR.
 *
 * The entry runs the kernel's top level, the core modules, the main program's top level and `main`, and reports what
 * they throw. Aria's rules for operators, calls and errors are functions in `lib/kernel`, which lowering calls by name.
 */
import {
  ABSENT,
  constant,
  declare,
  give,
  newFunction,
  read,
  sequence,
  staticFunction,
  variable,
} from "../../ir/build.js";
import type { CoreFunction, CoreProgram, Node } from "../../ir/core.js";
import type { ModuleTree, Statement } from "../ast.js";
import type { LoadedProgram } from "../modules.js";
import { type LoweringOptions, ModuleContext, ProgramContext, type Scope } from "./context.js";
import { lowerTypeDeclaration, newStaticType, type StaticType } from "./declarations.js";
import { generateHint, generateHooks, generateSpread } from "./generated.js";
import { attach, loadModule, lowerModuleBody, lowerTopLevel, runTopLevel } from "./imports.js";
import { isPrivate } from "./prelude.js";
import { lowerFunction } from "./routines.js";
import { lowerStatements } from "./statements.js";
import { attributesDefinedIn } from "./survey.js";

/** Each is tracked along every path of the top level, so a very long script keeps the rest in memory. */
const MOST_LOCAL_GLOBALS = 200;

/** Makes the kernel's functions and types known, so that all code can refer to them directly. */
function declareKernel(program: ProgramContext, statements: readonly Statement[]): Map<Statement, StaticType> {
  const types = new Map<Statement, StaticType>();
  for (const statement of statements) {
    if (statement.kind === "val") for (const { name } of statement.declarations) program.kernelVariables.add(name.text);
    if (statement.kind === "func") {
      const name = statement.name.text;
      if (program.builtins.has(name)) throw new Error(`the kernel declares '${name}' twice`);
      const code = lowerFunction(program.kernel, statement.routine, {
        name,
        span: statement.span,
        builtin: !isPrivate(name),
      });
      program.builtins.set(name, staticFunction(code));
    }
    if (statement.kind !== "struct" && statement.kind !== "enum" && statement.kind !== "mixin") continue;
    const statics = newStaticType(statement);
    types.set(statement, statics);
    program.builtins.set(statement.name.text, statics.type);
    for (const member of statement.members) {
      const found = member.kind === "case" ? statics.cases.get(member.name.text) : undefined;
      if (member.kind !== "case" || found === undefined) continue;
      program.kernelCases.set(found.name, found);
      const check = member.payload?.kind === "name" ? program.builtins.get(member.payload.name.text) : undefined;
      if (check !== undefined) found.slots.check = check;
    }
  }
  return types;
}

export function lowerKernel(
  program: ProgramContext,
  trees: readonly ModuleTree[],
  core: LoadedProgram["core"],
): CoreFunction {
  const statements = trees.flatMap(({ body }) => body);
  const types = declareKernel(program, statements);
  program.builtins.set("__spread", staticFunction(generateSpread(program)));
  program.builtins.set("__hint", staticFunction(generateHint(program, () => attributesDefinedIn(statements))));
  return lowerTopLevel(program.kernel, true, (scope) => {
    const steps = statements.map((statement): Node => {
      if (statement.kind === "func") return ABSENT;
      if (statement.kind !== "struct" && statement.kind !== "enum" && statement.kind !== "mixin")
        return lowerStatements(scope, [statement]);
      return lowerTypeDeclaration(scope, statement, () => ABSENT, types.get(statement));
    });
    for (const loaded of core) {
      const [module, load] = loadModule(scope, loaded);
      steps.push(load, attach(scope, constant(program.namespace), (loaded.path ?? "").split(".").slice(1), module));
    }
    return steps;
  });
}

/** Moves the variables that a top-level loop writes and no function touches into locals, and gives their declarations. */
function localizeVariables({ variables }: ModuleContext): Node[] {
  const chosen = [...variables.values()].filter(
    ({ writtenInLoop, usedByFunction }) => writtenInLoop && !usedByFunction,
  );
  return chosen.slice(0, MOST_LOCAL_GLOBALS).map((global) => {
    global.local = { name: global.name, mutable: true };
    return declare(global.local, ABSENT);
  });
}

export function lowerProgram({ kernel, core, main, modules }: LoadedProgram, options: LoweringOptions): CoreProgram {
  const program = new ProgramContext(modules, options);
  const startKernel = runTopLevel(program, lowerKernel(program, kernel, core));

  const module = new ModuleContext(program, main);
  program.modules.set(main, module);
  const mainFunction = module.variable("main");
  mainFunction.usedByFunction = true;
  const topLevel = lowerTopLevel(module, true, (scope: Scope) => {
    const steps = lowerModuleBody(scope, main);
    return [...localizeVariables(module), ...steps];
  });

  const callKernel = (name: string, argument: Node): Node => ({
    kind: "call",
    callee: constant(program.builtin(name)),
    args: [argument],
    site: undefined,
  });
  const runMain = callKernel("__runMain", { kind: "readGlobal", global: mainFunction, otherwise: ABSENT });
  const failure = variable("failure");
  const entry = newFunction({ name: "<entry>", parameters: [] });
  entry.body = sequence([
    startKernel,
    {
      kind: "try",
      body: sequence([runTopLevel(program, topLevel), runMain]),
      variable: failure,
      handler: callKernel("__uncaught", read(failure)),
    },
    give(ABSENT),
  ]);
  return {
    entry,
    hooks: generateHooks(program),
    builtinTypes: program.prelude.builtinTypes,
    builtinMethods: program.builtinMethods,
  };
}
