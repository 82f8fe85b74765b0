/** Lays JavaScript values out for the module to take. Whatever is wrong with them shows here, before it runs. */
import { Limit, Tag } from "../../compiler/bridge.js";

/** What a handle or an Aria function stands for. `id` is -1 once it is disposed. */
export interface Reference {
  readonly owner: object;
  id: number;
}

/** A JavaScript value that gets its number when the module takes it. */
export interface Held {
  readonly value: unknown;
}

export type Item = number | string | Reference | Held;

export const REFERENCE = Symbol();

export function referenceOf(value: unknown): Reference | undefined {
  return (value as { [REFERENCE]?: Reference } | undefined)?.[REFERENCE];
}

const isPlainNumber = (value: unknown): value is number => typeof value === "number" && !Number.isNaN(value);

/** Gives `values` itself if they are all numbers. `owner` is the one whose handles may be among them. */
export function toItems(values: unknown[], owner: object): Item[] {
  let at = 0;
  while (at < values.length && isPlainNumber(values[at])) at++;
  if (at === values.length) return values as number[];
  const queue = new Queue(owner);
  for (const value of values) queue.add(value);
  return queue.items;
}

function refuse(what: string, kind: ErrorConstructor = TypeError): never {
  throw new kind(`${what} cannot be passed to Aria`);
}

class Queue {
  readonly items: Item[] = [];
  /** The containers that the current value lies in. */
  readonly #path: object[] = [];
  readonly #owner: object;
  #allowance: number = Limit.size;

  constructor(owner: object) {
    this.#owner = owner;
  }

  add(value: unknown): void {
    const { items } = this;
    if (isPlainNumber(value)) return void items.push(value);
    items.push(NaN);
    const reference = typeof value === "string" ? undefined : referenceOf(value);
    if (reference?.owner === this.#owner) {
      if (reference.id < 0) refuse("a handle that has been disposed");
      items.push(Tag.handle, reference);
      return;
    }
    switch (typeof value) {
      case "number":
        return void items.push(Tag.number);
      case "undefined":
        return void items.push(Tag.unit);
      case "boolean":
        return void items.push(value ? Tag.true : Tag.false);
      case "string":
        this.#spend(value.length);
        return void items.push(Tag.text, value);
      case "bigint":
        if (BigInt.asIntN(64, value) !== value) refuse("a bigint of more than 64 bits", RangeError);
        return void items.push(Tag.wideInt, Number(value >> 32n), Number(value & 0xffffffffn));
      case "function":
        return void items.push(Tag.held, { value });
      case "symbol":
        return refuse("a symbol");
      case "object":
        if (reference !== undefined) refuse("a handle of another instance");
        return value === null ? void items.push(Tag.unit) : this.#addContainer(value);
    }
  }

  #spend(size: number): void {
    if ((this.#allowance -= size) < 0) refuse("a value this big", RangeError);
  }

  #open(tag: number, count: number): void {
    this.#spend(Limit.containerSize + count * Limit.itemSize);
    this.items.push(tag, count);
  }

  // Counts are read once, because a getter can change the container meanwhile.
  #addContainer(value: object): void {
    if (this.#path.includes(value)) refuse("a value that contains itself");
    if (this.#path.push(value) > Limit.depth) refuse("a value that is nested this deeply", RangeError);
    // These tests also pass the values of another realm.
    const type = Object.prototype.toString.call(value).slice("[object ".length, -1);
    const prototype: unknown = Object.getPrototypeOf(value);
    if (Array.isArray(value) || (ArrayBuffer.isView(value) && type !== "DataView")) {
      const list = value as ArrayLike<unknown>;
      const { length } = list;
      this.#open(Tag.list, length);
      for (let at = 0; at < length; at++) this.add(list[at]);
    } else if (type === "Map") {
      const entries = [...(value as Map<unknown, unknown>)];
      this.#open(Tag.map, entries.length);
      for (const entry of entries) for (const part of entry) this.add(part);
    } else if (prototype === null || Object.getPrototypeOf(prototype) === null) {
      const entries = Object.entries(value);
      this.#open(Tag.box, entries.length);
      for (const [name, field] of entries) {
        this.items.push(name);
        this.add(field);
      }
    } else {
      refuse(`an instance of ${value.constructor?.name || type}`);
    }
    this.#path.pop();
  }
}
