/** The loader's side of the exchange that compiler/bridge.ts describes. */
import { DISPOSE_EXPORT, HANDLE_EXPORT, Reply, RESUME_EXPORT, Tag } from "../../compiler/bridge.js";
import { STACK_LEFT_EXPORT, STACK_TOP_EXPORT } from "../../compiler/host-interface.js";
import { AriaError, errorOfReport } from "./error.js";
import { METHOD, MISSING, newFunction, newHandle } from "./handles.js";
import { encode, type Encoded, Memory } from "./memory.js";
import { type Item, type Reference, toItems } from "./queue.js";

export type Entry = (first?: number, second?: number, third?: number) => number;

/** On the stack in place of a result. The error is made later, so that its `stack` has none of the module's frames. */
class Failure {
  constructor(
    readonly details: ConstructorParameters<typeof AriaError>,
    readonly isFatal: boolean,
  ) {}
}

export class Bridge {
  readonly memory = new Memory();
  #exports!: WebAssembly.Exports;
  #handleEntry!: Entry;

  #queue: Item[] = [];
  #taken = 0;
  #text: Encoded = "";
  readonly #stack: unknown[] = [];

  /** How many calls into the module are in progress. */
  #depth = 0;
  /** The module's stack registers between calls. */
  #restingStacks: number[] | undefined;
  /** Set while a stream's callback runs: the module is then in no state to be called. */
  #interrupted = false;
  /** Why the instance can never be called again. */
  #ended: string | undefined;
  /** The last exception that was sent through the module's frames on purpose. */
  #unwinding: unknown;
  /** Goes with the next failure. */
  #remark = "";
  /** The errors of this instance, and whether each is one that no `catch` sees. */
  readonly #errors = new WeakMap<object, boolean>();

  #handleCount = 0;
  readonly #freeHandles: number[] = [];
  /** Disposed while the module could not be told. */
  readonly #disposedHandles: number[] = [];
  readonly #dropped = new FinalizationRegistry<Reference>((reference) => this.dispose(reference));

  /** The JavaScript values that the module holds, each with the number of its objects that stand for it. */
  readonly #held: ({ readonly value: unknown; holders: number } | undefined)[] = [];
  readonly #heldIds = new Map<unknown, number>();
  readonly #freeHeld: number[] = [];

