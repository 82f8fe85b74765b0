/** Plays the part of compiled code and of the host for the bare runtime, so that tests can drive it call by call. */
import assert from "node:assert";
import { loadRuntime } from "../../dist/tools/build/assets.js";
import * as layout from "../../dist/runtime-as/layout.js";

export const image = loadRuntime();
const compiled = new WebAssembly.Module(image.binary);

export class Exit extends Error {
  constructor(status) {
    super(`exit ${status}`);
    this.status = status;
  }
}

// The program's data:  | block | roots | caches | names | everything else |
const BLOCK = layout.PROGRAM_DATA_START;
const ROOTS = BLOCK + 64;
const CACHES = ROOTS + 0x1000;
const NAMES = CACHES + 0x1000;
const STATICS = NAMES + 0x1000;
const DATA_END = STATICS + 0x20000;
const STACK_SIZE = 0x10000;

const align = (size) => Math.ceil(size / 8) * 8;

export const boxInt = (number) => BigInt.asIntN(64, BigInt(number) - (1n << 48n));

export class Machine {
  stdout = "";
  stderr = "";
  #view;
  #next = { roots: ROOTS, caches: CACHES, names: NAMES, statics: STATICS };
  #names = new Map();

  /** `wasi` maps the machine to the WASI calls that replace the default ones. */
  constructor({ binary, maximumPages = 0, stackSize = STACK_SIZE, wasi = () => ({}) } = {}) {
    const module = binary === undefined ? compiled : new WebAssembly.Module(binary);
    const calls = { ...this.#defaultCalls(), ...wasi(this) };
    const imports = {};
    for (const { module: from, name } of WebAssembly.Module.imports(module)) {
      imports[from] ??= {};
      imports[from][name] = calls[name] ?? (() => assert.fail(`unexpected call of ${name}`));
    }
    this.runtime = new WebAssembly.Instance(module, imports).exports;
    this.runtime.memory.grow(Math.ceil(DATA_END / 0x10000) - this.memorySize / 0x10000);
    this.#view = new DataView(this.runtime.memory.buffer);
    this.set32(BLOCK + layout.PROGRAM_ROOTS_START, ROOTS);
    this.set32(BLOCK + layout.PROGRAM_ROOTS_END, ROOTS);
    this.set32(BLOCK + layout.PROGRAM_CACHES_START, CACHES);
    this.set32(BLOCK + layout.PROGRAM_CACHES_END, NAMES);
    this.set32(BLOCK + layout.PROGRAM_NAMES_START, NAMES);
    this.set32(BLOCK + layout.PROGRAM_NAMES_END, NAMES);
    this.set32(BLOCK + layout.PROGRAM_DATA_END, DATA_END);
    this.set32(BLOCK + layout.PROGRAM_MAXIMUM_PAGES, maximumPages);
    this.stackBase = this.stackTop = this.runtime.start(BLOCK, stackSize);
  }

  #defaultCalls() {
    return {
      fd_write: (descriptor, vector, _count, written) => this.accept(descriptor, vector, written, Infinity),
      fd_fdstat_get: (_descriptor, status) => {
        this.bytes(status, 24).fill(0);
        return 0;
      },
      proc_exit: (status) => {
        throw new Exit(status);
      },
    };
  }

  /** Takes at most `most` bytes of a write. */
  accept(descriptor, vector, written, most) {
    const size = Math.min(this.get32(vector + 4), most);
    this[descriptor === 1 ? "stdout" : "stderr"] += Buffer.from(this.bytes(this.get32(vector), size)).toString();
    this.set32(written, size);
    return 0;
  }

  /** The status with which `action` exits, or undefined if it returns. */
  statusOf(action) {
    try {
      action();
      return undefined;
    } catch (error) {
      if (error instanceof Exit) return error.status;
      throw error;
    }
  }

  get memorySize() {
    return this.runtime.memory.buffer.byteLength;
  }

