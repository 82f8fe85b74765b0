/**
 * Emits the modules of a session. Each holds only procedures that no earlier one has, and imports all else: the
 * runtime with its memory, the table, and the earlier procedures that it calls.
 */
import binaryen from "binaryen";
import { DESCRIPTOR_SHIFT, DESCRIPTOR_TABLE_INDEX } from "../../runtime-as/layout.js";
import { MEMORY_EXPORT, STACK_LEFT_EXPORT, STACK_TOP_EXPORT } from "../host-interface.js";
import { callees, components } from "../ir/call-graph.js";
import { coldBlocks, sortBlocks } from "../ir/flow.js";
import type { Procedure } from "../ir/graph.js";
import { removeDeadValues } from "../optimize/simplify.js";
import type { CompileOptions, Outcome } from "../options.js";
import { succeed } from "../outcome.js";
import type { RuntimeImage } from "../runtime-image.js";
import * as linking from "../session/linking.js";
import { ProgramEffects } from "./effects.js";
import { FAILING, LAST_SITE, TABLE, type Unit, wasmType } from "./emitter.js";
import { findTooWideCall } from "./engine-limits.js";
import { callRoot } from "./entries.js";
import type { Layouts } from "./layouts.js";
import { FEATURES, NO_MAXIMUM } from "./link.js";
import { emitProcedure } from "./procedure.js";
import { ofRuntimeType, parameterRepresentations, representationOf } from "./representation.js";
import type { SessionData } from "./session-data.js";

const { EARLIER_MODULE, RUNTIME_MODULE, SESSION_MODULE, COMPILE_IMPORT, INTERN_IMPORT, POLLS, RUN_EXPORT } = linking;

/** The remaining native stack, the top of the shadow stack and the closure come before a function's own parameters. */
const LEADING_PARAMETERS = [binaryen.i32, binaryen.i32, binaryen.i32];
const CLOSURE_PARAMETER = 2;

export class IncrementEmitter {
  private readonly effects = new ProgramEffects();
  /** Of the procedures that have been emitted. */
  private readonly names = new Map<Procedure, string>();
  /** How much of the table the earlier modules have filled. */
  private filled = 0;

  constructor(
    private readonly image: RuntimeImage,
    private readonly data: SessionData,
    private readonly layouts: Layouts,
    private readonly options: Pick<CompileOptions, "stress" | "verify">,
  ) {}

  /** `indirect` has the procedures that go into the table. */
  emit(entry: Procedure | undefined, indirect: readonly Procedure[]): Outcome<linking.Increment> {
    const { image, data, layouts, effects, names } = this;
    const { stress = false, verify = false } = this.options;
    const roots = entry === undefined ? indirect : [entry, ...indirect];
    const unemitted = (procedure: Procedure): Procedure[] => callees(procedure).filter((callee) => !names.has(callee));
    const procedures = components(roots, unemitted).flatMap(({ members }) => members);
    for (const procedure of procedures) {
      sortBlocks(procedure, coldBlocks(procedure));
      removeDeadValues(procedure);
    }
    const refusal = findTooWideCall(procedures);
    if (refusal !== undefined) return { diagnostics: [refusal] };
    const earlier = new Set(procedures.flatMap(callees).filter((callee) => names.has(callee)));
    for (const procedure of procedures) names.set(procedure, `${procedure.code.name}#${procedure.id}`);
    // A later function in the table can call any of them.
    effects.add(procedures, procedures);

    const module = new binaryen.Module();
    try {
      module.setFeatures(FEATURES);
      const usedRuntime = new Set<string>();
      const unit = { module, runtime: image.functions, data, layouts, effects, names, usedRuntime, stress, verify };
      this.fill({ ...unit, open: true }, procedures, earlier, entry);
      if (verify && !module.validate()) throw new Error("the generated module is not valid");
      return succeed({ module: module.emitBinary(), changes: data.takeChanges(), tableSize: data.table.length });
    } finally {
      module.dispose();
    }
  }

  private fill(unit: Unit, procedures: readonly Procedure[], earlier: Iterable<Procedure>, entry?: Procedure): void {
    const { module, names } = unit;
    importShared(module, this.image);
    for (const procedure of earlier) importProcedure(unit, procedure);
    for (const procedure of procedures) {
      emitProcedure(unit, procedure);
      const name = names.get(procedure) as string;
      if (!procedure.indirect && procedure !== entry) module.addFunctionExport(name, name);
    }
    if (entry !== undefined) {
      module.addFunction(RUN_EXPORT, binaryen.none, binaryen.none, [], callRoot(unit, entry, []));
      module.addFunctionExport(RUN_EXPORT, RUN_EXPORT);
    }
    this.fillTable(unit, procedures);
    for (const name of unit.usedRuntime) importRuntimeFunction(unit, name);
  }

