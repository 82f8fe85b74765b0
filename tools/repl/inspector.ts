/** Reads the values of a session for completion. None of the runtime's functions that it calls can move an object. */
import type { Constant, Global } from "../../compiler/ir/core.js";
import { HOLDER_KINDS, INCLUDING_KINDS, type Kind, KIND_CODES } from "../../compiler/ir/kinds.js";
import type { Boxed, Inspector } from "../../compiler/session/front-end.js";
import type { Session } from "../../compiler/session/session.js";
import * as layout from "../../runtime-as/layout.js";
import type { Machine } from "./machine.js";

const ABSENT = 0n;
const NO_CACHE = 0;

function isAmong(code: number, kinds: readonly Kind[]): boolean {
  return kinds.some((kind) => KIND_CODES[kind] === code);
}

function times<T>(count: bigint, make: (index: bigint) => T): T[] {
  return Array.from({ length: Number(count) }, (_, index) => make(BigInt(index)));
}

export class HeapInspector implements Inspector {
  constructor(
    private readonly session: Session,
    private readonly machine: Machine,
  ) {}

  private get memory(): DataView {
    return new DataView(this.machine.runtime.memory.buffer);
  }

  variable(global: Global): Boxed | undefined {
    const address = this.session.addressOf(global);
    const value = address === undefined ? ABSENT : this.memory.getBigUint64(address, true);
    return value === ABSENT ? undefined : value;
  }

  constant(constant: Constant): Boxed {
    return this.machine.place(constant);
  }

  attribute(value: Boxed, name: string): Boxed | undefined {
    return this.find(value, Number(this.machine.place(name)));
  }

  attributeNames(value: Boxed): string[] {
    const { runtime } = this.machine;
    const kind = Number(runtime.kindOf(value));
    const holders = new Set(isAmong(kind, HOLDER_KINDS) ? [Number(value)] : []);
    const type = this.typeOf(value, kind);
    if (type !== 0) holders.add(type);
    const names = new Set<number>();
    for (const holder of holders) {
      for (const name of times(runtime.ownCount(holder), (index) => runtime.ownName(holder, index))) names.add(name);
      if (!isAmong(this.memory.getUint8(holder), INCLUDING_KINDS)) continue;
      for (const mixin of times(runtime.mixinCount(holder), (index) => runtime.mixinAt(holder, index))) {
        holders.add(mixin >>> 0);
      }
    }
    return [...names].filter((name) => this.find(value, name) !== undefined).map((name) => this.machine.readText(name));
  }

  private find(value: Boxed, name: number): Boxed | undefined {
    const { runtime } = this.machine;
    const found = runtime.findAttribute(value, name, NO_CACHE);
    return found === ABSENT || runtime.binding.value === layout.BINDING_INVALID ? undefined : found;
  }

  /** 0 for a value that has the attributes of no type. */
  private typeOf(value: Boxed, kind: number): number {
    const word = (address: number): number => this.memory.getUint32(address, true);
    if (kind === layout.KIND_OBJECT) return word(Number(value) + layout.HOLDER_LINK);
    if (kind === layout.KIND_ENUM) return word(word(Number(value) + layout.ENUM_CASE) + layout.CASE_TYPE);
    return word(layout.BUILTIN_TYPES_ADDRESS + 4 * kind);
  }
}
