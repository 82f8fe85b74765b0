/** Modules and imports. */
import { closestSpelling } from "../../diagnostics/spelling.js";
import {
  ABSENT,
  call,
  choose,
  constant,
  deferBody,
  give,
  is,
  newFunction,
  sequence,
  staticFunction,
  TRUE,
  using,
  when,
} from "../../ir/build.js";
import type { CoreFunction, Global, Node, Ordinal } from "../../ir/core.js";
import type { Of } from "../ast.js";
import { LIBRARY_MODULES } from "../library.js";
import { type ImportSite, isLet, type Module } from "../resolve/model.js";
import { type ProgramContext, RoutineContext } from "./context.js";
import { lowerTopLevel } from "./control.js";
import { load } from "./names.js";

const isUnset = (global: Global): Node => is({ kind: "readGlobal", global, otherwise: ABSENT }, "absent");
const set = (global: Global, value: Node, ordinal?: Ordinal): Node => ({ kind: "writeGlobal", global, value, ordinal });

/** Set once the declaration has run. */
function registration(program: ProgramContext, module: Module): Global {
  return program.global(module, `module ${module.declaration.name.text}`);
}

export function lowerModule(context: RoutineContext, declaration: Of<"module">): Node {
  const { program, resolution, support } = context;
  const { text, span } = declaration.name;
  const message = `there is already a module '${text}'`;
  if (LIBRARY_MODULES.includes(text)) return context.refuse(message, span);
  const namesakes = resolution.modules.get(text) as readonly Module[];
  const module = namesakes.find((candidate) => candidate.declaration === declaration) as Module;
  const checks = namesakes.map((other) =>
    choose(isUnset(registration(program, other)), ABSENT, context.fail(message, span)),
  );
  const register = set(registration(program, module), TRUE, program.ordinal(module.registered));
  return sequence([...checks, register, ...(support.kernel.inSession ? publish(context, module) : []), support.nil]);
}

/** In a session, holds a function that reads the member, for code that was compiled before the module was known. */
function accessor(program: ProgramContext, module: string, member: string): Global {
  return program.global(undefined, `${module}.${member}`);
}

function publish({ program }: RoutineContext, module: Module): Node[] {
  const owner = module.declaration.name;
  return [...module.members.values()].map(({ name }) => {
    const context = new RoutineContext(program, module.scope.routine);
    const node = { kind: "member", span: name.span, module: owner, name } as const;
    const code = deferBody(newFunction({ name: name.text, parameters: [] }), () =>
      give(readMember(context, module, node)),
    );
    return set(accessor(program, owner.text, name.text), constant(staticFunction(code)));
  });
}

/** `missing` fails, because no module of the name that is known so far has been declared. */
function orLaterModule({ program, support }: RoutineContext, { module, name }: Of<"member">, missing: Node): Node {
  if (!support.kernel.inSession) return missing;
  return call({ kind: "readGlobal", global: accessor(program, module.text, name.text), otherwise: missing }, []);
}

export function lowerMember(context: RoutineContext, node: Of<"member">): Node {
  const { program, resolution } = context;
  const { text, span } = node.module;
  const namesakes = resolution.modules.get(text);
  if (namesakes === undefined) {
    const near = closestSpelling(text, [...resolution.modules.keys(), ...LIBRARY_MODULES]);
    const missing = context.refuse(`there is no module '${text}'`, span, near && `did you mean '${near}'?`);
    return orLaterModule(context, node, missing);
  }
  if (LIBRARY_MODULES.includes(text)) return readMember(context, namesakes[0], node);
  return namesakes.reduceRight(
    (rest, module) => choose(isUnset(registration(program, module)), rest, readMember(context, module, node)),
    orLaterModule(context, node, context.fail(`the module '${text}' has not been declared yet`, span)),
  );
}

/** A member that has a value needs no more thought, so only a read that finds none sees to the module's evaluation. */
function readMember(context: RoutineContext, module: Module, { module: owner, name }: Of<"member">): Node {
  const { program } = context;
  const evaluator = module.inert ? undefined : program.generate(module, () => evaluation(program, module));
  const evaluate = evaluator === undefined ? ABSENT : call(constant(evaluator), [], context.site(owner.span));
  const binding = module.members.get(name.text);
  if (binding === undefined) {
    const near = closestSpelling(name.text, module.members.keys());
    const message = `the module '${owner.text}' has no member '${name.text}'`;
    return sequence([evaluate, context.refuse(message, name.span, near && `did you mean '${near}'?`)]);
  }
  const tooEarly = (): Node => context.fail(`'${owner.text}.${name.text}' has not been evaluated yet`, name.span);
  return load(context, binding, () => sequence([evaluate, load(context, binding, tooEarly)]));
}

/** Evaluates the members, unless that has begun. */
function evaluation(program: ProgramContext, module: Module): CoreFunction {
  const { name, body, span } = module.declaration;
  const code = newFunction({ name: `<module ${name.text}>`, parameters: [], site: span });
  return deferBody(code, () => {
    const context = new RoutineContext(program, module.scope.routine);
    const begun = program.global(module, `evaluating ${name.text}`);
    const members = body.map((statement) =>
      isLet(statement)
        ? lowerTopLevel(context, statement, false)
        : context.refuse("a module can only hold 'let' declarations", statement.span),
    );
    return sequence([when(isUnset(begun), sequence([set(begun, TRUE), ...members])), give(ABSENT)]);
  });
}

/** A file has one global, which is unset before it runs, nil while it does, and then its value. */
export function lowerImport(context: RoutineContext, node: Of<"import">): Node {
  const { program, resolution, support } = context;
  const { file, body, first, started, finished } = resolution.imports.get(node) as ImportSite;
  const global = program.global(file, "<import>");
  // That of the main program is never set, since it is always still running.
  const value: Node = { kind: "readGlobal", global, otherwise: support.nil };
  if (body === undefined) return value;
  const steps = body.map((statement, at) =>
    lowerTopLevel(context, statement, file.valueUsed && at === body.length - 1),
  );
  const last = file.valueUsed ? steps.pop() : undefined;
  if (last !== undefined) steps.push(using(last, (held) => set(global, held, program.ordinal(finished))));
  const run = sequence([set(global, support.nil, program.ordinal(started)), ...steps]);
  return sequence([first ? run : when(isUnset(global), run), value]);
}
