/** The functions and globals that a module exports. */
import binaryen from "binaryen";
import { PROGRAM_MAXIMUM_PAGES } from "../../runtime-as/layout.js";
import { rootsOf, type TypedProgram } from "../analysis/analysis.js";
import {
  MEMORY_LIMIT_EXPORT,
  STACK_LEFT_EXPORT,
  STACK_SIZE_EXPORT,
  STACK_TOP_EXPORT,
  START_EXPORT,
} from "../host-interface.js";
import type { CoreExport } from "../ir/core.js";
import type { Procedure } from "../ir/graph.js";
import { constantOf } from "../ir/atoms.js";
import { callRuntime, type Expression, type Unit, wasmType } from "./emitter.js";
import { PAGE_SIZE } from "./link.js";
import { ofRuntimeType, representationOf } from "./representation.js";

/** For the frames of the host and of the runtime. */
const STACK_RESERVE = 24 * 1024;
const LARGEST_STACK = 2 ** 30;
const LARGEST_MEMORY = 2 ** 32;
const ENSURE_STARTED = "aria/ensure started";

export function callRoot(
  { module, effects, names }: Unit,
  procedure: Procedure,
  args: readonly Expression[],
): Expression {
  const { descends, collects } = effects.of(procedure);
  const stacks = [...(descends ? [STACK_LEFT_EXPORT] : []), ...(collects ? [STACK_TOP_EXPORT] : [])];
  const operands = [...stacks.map((name) => module.global.get(name, binaryen.i32)), ...args];
  return module.call(names.get(procedure) as string, operands, wasmType(representationOf(procedure.result)));
}

function addFunction(
  { module }: Unit,
  name: string,
  parameters: binaryen.Type[],
  result: binaryen.Type,
  body: Expression[],
): void {
  module.addFunction(`aria/${name}`, binaryen.createType(parameters), result, [], module.block(null, body, result));
  module.removeExport(name); // The runtime may have had it.
  module.addFunctionExport(`aria/${name}`, name);
}

function addExport(unit: Unit, { name, parameters }: CoreExport, procedure: Procedure): void {
  const { module } = unit;
  const types = parameters.map((parameter) => wasmType(ofRuntimeType(parameter)));
  const args = types.map((type, at) => {
    const given = module.local.get(at, parameters[at] === "i32" ? binaryen.i32 : type);
    if (parameters[at] === "bool") return module.i32.ne(given, module.i32.const(0));
    return parameters[at] === "i32" ? module.i64.extend_u(given) : given;
  });
  const call = callRoot(unit, procedure, args);
  const body = [module.call(ENSURE_STARTED, [], binaryen.none)];
  const held = representationOf(procedure.result);
  const constant = constantOf(procedure.result);
  if (held === "int" || held === "float" || held === "bool") body.push(call);
  else if (typeof constant === "bigint") body.push(call, module.i64.const(constant));
  else if (typeof constant === "number") body.push(call, module.f64.const(constant));
  else if (typeof constant === "boolean") body.push(call, module.i32.const(Number(constant)));
  else body.push(held === "none" ? call : module.drop(call));
  const last = binaryen.getExpressionType(body[body.length - 1]);
  const result = last === binaryen.unreachable ? binaryen.none : last;
  addFunction(unit, name, types, result, body);
}

export interface StackPlan {
  readonly stackSize: number;
  /** The shadow stack that the procedures outside any recursion can use. */
  readonly fixedShadowBytes: number;
  /** The native stack that they can use. */
  readonly fixedNativeBytes: number;
  readonly maxMemory: number | undefined;
}

/** Lets the host lower the limit that the module was built with, by putting its own into the program's block. */
function addMemoryLimit({ module, data }: Unit, maxMemory: number | undefined): Expression {
  const pages = Math.floor(Math.min(maxMemory ?? Infinity, LARGEST_MEMORY) / PAGE_SIZE);
  module.addGlobal(MEMORY_LIMIT_EXPORT, binaryen.i32, true, module.i32.const(pages));
  module.addGlobalExport(MEMORY_LIMIT_EXPORT, MEMORY_LIMIT_EXPORT);
  const limit = module.global.get(MEMORY_LIMIT_EXPORT, binaryen.i32);
  return module.i32.store(0, 0, module.i32.const(data.programBlock + PROGRAM_MAXIMUM_PAGES), limit);
}

export function addEntries(
  unit: Unit,
  program: TypedProgram,
  { stackSize, fixedShadowBytes, fixedNativeBytes, maxMemory }: StackPlan,
): void {
  const { module, effects, data } = unit;
  const { i32, global } = module;
  const embedded = program.exports.size > 0;
  module.addGlobal(STACK_SIZE_EXPORT, binaryen.i32, true, i32.const(stackSize));
  module.addGlobalExport(STACK_SIZE_EXPORT, STACK_SIZE_EXPORT);
  for (const name of [STACK_TOP_EXPORT, STACK_LEFT_EXPORT]) {
    module.addGlobal(name, binaryen.i32, true, i32.const(0));
    if (embedded) module.addGlobalExport(name, name);
  }

  const wanted = (): Expression => global.get(STACK_SIZE_EXPORT, binaryen.i32);
  // The shadow stack must leave most of a limited memory to the heap.
  const most = (): Expression => i32.const(Math.min(LARGEST_STACK, Math.floor((maxMemory ?? Infinity) / 4)));
  const size = (): Expression => module.select(i32.lt_u(wanted(), most()), wanted(), most());
  const deep = rootsOf(program).some((root) => effects.of(root).descends && effects.of(root).collects);
  const shadowSize = deep ? i32.add(size(), i32.const(fixedShadowBytes)) : i32.const(fixedShadowBytes);
  const start = [
    global.set(STACK_TOP_EXPORT, callRuntime(unit, "start", [i32.const(data.programBlock), shadowSize])),
    global.set(STACK_LEFT_EXPORT, i32.sub(size(), i32.const(STACK_RESERVE + fixedNativeBytes))),
    callRoot(unit, program.entry, []),
  ];
  const begin = embedded ? [module.call(ENSURE_STARTED, [], binaryen.none)] : start;
  if (embedded) {
    const once = module.if(
      i32.eqz(global.get(STACK_TOP_EXPORT, binaryen.i32)),
      module.block(null, [addMemoryLimit(unit, maxMemory), ...start]),
    );
    module.addFunction(ENSURE_STARTED, binaryen.none, binaryen.none, [], once);
  }
  for (const [exported, procedure] of program.exports) addExport(unit, exported, procedure);
  if (![...program.exports.keys()].some(({ name }) => name === START_EXPORT)) {
    addFunction(unit, START_EXPORT, [], binaryen.none, [...begin, callRuntime(unit, "finish", [])]);
  }
}
