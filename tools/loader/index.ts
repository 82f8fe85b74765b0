/**
 * The loader, which `aria build --target js` writes beside the module. The build bundles this folder into one file, so
 * it may import nothing but constants from elsewhere, and must run in browsers, workers and Node.
 */
import { BRIDGE_IMPORT_MODULE, FUNCTION_EXPORT_PREFIX, RESUME_EXPORT } from "../../compiler/bridge.js";
import * as names from "../../compiler/host-interface.js";
import type { Instance, Options } from "./api.js";
import { Bridge, type Entry } from "./bridge.js";
import { AriaError } from "./error.js";
import { type Item, referenceOf, toItems } from "./queue.js";
import { compileModule } from "./source.js";
import { BAD_DESCRIPTOR, defaultWriter, type Imports, systemImports } from "./system.js";

export type * from "./api.js";
export { AriaError };

const PAGE_SIZE = 0x10000;
const LEAST_STACK_SIZE = 0x10000;
const LARGEST_STACK_SIZE = 2 ** 30;
const SERVICE_NOT_AVAILABLE = -1;

/** The count of the object's functions, then each name and function. Inherited ones count, as of a class. */
function hostItems(host: object): Item[] {
  const found = new Map<string, Item>();
  for (
    let holder = host;
    holder !== null && holder !== Object.prototype;
    holder = Object.getPrototypeOf(holder) as object
  ) {
    for (const [name, property] of Object.entries(Object.getOwnPropertyDescriptors(holder))) {
      const value: unknown = property.value;
      if (typeof value !== "function" || name === "constructor" || found.has(name)) continue;
      found.set(name, { value: value.bind(host) as unknown });
    }
  }
  return [found.size, ...[...found].flatMap(([name, held]): Item[] => [name, held])];
}

function checkTexts(texts: readonly string[], what: string): readonly string[] {
  const given: unknown = texts;
  const valid = Array.isArray(given) && given.every((text) => typeof text === "string" && !text.includes("\0"));
  if (!valid) throw new TypeError(`${what} must be strings without a NUL character`);
  return texts;
}

function setLimits(exports: WebAssembly.Exports, { maxMemory = Infinity, stackSize }: Options): void {
  const [limit, stack] = [names.MEMORY_LIMIT_EXPORT, names.STACK_SIZE_EXPORT].map(
    (name) => exports[name] as { value: number },
  );
  const needed = (exports[names.MEMORY_EXPORT] as WebAssembly.Memory).buffer.byteLength;
  if (!(maxMemory >= needed)) throw new RangeError(`maxMemory must be at least ${needed} bytes for this module`);
  if (!((stackSize ?? Infinity) >= LEAST_STACK_SIZE)) throw new RangeError("stackSize must be at least 65536 bytes");
  limit.value = Math.min(limit.value, maxMemory / PAGE_SIZE);
  // The shadow stack is as big as the engine's, and must leave most of the memory to the heap.
  stack.value = Math.min(stackSize ?? stack.value, maxMemory / 4, LARGEST_STACK_SIZE);
}

/** Makes an instance of the module and runs its top level. */
export async function load(options: Options = {}): Promise<Instance> {
  const { host = {}, grants, stderr = defaultWriter("stderr", "error") } = options;
  const variables = Object.entries({ ...grants?.env, ...options.env }).filter(([, value]) => value !== undefined) as [
    string,
    string,
  ][];
  const environment = checkTexts(
    variables.map((pair) => pair.join("=")),
    "environment variables",
  );
  let args = checkTexts(options.args ?? [], "arguments");

  const module = await compileModule(options.module);
  if (!WebAssembly.Module.exports(module).some(({ name }) => name === RESUME_EXPORT)) {
    throw new TypeError("this module was not built by `aria build --target js`");
  }
  const bridge = new Bridge();
  const granted = grants?.connect({ env: Object.fromEntries(variables), memory: () => bridge.memory.source });
  const lists = { args: () => ["main", ...args], environ: () => environment };
  const offered: Record<string, Imports | undefined> = {
    [names.HOST_IMPORT_MODULE]: { call_service: () => SERVICE_NOT_AVAILABLE },
    ...granted?.imports,
    [names.WASI_IMPORT_MODULE]: systemImports(bridge, options, lists, granted?.imports[names.WASI_IMPORT_MODULE] ?? {}),
    [BRIDGE_IMPORT_MODULE]: bridge.imports,
  };
  const imports: WebAssembly.Imports = {};
  for (const { module: group, name } of WebAssembly.Module.imports(module)) {
    if (offered[group] === undefined) throw new TypeError(`this module needs a newer loader: it imports ${group}`);
    (imports[group] ??= {})[name] = offered[group][name] ?? (() => BAD_DESCRIPTOR);
  }

  function close(): void {
    bridge.end("it has been closed");
    granted?.close();
  }

  const { exports: entries } = await WebAssembly.instantiate(module, imports);
  bridge.memory.source = entries[names.MEMORY_EXPORT] as WebAssembly.Memory;
  try {
    setLimits(entries, options);
    bridge.start(entries, hostItems(host));
  } catch (error) {
    close();
    throw error;
  }

  const exports = Object.create(null) as Record<string, unknown>;
  for (const [key, entry] of Object.entries(entries)) {
    if (!key.startsWith(FUNCTION_EXPORT_PREFIX)) continue;
    const name = key.slice(FUNCTION_EXPORT_PREFIX.length);
    const call = (...given: unknown[]): unknown => bridge.enter(entry as Entry, toItems(given, bridge), given.length);
    Object.defineProperty(exports, name, {
      value: Object.defineProperty(call, "name", { value: name }),
      enumerable: true,
    });
  }

  function run(given = args): number {
    const outer = args;
    args = checkTexts(given, "arguments");
    try {
      bridge.enter(entries[names.START_EXPORT] as Entry, []);
      return 0;
    } catch (error) {
      if (!(error instanceof AriaError) || error.status === undefined) throw error;
      if (error.report) stderr(error.report);
      return error.status;
    } finally {
      args = outer;
      bridge.resume();
    }
  }

  function dispose(handle: unknown): void {
    const reference = referenceOf(handle);
    if (reference?.owner !== bridge) throw new TypeError("dispose needs a handle or function of this instance");
    bridge.dispose(reference);
  }

  return { exports: exports as Instance["exports"], run, dispose, close };
}
