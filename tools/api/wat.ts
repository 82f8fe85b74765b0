/** WebAssembly text and validation, by wabt: a second opinion that shares no code with Binaryen. */
import loadWabt from "wabt";

type Wabt = Awaited<ReturnType<typeof loadWabt>>;

/** All that a module may use. Node 20, wasmtime and current browsers have each of them. */
const FEATURES = {
  mutable_globals: true,
  sat_float_to_int: true,
  sign_extension: true,
  simd: true,
  multi_value: true,
  tail_call: true,
  bulk_memory: true,
};

let wabt: Promise<Wabt> | undefined;

async function withModule<Result>(
  bytes: Uint8Array,
  use: (module: ReturnType<Wabt["readWasm"]>) => Result,
): Promise<Result> {
  const module = (await (wabt ??= loadWabt())).readWasm(bytes, { readDebugNames: true, ...FEATURES });
  try {
    return use(module);
  } finally {
    module.destroy();
  }
}

export function toWat(bytes: Uint8Array): Promise<string> {
  return withModule(bytes, (module) => {
    module.generateNames();
    module.applyNames();
    return module.toText({});
  });
}

/** Rejects with wabt's complaint if the module is not valid. */
export function validate(bytes: Uint8Array): Promise<void> {
  // The declarations leave out the features, without which validation refuses tail calls.
  return withModule(bytes, (module) => (module as { validate(features: object): void }).validate(FEATURES));
}