  readonly imports = {
    take: (): number => {
      const item = this.#queue[this.#taken++];
      if (typeof item === "number") return item;
      if (typeof item === "string") return (this.#text = encode(item)).length;
      return item === undefined ? NaN : "id" in item ? item.id : this.#hold(item.value);
    },
    take_text: (address: number): void => {
      this.memory.write(address, this.#text);
      this.#text = "";
    },
    give: (tag: number, number: number): number => {
      if (tag === Tag.reserve) return this.#freeHandles.pop() ?? this.#handleCount++;
      if (tag === Tag.refused) this.#remark = number < 0 ? "" : ` in argument ${number + 1}`;
      else this.#stack.push(tag === Tag.number ? number : this.#build(tag, number));
      return 0;
    },
    give_text: (address: number, size: number): void => void this.#stack.push(this.memory.readText(address, size)),
    call: (id: number, count: number): number => this.#callHost(id, count),
    release: (id: number): void => {
      const held = this.#held[id];
      if (held === undefined || --held.holders > 0) return;
      this.#heldIds.delete(held.value);
      this.#held[id] = undefined;
      this.#freeHeld.push(id);
    },
  };

  /** Runs the top level. Nothing can be used if that fails. */
  start(exports: WebAssembly.Exports, items: Item[]): void {
    this.#exports = exports;
    this.#handleEntry = exports[HANDLE_EXPORT] as Entry;
    this.enter(exports[RESUME_EXPORT] as Entry, items);
    this.#restingStacks = this.#readStacks();
  }

  /** Calls an export, which can take the items. Calls can nest. */
  enter(entry: Entry, items: Item[], first?: number, second?: number, third?: number): unknown {
    if (this.#ended !== undefined) throw new Error(`this Aria instance cannot be used: ${this.#ended}`);
    if (this.#interrupted) throw new Error("Aria cannot be called from the callback of one of its own streams");
    const [queue, taken, height] = [this.#queue, this.#taken, this.#stack.length];
    const stacks = this.#depth++ === 0 ? this.#restingStacks : this.#readStacks();
    this.#queue = items;
    this.#taken = 0;
    let result: unknown;
    try {
      result = entry(first, second, third);
      if (!Number.isNaN(result)) return result;
      result = this.#stack.pop();
    } catch (error) {
      throw this.#recover(error, stacks);
    } finally {
      this.#depth--;
      this.#queue = queue;
      this.#taken = taken;
      if (this.#stack.length > height) this.#stack.length = height;
      if (this.#disposedHandles.length > 0) this.#freeDisposed();
    }
    if (!(result instanceof Failure)) return result;
    const error = new AriaError(...result.details);
    this.#errors.set(error, result.isFatal);
    throw error;
  }

  /** Does an `Action` with the value of a handle. */
  act(action: number, reference: Reference, args: unknown[], name?: string): unknown {
    const items = toItems(args, this);
    if (reference.id < 0) throw new TypeError("this handle has been disposed");
    return this.enter(
      this.#handleEntry,
      name === undefined ? items : [name, ...items],
      action,
      reference.id,
      args.length,
    );
  }

  isUsable({ id }: Reference): boolean {
    return id >= 0 && this.#ended === undefined && !this.#interrupted;
  }

  dispose(reference: Reference): void {
    if (reference.id < 0) return;
    this.#dropped.unregister(reference);
    this.#disposedHandles.push(reference.id);
    reference.id = -1;
    this.#freeDisposed();
  }

  /** Readies the module for a call with other arguments or after an exit, if it is still sound. */
  resume(): void {
    if (this.#ended !== undefined || this.#interrupted) return;
    if (!(this.#exports[RESUME_EXPORT] as Entry)()) this.end("it has run out of memory");
  }

  end(reason: string): void {
    this.#ended ??= reason;
  }

  /** Runs the embedder's code from within an import that cannot fail or be re-entered. */
  interrupt<Result>(callback: () => Result): Result {
    this.#interrupted = true;
    try {
      return callback();
    } catch (error) {
      throw (this.#unwinding = error);
    } finally {
      this.#interrupted = false;
    }
  }

  /** Unwinds the module, which has ended the program. */
  exit(status: number, report: string): never {
    const top = this.#stack.at(-1);
    const error = top instanceof Failure ? new AriaError(...top.details) : errorOfReport(report, status);
    this.#errors.set(Object.assign(error, { status, report }), true);
    throw (this.#unwinding = error);
  }

  #readStacks(): number[] {
    return this.#stackRegisters().map(({ value }) => value as number);
  }

  #stackRegisters(): WebAssembly.Global[] {
    return [STACK_TOP_EXPORT, STACK_LEFT_EXPORT].map((name) => this.#exports[name] as WebAssembly.Global);
  }

  /** An exception has skipped the module's frames. That is harmless only at the places where we throw. */
  #recover(error: unknown, stacks: number[] | undefined): unknown {
    if (stacks === undefined) this.end("it has failed to start");
    if (error !== this.#unwinding) {
      this.end(`it was stopped by ${String(error)}`);
      // Firefox has an error of its own for this.
      const isOverflow = /call stack|too much recursion/.test(String(error));
      if (isOverflow) return Object.assign(new AriaError("stack overflow"), { status: 1, report: OVERFLOW_REPORT });
    }
    this.#stackRegisters().forEach((register, at) => (register.value = stacks?.[at] ?? 0));
    this.resume();
    return error;
  }

  #freeDisposed(): void {
    if (this.#ended !== undefined || this.#interrupted) return;
    for (const id of this.#disposedHandles.splice(0)) {
      (this.#exports[DISPOSE_EXPORT] as Entry)(id);
      this.#freeHandles.push(id);
    }
  }

  #hold(value: unknown): number {
    const id = this.#heldIds.get(value) ?? this.#freeHeld.pop() ?? this.#held.length;
    this.#heldIds.set(value, id);
    (this.#held[id] ??= { value, holders: 0 }).holders++;
    return id;
  }

  #pop(count: number): unknown[] {
    return this.#stack.splice(this.#stack.length - count);
  }

  #build(tag: number, number: number): unknown {
    switch (tag) {
      case Tag.false:
      case Tag.true:
        return tag === Tag.true;
      case Tag.wideInt:
        return (BigInt(this.#stack.pop() as number) << 32n) + BigInt(number);
      case Tag.list:
        return this.#pop(number);
      case Tag.map: {
        const [parts, map] = [this.#pop(number * 2), new Map<unknown, unknown>()];
        for (let at = 0; at < parts.length; at += 2) map.set(parts[at], parts[at + 1]);
        return map;
      }
      case Tag.held:
        return this.#held[number]?.value;
      case Tag.handle: {
        const reference = { owner: this, id: number };
        const [handle, anchor] = newHandle(this, reference, ...(this.#pop(2) as [string, string]));
        this.#dropped.register(anchor, reference, reference);
        return handle;
      }
      case Tag.function: {
        const reference = { owner: this, id: number };
        const made = newFunction(this, reference, this.#stack.pop() as number);
        this.#dropped.register(made, reference, reference);
        return made;
      }
      case Tag.method:
        return METHOD;
      case Tag.missing:
        return MISSING;
      case Tag.failure: {
        const [value, frames, message] = this.#pop(3) as [unknown, [string, number, number][], string];
        const trace = frames.map(([file, line, column]) => ({ file, line, column }));
        const failure = new Failure([message + this.#remark, value, trace], number === 1);
        this.#remark = "";
        return failure;
      }
      default:
        return undefined;
    }
  }

  /** What the function gives or throws goes ahead of the items that the module has still to take. */
  #callHost(id: number, count: number): number {
    const callee = this.#held[id]?.value as (...args: unknown[]) => unknown;
    let reply: number = Reply.returned;
    let items: Item[];
    try {
      items = toItems([callee(...this.#pop(count))], this);
    } catch (error) {
      [reply, items] = this.#describeThrown(error);
    }
    if (this.#ended !== undefined) throw (this.#unwinding = new Error(`this Aria instance has ended: ${this.#ended}`));
    this.#queue = this.#taken < this.#queue.length ? items.concat(this.#queue.slice(this.#taken)) : items;
    this.#taken = 0;
    return reply;
  }

  #describeThrown(error: unknown): [reply: number, items: Item[]] {
    const isFatal = this.#errors.get(error as object);
    const { status, value, message, name } = (error ?? {}) as AriaError;
    if (this.#ended !== undefined || (isFatal && status !== undefined)) throw (this.#unwinding = error);
    if (isFatal) return [Reply.failed, [message]];
    try {
      if (isFatal === undefined) {
        const texts = typeof message === "string" ? [String(name ?? ""), message] : ["", String(error)];
        return [Reply.threw, [{ value: error }, ...texts]];
      }
      return value instanceof Error ? this.#describeThrown(value) : [Reply.rethrew, toItems([value], this)];
    } catch {
      // It has no text, or its value cannot go back.
      return [Reply.threw, [{ value: error }, "", isFatal === undefined ? "unknown error" : message]];
    }
  }
}

const OVERFLOW_REPORT = "Error: stack overflow\n";
