/**
 * Builds dist/runtime.wasm and its description, dist/runtime.json.
 *
 * To learn which data a function needs, the build must tell addresses from other numbers. So it compiles the runtime
 * a second time with the data at PROBE_OFFSET, where no ordinary constant falls, and looks for numbers in that range.
 */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import binaryen from "binaryen";
import { FEATURES, openRuntime, PAGE_SIZE, readSegments, replaceMemory } from "../../compiler/codegen/link.js";
import type { Segment } from "../../compiler/codegen/link.js";
import type { RuntimeFunction, RuntimeImage } from "../../compiler/runtime-image.js";
import { NURSERY_END, RUNTIME_DATA_END, RUNTIME_DATA_START } from "../../runtime-as/layout.js";
import { assemble, BuildError } from "./assemble.js";
import type { Assembly } from "./assemble.js";
import { PACKAGE_ROOT, RUNTIME_BINARY_PATH, RUNTIME_DESCRIPTION_PATH } from "./assets.js";
import { CASE_TABLES_PATH, caseTablesSource } from "./case-tables.js";
import { withLinkNamesOnly } from "./names.js";
import { NAME, reachedFunctions, reachedSegments, readReferences, unquote } from "./references.js";

const PROBE_OFFSET = 0x5a3d0000;
const PAGES = NURSERY_END / PAGE_SIZE;
/** Every allocation moves one of these. */
const BUMP_POINTERS: ReadonlySet<string> = new Set(["runtime-as/heap/heapTop", "runtime-as/heap/oldTop"]);

type Needs = Pick<RuntimeFunction, "allocates" | "segments">;

function exportsOf(module: binaryen.Module, kind: binaryen.ExternalKinds): binaryen.ExportInfo[] {
  return Array.from({ length: module.getNumExports() }, (_, index) =>
    binaryen.getExportInfo(module.getExportByIndex(index)),
  ).filter((info) => info.kind === kind);
}

/** AssemblyScript sets `let a = B` in a start function, which would keep the global in every program. */
function openAssembly(assembly: Assembly): binaryen.Module {
  const module = openRuntime(assembly);
  const start = module.getStart();
  if (start) foldInitializers(module, binaryen.getFunctionInfo(start).name);
  return module;
}

function foldInitializers(module: binaryen.Module, name: string): void {
  const initializer = module.getFunction(name);
  module.runPassesOnFunction(initializer, ["precompute"]);
  const { body } = binaryen.getFunctionInfo(initializer);
  const isBlock = binaryen.getExpressionId(body) === binaryen.BlockId;
  for (const statement of isBlock ? (binaryen.getExpressionInfo(body) as binaryen.BlockInfo).children : [body]) {
    const info = binaryen.getExpressionInfo(statement);
    const { name: global, value } = info as binaryen.GlobalSetInfo;
    if (info.id === binaryen.CallId && (info as binaryen.CallInfo).target.startsWith("start:")) {
      foldInitializers(module, (info as binaryen.CallInfo).target);
    } else if (info.id === binaryen.GlobalSetId && binaryen.getExpressionId(value) === binaryen.ConstId) {
      module.removeGlobal(global);
      module.addGlobal(global, binaryen.getExpressionType(value), true, module.copyExpression(value));
    } else if (info.id !== binaryen.NopId) {
      throw new BuildError(`a top level may only give globals constant values:\n${binaryen.emitText(statement)}`);
    }
  }
  module.removeFunction(name);
  module.addFunction(name, binaryen.none, binaryen.none, [], module.nop());
}

function dataOf(module: binaryen.Module, assembly: Assembly): Segment[] {
  return [...assembly.literals, ...readSegments(module)].sort((first, second) => first.address - second.address);
}

function isBlank(segment: Segment): boolean {
  return segment.bytes.every((byte) => byte === 0);
}

/** Segments are numbered without the blank ones, which the module leaves out. */
function findNeeds(probe: Assembly): Map<string, Needs> {
  const module = openAssembly(probe);
  const references = readReferences(module);
  const data = dataOf(module, probe);
  const stored = data.filter((segment) => !isBlank(segment));
  const needs = new Map<string, Needs>();
  for (const { name, value } of exportsOf(module, binaryen.ExternalFunction)) {
    const functions = reachedFunctions(value, references);
    if ([...functions].some((callee) => callee.startsWith("~lib/rt/"))) {
      throw new BuildError(`'${name}' uses AssemblyScript's own heap`);
    }
    const reached = [...functions].flatMap((callee) => references.get(callee) ?? []);
    const addresses = reached.flatMap(({ numbers }) => numbers);
    needs.set(name, {
      allocates: reached.some(({ globalsSet }) => globalsSet.some((global) => BUMP_POINTERS.has(global))),
      segments: [...reachedSegments(addresses, data)].map((index) => stored.indexOf(data[index])).filter((i) => i >= 0),
    });
  }
  return needs;
}

