/** Turns the optimised typed IR into a linked module. */
import binaryen from "binaryen";
import type { TypedProgram } from "../analysis/analysis.js";
import { DESCRIPTION_SECTION, HOST_INTERFACE_VERSION, type ModuleDescription } from "../host-interface.js";
import { coldBlocks, sortBlocks } from "../ir/flow.js";
import type { Procedure } from "../ir/graph.js";
import { reachableProcedures } from "../optimize/optimize.js";
import { loadedFields } from "../optimize/prune.js";
import { removeDeadValues } from "../optimize/simplify.js";
import type { CompileOptions, Outcome } from "../options.js";
import type { RuntimeImage } from "../runtime-image.js";
import { measure, StaticData } from "./data.js";
import { ProgramEffects } from "./effects.js";
import { FAILING, LAST_SITE, TABLE, type Unit } from "./emitter.js";
import { findTooWideCall } from "./engine-limits.js";
import { addEntries } from "./entries.js";
import { deepestChain } from "./frames.js";
import { Layouts } from "./layouts.js";
import { openRuntime, PAGE_SIZE, pruneRuntime, setMemory } from "./link.js";
import { emitProcedure } from "./procedure.js";

/** wasmtime's default. */
const DEFAULT_STACK_SIZE = 512 * 1024;
const MOST_PAGES = 0x10000;

/** Inlining is left out: it would make frames bigger than estimated, and hide functions from profilers. */
const THOROUGH_PASSES = [
  "duplicate-function-elimination",
  "dce",
  "remove-unused-names",
  "remove-unused-brs",
  "simplify-locals",
  "optimize-instructions",
  "vacuum",
  "merge-blocks",
  "remove-unused-brs",
  "reorder-locals",
  "remove-unused-names",
  "vacuum",
  "duplicate-function-elimination",
  "remove-unused-module-elements",
  "reorder-functions",
];

function nameProcedures(procedures: readonly Procedure[], image: RuntimeImage): Map<Procedure, string> {
  const counts = new Map(image.functionNames.map((name) => [name, 1]));
  return new Map(
    procedures.map((procedure) => {
      const { name } = procedure.code;
      const count = (counts.get(name) ?? 0) + 1;
      counts.set(name, count);
      return [procedure, count === 1 ? name : `${name}#${count}`];
    }),
  );
}

function fillTable({ module, names }: Unit, { indirect }: TypedProgram): void {
  const functions = [...indirect.values()].map((procedure) => names.get(procedure) as string);
  module.addActiveElementSegment(TABLE, TABLE, functions, module.i32.const(0));
}

export function generate(program: TypedProgram, image: RuntimeImage, options: CompileOptions): Outcome<Uint8Array> {
  const { strip = false, stress = false, verify = false, target = "wasi", stackSize = DEFAULT_STACK_SIZE } = options;
  const { open } = program.types;
  const procedures = reachableProcedures(program);
  for (const procedure of procedures) {
    // With failures placed early, the code that follows them is not nested inside their blocks.
    sortBlocks(procedure, coldBlocks(procedure));
    removeDeadValues(procedure);
  }
  const refusal = findTooWideCall(procedures);
  if (refusal !== undefined) return { diagnostics: [refusal] };
  const effects = new ProgramEffects(program);
  const layouts = new Layouts(open ? undefined : loadedFields(procedures));
  const data = new StaticData(program, measure(program, procedures), layouts, strip);
  const names = nameProcedures(procedures, image);
  const module = openRuntime(image);
  try {
    const unit: Unit = {
      module,
      runtime: image.functions,
      data,
      layouts,
      effects,
      names,
      usedRuntime: new Set(),
      open,
      stress,
      verify,
      target,
    };
    for (const name of [FAILING, LAST_SITE]) module.addGlobal(name, binaryen.i32, true, module.i32.const(0));
    if (open) module.addTable(TABLE, program.indirect.size, program.indirect.size);
    const uses = procedures.map((procedure) => emitProcedure(unit, procedure));
    const fixedShadowBytes = uses.reduce((sum, { shadow }) => sum + shadow, 0);
    const chain = deepestChain(new Map(procedures.map((procedure, at) => [procedure, uses[at].native])));
    // A call through the table or the host can come between two chains.
    const fixedNativeBytes = open || program.exports.size > 0 ? 2 * chain : chain;
    addEntries(unit, program, { stackSize, fixedShadowBytes, fixedNativeBytes, maxMemory: options.maxMemory });

    if (open) fillTable(unit, program);

    const maximumPages =
      options.maxMemory === undefined ? undefined : Math.min(MOST_PAGES, Math.floor(options.maxMemory / PAGE_SIZE));
    const { segments, end } = data.finish(unit.usedRuntime.has("intern"), maximumPages);
    const pages = Math.ceil(end / PAGE_SIZE);
    if (maximumPages !== undefined && maximumPages < pages) {
      const message = `the memory limit is too low: the program needs ${pages * PAGE_SIZE} bytes before it starts`;
      return { diagnostics: [{ severity: "error", message }] };
    }
    pruneRuntime(module, image, unit.usedRuntime);
    setMemory(module, { segments, pages, maximumPages });
    const recursive = procedures.some((procedure) => effects.of(procedure).recursive);
    const description: ModuleDescription = { interface: HOST_INTERFACE_VERSION, target, recursive };
    module.addCustomSection(DESCRIPTION_SECTION, new TextEncoder().encode(JSON.stringify(description)));
    if (verify && !module.validate()) throw new Error("the generated module is not valid");
    binaryen.setDebugInfo(!strip);
    binaryen.setOptimizeLevel(2);
    binaryen.setShrinkLevel(1);
    if (options.effort !== "quick") module.runPasses(THOROUGH_PASSES);
    return { output: module.emitBinary(), diagnostics: [] };
  } finally {
    module.dispose();
  }
}
