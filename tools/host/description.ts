/** Reads what a module says about itself, without the cost of compiling it. */
import { DESCRIPTION_SECTION, HOST_INTERFACE_VERSION } from "../../compiler/host-interface.js";
import type { ModuleDescription } from "../../compiler/host-interface.js";
import { Failure } from "./failure.js";

const MAGIC = [0x00, 0x61, 0x73, 0x6d];
const CORE_MODULE_VERSION = [1, 0, 0, 0];
const CUSTOM_SECTION = 0;

export function isWebAssembly(bytes: Uint8Array): boolean {
  return MAGIC.every((byte, index) => bytes[index] === byte);
}

/** Throws a `Failure` unless `bytes` are a whole module of ours that this host can run. */
export function readDescription(bytes: Uint8Array, name: string): ModuleDescription {
  if (!isWebAssembly(bytes)) throw new Failure(`${name} is not a WebAssembly module`);
  const section = findCustomSection(new Reader(bytes.subarray(MAGIC.length), name), DESCRIPTION_SECTION);
  if (section === undefined) throw new Failure(`${name} is not a module that aria built`);
  const description = parseDescription(section);
  if (description === undefined) throw damaged(name);
  if (description.interface > HOST_INTERFACE_VERSION) {
    throw new Failure(
      `${name} was built by a newer aria: it needs host interface ${description.interface}, ` +
        `and this one has ${HOST_INTERFACE_VERSION}`,
    );
  }
  return description;
}

export function damaged(name: string): Failure {
  return new Failure(`${name} is cut short or damaged`);
}

/** Walks every section, so that a file that is cut short is noticed wherever the cut is. */
function findCustomSection(module: Reader, wanted: string): Uint8Array | undefined {
  if (module.take(4).some((byte, index) => byte !== CORE_MODULE_VERSION[index])) return undefined;
  let found: Uint8Array | undefined;
  while (module.rest.length > 0) {
    const [id] = module.take(1);
    const section = new Reader(module.takeSized(), module.name);
    if (id === CUSTOM_SECTION && new TextDecoder().decode(section.takeSized()) === wanted) found = section.rest;
  }
  return found;
}

function parseDescription(json: Uint8Array): ModuleDescription | undefined {
  try {
    const description = JSON.parse(new TextDecoder().decode(json)) as ModuleDescription;
    return Number.isInteger(description.interface) ? description : undefined;
  } catch {
    return undefined;
  }
}

class Reader {
  constructor(
    public rest: Uint8Array,
    readonly name: string,
  ) {}

  take(length: number): Uint8Array {
    if (!(length <= this.rest.length)) throw damaged(this.name);
    const taken = this.rest.subarray(0, length);
    this.rest = this.rest.subarray(length);
    return taken;
  }

  /** Takes a LEB128 length, then that many bytes. */
  takeSized(): Uint8Array {
    let length = 0;
    for (let scale = 1; ; scale *= 0x80) {
      const [byte] = this.take(1);
      length += (byte & 0x7f) * scale;
      if (byte < 0x80) return this.take(length);
    }
  }
}