function optimize(module: binaryen.Module): void {
  binaryen.setOptimizeLevel(3);
  binaryen.setShrinkLevel(1);
  // Lets `load(p + 8)` become a load with an offset. No address in the runtime is reached by wrapping around.
  binaryen.setLowMemoryUnused(true);
  module.optimize();
  module.optimize();
}

/** Gives exports their exported names inside the module too. Binaryen can only rename through its text format. */
function withExportedNames(module: binaryen.Module): binaryen.Module {
  const names = new Map<string, string>();
  for (const { name, value } of exportsOf(module, binaryen.ExternalGlobal)) names.set(value, name);
  for (const { name, value } of exportsOf(module, binaryen.ExternalFunction)) {
    if (names.has(value)) addForwarder(module, name, value);
    else names.set(value, name);
  }
  const text = module.emitText().replace(new RegExp(NAME, "g"), (whole, name: string) => {
    const exported = names.get(unquote(name));
    return exported === undefined ? whole.replace("runtime-as/", "") : `$${exported}`;
  });
  const renamed = binaryen.parseText(text);
  renamed.setFeatures(FEATURES);
  return renamed;
}

/** The optimiser merges functions with the same body, but each export needs a function of its own name. */
function addForwarder(module: binaryen.Module, name: string, target: string): void {
  const { params, results } = binaryen.getFunctionInfo(module.getFunction(target));
  const operands = binaryen.expandType(params).map((type, index) => module.local.get(index, type));
  module.addFunction(name, params, results, [], module.call(target, operands, results));
  module.removeExport(name);
  module.addFunctionExport(name, name);
}

function checkLinkable(module: binaryen.Module): void {
  if (module.getNumTables() > 0) throw new BuildError("the runtime calls a function indirectly");
  if (!module.validate()) throw new BuildError("the runtime is not a valid module");
}

async function buildRuntime(): Promise<RuntimeImage> {
  writeFileSync(join(PACKAGE_ROOT, CASE_TABLES_PATH), caseTablesSource());
  binaryen.setDebugInfo(true);
  const assembly = await assemble(RUNTIME_DATA_START);
  const needs = findNeeds(await assemble(RUNTIME_DATA_START + PROBE_OFFSET));

  const draft = openAssembly(assembly);
  const data = dataOf(draft, assembly);
  if (data.some(({ address, bytes }) => address + bytes.length > RUNTIME_DATA_END)) {
    throw new BuildError("the runtime's data goes past RUNTIME_DATA_END");
  }
  // The data stays away from the optimiser, which would merge and split its segments.
  replaceMemory(draft, { segments: [], pages: PAGES });
  optimize(draft);
  const module = withExportedNames(draft);
  replaceMemory(module, { segments: data.filter((segment) => !isBlank(segment)), pages: PAGES });
  checkLinkable(module);

  const references = readReferences(module);
  const functionNames = [...references.keys()];
  const functions: Record<string, RuntimeFunction> = {};
  for (const [name, need] of needs) {
    const signature = assembly.signatures.get(name);
    if (signature === undefined) throw new BuildError(`runtime-as/index.ts must export '${name}' by name`);
    const reaches = [...reachedFunctions(name, references)].map((callee) => functionNames.indexOf(callee));
    functions[name] = { ...signature, ...need, reaches };
  }
  const globals = exportsOf(module, binaryen.ExternalGlobal).map(({ name }) => name);
  return { binary: withLinkNamesOnly(module.emitBinary()), functions, globals, functionNames };
}

try {
  const { binary, ...description } = await buildRuntime();
  writeFileSync(RUNTIME_BINARY_PATH, binary);
  writeFileSync(RUNTIME_DESCRIPTION_PATH, JSON.stringify(description));
} catch (error) {
  if (!(error instanceof BuildError)) throw error;
  console.error(`Cannot build the runtime:\n${error.message}`);
  process.exitCode = 1;
}
