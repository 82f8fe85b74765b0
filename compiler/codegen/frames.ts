/**
 * Estimates of the native stack, which wasm cannot see. They are fitted from above to the frames that wasmtime makes for
 * x86-64, since its stack is the smallest, and the tests in tests/limits hold them against each engine.
 */
import binaryen from "binaryen";
import { callees, components } from "../ir/call-graph.js";
import { forEachValue, type Procedure } from "../ir/graph.js";
import type { Emitter } from "./emitter.js";
import { WORD } from "./layouts.js";

/** The return address, saved registers and alignment. */
const FRAME_OVERHEAD = 64;
const ARGUMENTS_IN_REGISTERS = 6;
/** An argument beyond the registers takes a slot to be passed in, and several more to be gathered in. */
const STACK_ARGUMENT = 3 * WORD;
/** Engines keep addresses and shared subexpressions of their own, more of them in longer code. */
const VALUES_PER_BYTE = 8;

/**
 * A procedure of the table within these counts keeps nearly everything in registers, and its frame is no bigger than
 * this. That does not hold in a browser, whose first tier gives every local a slot.
 */
const LIGHT = { kept: 2, arguments: 4, locals: 12, bytes: 112 };

/** The procedure's body must have been emitted. */
export function frameBytes({ procedure, locals, places, parameterCount, unit }: Emitter): number {
  let [values, widestCall] = [0, 0];
  forEachValue(procedure, ({ operation: { kind }, args }) => {
    values++;
    if (kind === "call" || kind === "callIndirect" || kind === "runtime")
      widestCall = Math.max(widestCall, args.length);
  });
  // A Float is spilled as a whole vector register.
  const slots = locals.length + locals.filter((type) => type === binaryen.f64).length + widestCall;
  const passed = STACK_ARGUMENT * Math.max(0, widestCall - ARGUMENTS_IN_REGISTERS);
  const isLight =
    unit.target === "wasi" &&
    procedure.indirect &&
    places.mostKept <= LIGHT.kept &&
    Math.max(parameterCount, widestCall) <= LIGHT.arguments &&
    locals.length <= LIGHT.locals;
  return (
    Math.min(FRAME_OVERHEAD + WORD * slots + passed, isLight ? LIGHT.bytes : Infinity) +
    Math.ceil(values / VALUES_PER_BYTE)
  );
}

/** The most bytes that the frames along one chain of direct calls can add up to. */
export function deepestChain(frames: ReadonlyMap<Procedure, number>): number {
  const depths = new Map<Procedure, number>();
  let deepest = 0;
  for (const { members } of components(frames.keys(), callees)) {
    const below = members.flatMap(callees).reduce((most, callee) => Math.max(most, depths.get(callee) ?? 0), 0);
    const depth = members.reduce((sum, member) => sum + (frames.get(member) ?? 0), below);
    for (const member of members) depths.set(member, depth);
    deepest = Math.max(deepest, depth);
  }
  return deepest;
}