  get view() {
    if (this.#view.buffer.byteLength === 0) this.#view = new DataView(this.runtime.memory.buffer);
    return this.#view;
  }

  bytes(address, size) {
    return new Uint8Array(this.runtime.memory.buffer, address >>> 0, size);
  }

  get32(address) {
    return this.view.getUint32(address, true);
  }

  set32(address, number) {
    this.view.setUint32(address, number, true);
  }

  get64(address) {
    return this.view.getBigInt64(address, true);
  }

  set64(address, value) {
    this.view.setBigInt64(address, BigInt(value), true);
  }

  #take(region, size) {
    const address = this.#next[region];
    this.#next[region] += size;
    return address;
  }

  /** Static 32-bit words. */
  words(...numbers) {
    const address = this.#take("statics", align(numbers.length * 4));
    numbers.forEach((number, index) => this.set32(address + index * 4, number));
    return address;
  }

  /** The header of objects of a kind, with a descriptor made of these words. */
  header(kind, ...descriptor) {
    return kind + this.words(...descriptor) * 2 ** layout.DESCRIPTOR_SHIFT;
  }

  cache() {
    return this.#take("caches", layout.CACHE_SIZE);
  }

  /** A zeroed object, on the heap or in the root region. */
  object(header, { root = false } = {}) {
    const size = this.get32((header >>> layout.DESCRIPTOR_SHIFT) + layout.DESCRIPTOR_SIZE);
    const object = root ? this.#take("roots", size) : this.runtime.allocate(size) >>> 0;
    if (root) this.set32(BLOCK + layout.PROGRAM_ROOTS_END, object + size);
    this.set32(object, header);
    for (let offset = 4; offset < size; offset += 4) this.set32(object + offset, 0);
    return object;
  }

  string(text, { isStatic = false } = {}) {
    const encoded = Buffer.from(text);
    const size = align(layout.STRING_TEXT + encoded.length);
    const string = isStatic ? this.#take("statics", size) : this.runtime.allocate(size) >>> 0;
    [layout.KIND_STRING, string, 0, layout.STRING_TEXT, encoded.length, [...text].length].forEach((word, index) =>
      this.set32(string + index * 4, word),
    );
    this.bytes(string + layout.STRING_TEXT, encoded.length).set(encoded);
    return string;
  }

  /** The static String that the program uses for an attribute. */
  name(text) {
    if (!this.#names.has(text)) {
      this.#names.set(text, this.string(text, { isStatic: true }));
      this.set32(this.#take("names", 4), this.#names.get(text));
      this.set32(BLOCK + layout.PROGRAM_NAMES_END, this.#next.names);
    }
    return this.#names.get(text);
  }

  readString(string) {
    const start = this.get32(string + layout.STRING_OWNER) + this.get32(string + layout.STRING_START);
    return Buffer.from(this.bytes(start, this.get32(string + layout.STRING_BYTES))).toString();
  }

  readBytes(array) {
    return Buffer.from(this.bytes(array + layout.ARRAY_ITEMS, this.get32(array + layout.ARRAY_BYTES)));
  }

  /** Puts a value on the shadow stack, and gives a function that reads it back as an address. */
  push(value) {
    const slot = this.stackTop;
    this.stackTop += 8;
    this.set64(slot, value);
    return () => this.get32(slot);
  }

  storeRef(slot, target) {
    this.set32(slot, target);
    if (isYoung(target) && !isYoung(slot)) this.runtime.remember(slot);
  }

  storeValue(slot, value) {
    this.set64(slot, value);
    if (isYoung(value) && !isYoung(slot)) this.runtime.remember(slot + 1);
  }

  safepoint() {
    if (this.runtime.collectionWanted.value) this.collect();
  }

  collect(how = "collect") {
    this.runtime[how](this.stackTop);
  }
}

export function isYoung(address) {
  return address >= layout.NURSERY_START && address < layout.NURSERY_END;
}

/** A seeded source of whole numbers below a bound. */
export function randomSource(seed) {
  let state = seed;
  return (bound) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * bound);
  };
}
