/** Modules: running each one's top level once, and binding the names that an import asks for. */
import type { Span } from "../../diagnostics/diagnostic.js";
import {
  ABSENT,
  call,
  choose,
  constant,
  give,
  hold,
  is,
  newFunction,
  own,
  sequence,
  staticFunction,
  TRUE,
  unless,
  using,
  when,
} from "../../ir/build.js";
import type { CoreFunction, Node, StaticObject } from "../../ir/core.js";
import type { Import, Name, Statement } from "../ast.js";
import type { LoadedModule } from "../modules.js";
import { ModuleContext, newNamespace, type ProgramContext, Scope, storedName } from "./context.js";
import { annotationName, declareGlobal, readGlobal, writeGlobal } from "./names.js";
import { isPrivate } from "./prelude.js";
import { lowerStatements } from "./statements.js";

const LOADED = "__loaded";

/** `certain` says that the function is sure to be called, once, right after all that has been lowered so far. */
export function lowerTopLevel(
  module: ModuleContext,
  certain: boolean,
  lowerBody: (scope: Scope) => Node[],
): CoreFunction {
  // A session has to tell the user's loops from the library's, which a function's place does.
  const file = module.program.inSession && !module.library ? module.loaded?.tree.file : undefined;
  const site = file && { file, start: 0, end: 0 };
  const code = newFunction({ name: `<${module.holder.name}>`, parameters: [], once: certain, site });
  module.certain = certain;
  code.body = sequence([...lowerBody(new Scope(module, true)), give(ABSENT)]);
  return code;
}

export function lowerModuleBody(scope: Scope, { tree }: LoadedModule, body: readonly Statement[] = tree.body): Node[] {
  const { program } = scope;
  const predefined: [string, StaticObject][] = [
    ["Box", program.builtin("__Box")],
    ["Nothing", program.builtin("__Nothing")],
    ["aria", scope.module.unseen ? newNamespace("aria") : program.namespace],
  ];
  const bare = tree.flags.some(({ kind }) => kind === "no_std");
  const steps = bare ? [] : predefined.map(([name, value]) => writeGlobal(scope, name, constant(value), true));
  steps.push(lowerStatements(scope, body));
  for (const flag of tree.flags) {
    if (flag.kind !== "uses_dylib") continue;
    const message = `cannot import module at path '${flag.library}': native libraries cannot be loaded`;
    steps.push(scope.kernel("__fatal", [constant(message)], flag.span));
  }
  return steps;
}

/** Runs a top level, after which all the certain writes in it have happened. */
export function runTopLevel(program: ProgramContext, code: CoreFunction, site?: Span): Node {
  const run = call(constant(staticFunction(code)), [], site);
  return code.once ? sequence([run, { kind: "reached", ordinal: program.now }]) : run;
}

/**
 * Loading a module shows in two ways: its imports appear under `aria`, and its extensions change other types. For the
 * bridge, which a program has not asked for, a module therefore gets an `aria` of its own and leaves its extensions out.
 */
export function loadUnseen(module: ModuleContext, loaded: LoadedModule): Node {
  if (module.unseen) return ABSENT;
  module.unseen = true;
  const body = loaded.tree.body.filter(({ kind }) => kind !== "extension");
  const code = lowerTopLevel(module, true, (scope) => lowerModuleBody(scope, loaded, body));
  return runTopLevel(module.program, code);
}

/** The top level, or what `loadUnseen` has left to do of it. */
function lowerLoading(module: ModuleContext, loaded: LoadedModule, certain: boolean): CoreFunction {
  const body = loaded.tree.body.filter(({ kind }) => !module.unseen || kind === "import" || kind === "extension");
  module.unseen = false;
  return lowerTopLevel(module, certain, (scope) => lowerModuleBody(scope, loaded, body));
}

/** Runs the module's top level, unless that has been done. */
export function loadModule(scope: Scope, loaded: LoadedModule, span?: Span): [ModuleContext, Node] {
  const { program } = scope;
  const { certain } = scope.module;
  const module = program.modules.get(loaded) ?? new ModuleContext(program, loaded);
  program.modules.set(loaded, module);
  if (module.loading?.done === true) return [module, ABSENT];
  if (scope.module.unseen) return [module, loadUnseen(module, loaded)];
  const code = module.loading?.code ?? lowerLoading(module, loaded, certain);
  module.loading = { code, done: certain };
  const run = runTopLevel(program, code, span && scope.site(span));
  if (code.once) return [module, run];
  // The first import comes after a possible early end of its module, so each one has to look.
  const global = module.variable(LOADED);
  const mark: Node = { kind: "writeGlobal", global, value: TRUE };
  // A session outlives a top level that fails, which the next import then tries again.
  const steps = program.inSession ? [run, mark] : [mark, run];
  return [module, when(is({ kind: "readGlobal", global, otherwise: ABSENT }, "absent"), sequence(steps))];
}

function orNamespace(existing: Node, fresh: StaticObject): Node {
  return using(existing, (held) => choose(is(held, "enumType"), held, constant(fresh)));
}

/** Makes the module reachable from a namespace, through the rest of its path. */
export function attach(scope: Scope, root: Node, path: readonly string[], module: ModuleContext): Node {
  const steps: Node[] = [];
  let holder = root;
  path.forEach((name, at) => {
    const value =
      at === path.length - 1
        ? constant(module.holder)
        : hold(steps, orNamespace(own(holder, name), newNamespace(name)));
    steps.push({ kind: "setOwn", holder, name: constant(name), value, ordinal: scope.ordinal() });
    holder = value;
  });
  return sequence(steps);
}

export function lowerImport(scope: Scope, statement: Import): Node {
  const { path, names, span } = statement;
  const [module, load] = loadModule(scope, scope.module.loaded?.imports.get(statement) as LoadedModule, span);
  const steps = [load];
  const [first, ...rest] = path;
  if (rest.length === 0) {
    steps.push(declareGlobal(scope, first, constant(module.holder)));
  } else {
    const fresh = first.text === "aria" ? scope.program.namespace : newNamespace(first.text);
    const root = hold(steps, orNamespace(readGlobal(scope, first.text), fresh));
    steps.push(declareGlobal(scope, first, root));
    steps.push(
      attach(
        scope,
        root,
        rest.map(({ text }) => text),
        module,
      ),
    );
  }
  steps.push(...(names === "all" ? copyAll(scope, module) : names.map((name) => copyOne(scope, module, name))));
  return sequence([...steps, ABSENT]);
}

function copyOne(scope: Scope, module: ModuleContext, name: Name): Node {
  const otherwise = scope.kernel("__unknownName", [constant(name.text)], name.span);
  return declareGlobal(scope, name, { kind: "readGlobal", global: module.variable(name.text), otherwise });
}

function copyAll(scope: Scope, module: ModuleContext): Node[] {
  const { declared, annotated } = scope.program.survey(module.loaded as LoadedModule);
  const source = (name: string): Node => own(constant(module.holder), storedName(name));
  // Other modules can have given it further variables.
  return [...new Set([...declared, ...(module.library ? [] : scope.program.assignedAttributes())])]
    .filter((name) => !isPrivate(name))
    .map((name) =>
      using(source(name), (value) => {
        const certain = module.defined.has(name);
        const copies = [writeGlobal(scope, name, value, certain)];
        if (scope.module.mayAnnotate(name)) {
          const annotation = annotated.has(name) ? source(annotationName(name)) : ABSENT;
          copies.push(writeGlobal(scope, annotationName(name), annotation, certain));
        }
        return certain ? sequence(copies) : unless(is(value, "absent"), sequence(copies));
      }),
    );
}
