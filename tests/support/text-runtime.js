/** Calls the runtime's string and number routines directly, without a compiled program. */
import * as layout from "../../dist/runtime-as/layout.js";
import { loadRuntime } from "../../dist/tools/build/assets.js";

const module = new WebAssembly.Module(loadRuntime().binary);
const decoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

/** Gives a function that draws whole numbers below a limit, the same ones on every run. */
export function seededRandom(seed) {
  let state = Math.imul(seed, 0x9e3779b9) | 1;
  return (limit) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return Math.floor(((state >>> 0) / 2 ** 32) * limit);
  };
}

function refusingImports() {
  const imports = {};
  for (const { module: from, name } of WebAssembly.Module.imports(module)) {
    (imports[from] ??= {})[name] = () => {
      throw new Error(`the runtime called ${name}`);
    };
  }
  return imports;
}

/** It never collects, so every address stays good. */
export class TextRuntime {
  #exports = new WebAssembly.Instance(module, refusingImports()).exports;

  constructor() {
    const block = layout.PROGRAM_DATA_START;
    this.#exports.memory.grow(1);
    this.#words(block)[layout.PROGRAM_DATA_END / 4] = block + layout.PROGRAM_BLOCK_SIZE;
    this.#exports.start(block, 0);
  }

  /** JavaScript strings among the arguments become Strings. */
  call(name, ...operands) {
    return this.#exports[name](...operands.map((value) => (typeof value === "string" ? this.string(value) : value)));
  }

  /** Likewise, for a function that gives a String. */
  text(name, ...operands) {
    return this.read(this.call(name, ...operands));
  }

  bytes(content) {
    const address = this.#exports.newBytes(BigInt(content.length));
    new Uint8Array(this.#exports.memory.buffer).set(content, address + layout.ARRAY_ITEMS);
    return address;
  }

  string(text) {
    const content = Buffer.from(text);
    return this.#exports.stringFromBytes(this.bytes(content), 0n, BigInt(content.length));
  }

  /** Throws if the String is not UTF-8, or has the wrong length. */
  read(address) {
    const words = this.#words(address);
    const start = this.ownerOf(address) + words[layout.STRING_START / 4];
    const text = decoder.decode(new Uint8Array(this.#exports.memory.buffer, start, words[layout.STRING_BYTES / 4]));
    const length = words[layout.STRING_LENGTH / 4];
    if (length !== [...text].length) throw new Error(`'${text}' claims to have ${length} characters`);
    return text;
  }

  ownerOf(address) {
    return this.#words(address)[layout.STRING_OWNER / 4];
  }

  /** The bytes taken from the nursery so far. */
  allocated() {
    return this.#exports.heapTop.value - layout.NURSERY_START;
  }

  #words(address) {
    return new Uint32Array(this.#exports.memory.buffer, address);
  }
}
