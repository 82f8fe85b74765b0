/** The JavaScript faces of Aria objects and functions. */
import { Action } from "../../compiler/bridge.js";
import type { Bridge } from "./bridge.js";
import { REFERENCE, type Reference } from "./queue.js";

/** What reading an attribute gives in place of a value. */
export const METHOD = Symbol();
export const MISSING = Symbol();

const DISPOSE: symbol = (Symbol as { dispose?: symbol }).dispose ?? Symbol.for("Symbol.dispose");
const NODE_INSPECT = Symbol.for("nodejs.util.inspect.custom");

type Method = (...args: unknown[]) => unknown;

export function newFunction(bridge: Bridge, reference: Reference, mostArguments: number): Method {
  // A callback is often given more than it has asked for, such as an event or an index.
  const call: Method = (...args) => bridge.act(Action.call, reference, args.slice(0, mostArguments));
  const dispose = (): void => bridge.dispose(reference);
  return Object.defineProperties(call, {
    [REFERENCE]: { value: reference },
    [DISPOSE]: { value: dispose },
    dispose: { value: dispose },
  });
}

/** The target of a handle's proxy. Debuggers show its public fields. */
class Target {
  readonly #bridge: Bridge;
  readonly #reference: Reference;
  #methods: Map<string, Method> | undefined;

  constructor(
    bridge: Bridge,
    reference: Reference,
    readonly type: string,
    readonly enumCase: string,
  ) {
    this.#bridge = bridge;
    this.#reference = reference;
  }

  get isUsable(): boolean {
    return this.#bridge.isUsable(this.#reference);
  }

  act(action: number, name?: string, args: unknown[] = []): unknown {
    return this.#bridge.act(action, this.#reference, args, name);
  }

  /** What the Aria value has under that name. */
  member(name: string): unknown {
    const member = this.#methods?.get(name) ?? this.act(Action.read, name);
    if (member !== METHOD) return member;
    const method: Method = (...args) => this.act(Action.invoke, name, args);
    (this.#methods ??= new Map()).set(name, method);
    return method;
  }

  /** What every handle has, unless the Aria value has that name too. */
  common(name: string | symbol): unknown {
    switch (name) {
      case REFERENCE:
        return this.#reference;
      case "dispose":
      case DISPOSE:
        return () => this.#bridge.dispose(this.#reference);
      case "toString":
      case Symbol.toPrimitive:
        return () => this.act(Action.text);
      case Symbol.toStringTag:
        return this.type;
      case "case":
        return this.enumCase || undefined;
      case "payload":
        return this.enumCase ? this.act(Action.payload) : undefined;
      default:
        return undefined;
    }
  }

  // Node looks for this on the target, and calls it on the proxy.
  [NODE_INSPECT](this: Record<string | symbol, string | undefined>): string {
    return `[Aria ${this[Symbol.toStringTag]}${this.case ? `::${this.case}` : ""}]`;
  }
}

const TRAPS: ProxyHandler<Target> = {
  get(target, name) {
    if (typeof name === "symbol") return target.common(name);
    // These two need nothing from the module, and so outlive the value.
    const isKept = name === "dispose" || name === "case";
    const member = isKept && !target.isUsable ? MISSING : target.member(name);
    return member === MISSING ? target.common(name) : member;
  },
  set(target, name, value) {
    if (typeof name === "string") target.act(Action.write, name, [value]);
    return typeof name === "string";
  },
  has: (target, name) =>
    (typeof name === "string" && target.member(name) !== MISSING) || target.common(name) !== undefined,
  ownKeys: (target) => (target.isUsable ? (target.act(Action.fields) as string[]) : []),
  getOwnPropertyDescriptor(target, name) {
    const value = typeof name === "string" ? target.act(Action.read, name) : MISSING;
    return typeof value === "symbol" ? undefined : { value, writable: true, enumerable: true, configurable: true };
  },
  defineProperty: () => false,
  deleteProperty: () => false,
  preventExtensions: () => false,
  setPrototypeOf: () => false,
};

/** Gives the handle, and the object that lives as long as the handle or any of its methods does. */
export function newHandle(bridge: Bridge, reference: Reference, type: string, enumCase: string): [object, object] {
  const target = new Target(bridge, reference, type, enumCase);
  return [new Proxy(target, TRAPS), target];
}