  /** Every new entry first gets a stub, which a later segment replaces if the function has been compiled. */
  private fillTable({ module, names }: Unit, procedures: readonly Procedure[]): void {
    const { data } = this;
    const place = (index: number, name: string, functions: string[]): void =>
      void module.addActiveElementSegment(TABLE, name, functions, module.i32.const(index));
    const compiled = procedures.filter(({ indirect }) => indirect);
    const indices = compiled.map(({ code }) => data.tableIndex(code));
    const arities = data.table.slice(this.filled).map(({ parameters }) => parameters.length);
    for (const arity of new Set(arities)) addStub(module, arity);
    place(this.filled, "stubs", arities.map(stubName));
    compiled.forEach((procedure, at) => place(indices[at], `entry ${at}`, [names.get(procedure) as string]));
    this.filled = data.table.length;
  }
}

function importShared(module: binaryen.Module, image: RuntimeImage): void {
  const importGlobal = (name: string, from: string, external = name): void =>
    module.addGlobalImport(name, from, external, binaryen.i32, true);
  module.setMemory(0, NO_MAXIMUM);
  module.addMemoryImport("0", RUNTIME_MODULE, MEMORY_EXPORT);
  for (const name of image.globals) importGlobal(name, RUNTIME_MODULE);
  module.addTableImport(TABLE, SESSION_MODULE, linking.TABLE_IMPORT);
  importGlobal(FAILING, SESSION_MODULE, linking.FAILING_IMPORT);
  importGlobal(LAST_SITE, SESSION_MODULE, linking.LAST_SITE_IMPORT);
  for (const name of [STACK_TOP_EXPORT, STACK_LEFT_EXPORT, ...POLLS.map(linking.countdownOf)])
    importGlobal(name, SESSION_MODULE);
  for (const name of POLLS) module.addFunctionImport(name, SESSION_MODULE, name, binaryen.none, binaryen.i32);
  module.addFunctionImport(COMPILE_IMPORT, SESSION_MODULE, COMPILE_IMPORT, binaryen.i32, binaryen.none);
}

function importRuntimeFunction({ module, runtime }: Unit, name: string): void {
  const { parameters, result } = runtime[name];
  const taken = binaryen.createType(parameters.map((type) => wasmType(ofRuntimeType(type))));
  const from = name === INTERN_IMPORT ? SESSION_MODULE : RUNTIME_MODULE;
  module.addFunctionImport(name, from, name, taken, wasmType(ofRuntimeType(result)));
}

function importProcedure({ module, effects, names }: Unit, procedure: Procedure): void {
  const { descends, collects } = effects.of(procedure);
  const stacks = [descends, collects].filter(Boolean).map(() => binaryen.i32);
  const held = parameterRepresentations(procedure).filter((representation) => representation !== "none");
  const name = names.get(procedure) as string;
  const parameters = binaryen.createType([...stacks, ...held.map(wasmType)]);
  module.addFunctionImport(name, EARLIER_MODULE, name, parameters, wasmType(representationOf(procedure.result)));
}

function stubName(arity: number): string {
  return `aria/stub ${arity}`;
}

/** Has the host compile the function that was called, and hands the call over to it. No object moves meanwhile. */
function addStub(module: binaryen.Module, arity: number): void {
  const { i32, local } = module;
  const types = [...LEADING_PARAMETERS, ...Array.from({ length: arity }, () => binaryen.i64)];
  const index = (): binaryen.ExpressionRef => {
    const header = i32.load(0, 0, local.get(CLOSURE_PARAMETER, binaryen.i32));
    return i32.load(DESCRIPTOR_TABLE_INDEX, 0, i32.shr_u(header, i32.const(DESCRIPTOR_SHIFT)));
  };
  const parameters = binaryen.createType(types);
  const args = types.map((type, at) => local.get(at, type));
  const body = [
    module.call(COMPILE_IMPORT, [index()], binaryen.none),
    module.return_call_indirect(TABLE, index(), args, parameters, binaryen.i64),
  ];
  module.addFunction(stubName(arity), parameters, binaryen.i64, [], module.block(null, body));
}
