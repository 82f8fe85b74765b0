/** Emits one procedure as a wasm function. */
import binaryen from "binaryen";
import type { Procedure, Value } from "../ir/graph.js";
import { Emitter, type Expression, LAST_SITE, type Unit, wasmType } from "./emitter.js";
import { frameBytes } from "./frames.js";
import { WORD } from "./layouts.js";
import { representationOf } from "./representation.js";
import { Structurer } from "./structure.js";

/** The bytes of each stack that a call uses outside the budget. */
export interface FixedUse {
  readonly shadow: number;
  readonly native: number;
}

function recursiveCall({ procedure, unit }: Emitter): Value | undefined {
  const values = procedure.blocks.flatMap(({ body }) => body);
  const direct = values.find(
    ({ operation }) =>
      operation.kind === "call" &&
      !operation.target.code.library &&
      unit.effects.shareRecursion(procedure, operation.target),
  );
  const indirect = values.filter(({ operation }) => operation.kind === "callIndirect");
  // Of several calls through the table, any may be the one that recurses.
  return direct ?? (indirect.length === 1 ? indirect[0] : undefined);
}

/**
 * Wasm cannot see the native stack, so a recursive procedure subtracts an estimate of its frame from a budget that is
 * passed down the calls. The estimate also covers its roots, so a shadow stack as big as the budget cannot overflow.
 */
function checkStack(emitter: Emitter): Expression {
  const { module, unit, procedure } = emitter;
  const { i32 } = module;
  const cost = Math.max(emitter.shadowBytes, frameBytes(emitter));
  const site = procedure.code.library ? undefined : (recursiveCall(emitter)?.origin ?? procedure.code.site);
  const place = site === undefined ? module.global.get(LAST_SITE, binaryen.i32) : emitter.word(unit.data.site(site));
  const overflow = emitter.callRuntime("stackOverflow", place);
  const left = emitter.setDepth(i32.sub(emitter.depth, i32.const(cost)));
  return module.if(i32.lt_s(left, i32.const(0)), emitter.sequence([overflow, module.unreachable()]));
}

export function emitProcedure(unit: Unit, procedure: Procedure): FixedUse {
  const { module } = unit;
  const emitter = new Emitter(unit, procedure);
  const { effects, places, locals, parameterCount } = emitter;
  const code: Expression[] = [];
  if (places.counts.frame > 0)
    code.push(module.memory.fill(emitter.stack, emitter.word(0), emitter.word(places.counts.frame * WORD)));
  for (const [parameter, local] of emitter.parameterLocals) {
    if (places.places.get(parameter)?.bank === "frame")
      code.push(emitter.set(parameter, module.local.get(local, locals[local])));
  }
  new Structurer(emitter).emitTree(procedure.entry, code);
  code.push(module.unreachable());
  if (effects.recursive) code.unshift(checkStack(emitter));
  const result = wasmType(representationOf(procedure.result));
  const parameters = binaryen.createType(locals.slice(0, parameterCount));
  module.addFunction(
    unit.names.get(procedure) as string,
    parameters,
    result,
    locals.slice(parameterCount),
    module.block(null, code, result),
  );
  return effects.recursive ? { shadow: 0, native: 0 } : { shadow: emitter.shadowBytes, native: frameBytes(emitter) };
}
