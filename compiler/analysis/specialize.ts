/**
 * Decides which instance of a function serves a call.
 *
 * An instance is shared by the calls whose arguments have the same key, and the key gets coarser as a function
 * collects instances, recurses, or the whole analysis uses up its budget:
 *
 * | key       | tells apart                                               |
 * | --------- | --------------------------------------------------------- |
 * | exact     | atoms: two Lists of Ints made at different places         |
 * | structure | what atoms hold so far: a List of Ints and one of Strings |
 * | family    | a List and a String                                       |
 * | number    | Ints, Floats and everything else                          |
 *
 * A function that makes a container gets an instance for each call instead, since what the container will hold is
 * decided by the caller and not by the arguments.
 */
import { type Atom, constantOf, covers, type Type } from "../ir/atoms.js";
import type { CoreFunction } from "../ir/core.js";
import { ITEMS, type Types } from "../ir/types.js";
import { forEachNode } from "../ir/walk.js";
import type { Analysis } from "./analysis.js";
import { type CallRecord, ensure, type Instance } from "./instance.js";

/** In core nodes. A function this small is inlined anyway, so copies of it are free. */
const SMALL_FUNCTION = 120;
/** How many nodes one function's instances may have together before they are shared by structure, then by family. */
const EXACT_NODES = 8000;
const STRUCTURE_NODES = 24000;
const FEWEST_INSTANCES = 4;
const LARGEST_FACTORY = 600;
const DEEPEST_FACTORY = 8;
/** How often a function may occur in the chain of calls that leads to a new instance of it. */
const RECURSION_LIMIT = 4;
/** All instances together may have this many nodes, plus a multiple of those of the functions that they stem from. */
const BASE_BUDGET = 300_000;
const BUDGET_FACTOR = 8;
const STRUCTURE_ATOMS = 100;

interface Profile {
  readonly size: number;
  /** Whether it is one of the library's ways to make an empty object. */
  readonly allocator: boolean;
  factory: boolean;
  count: number;
  readonly shared: Map<string, Instance>;
}

export interface CallRequest {
  readonly caller: Instance;
  readonly record: CallRecord;
  readonly code: CoreFunction;
  /** The closure, then the parameters. */
  readonly args: readonly Type[];
  readonly epoch: number;
  readonly initializes: readonly string[];
}

export class Specializer {
  private readonly profiles = new Map<CoreFunction, Profile>();
  private readonly singles = new Set<CoreFunction>();
  private readonly types: Types;
  private budget = BASE_BUDGET;

  constructor(private readonly analysis: Analysis) {
    this.types = analysis.types;
  }

  /** Gives an instance that covers the arguments, analysed as far as it can be now. */
  instanceFor(request: CallRequest): Instance {
    const { record, code, epoch } = request;
    const profile = this.profile(code);
    const args = request.args.map((type, at) => this.generalize(type, code, at, profile));
    const known = record.targets.findLast(
      ({ exclusive, parameters }) => exclusive || args.every((type, at) => covers(parameters[at], type)),
    );
    if (known !== undefined) return this.analysis.feed(known, args, epoch);

    const exclusive = this.deservesOwnInstance(request, profile);
    const key = exclusive ? undefined : this.key(request, args, profile);
    const shared = key === undefined ? undefined : profile.shared.get(key);
    const instance = shared ?? this.create(request, profile);
    record.targets.push(instance);
    if (key === undefined) {
      instance.exclusive = true;
      instance.initializes = profile.allocator ? request.initializes : [];
    } else {
      profile.shared.set(key, instance);
    }

    const start = this.types.clock;
    this.analysis.feed(instance, args, epoch);
    if (key !== undefined && shared === undefined && key !== "" && this.isFactory(instance, profile, start)) {
      profile.factory = true;
      profile.shared.delete(key);
    }
    return instance;
  }

  /** Makes all calls of a function share one instance. */
  keepSingle(code: CoreFunction): void {
    this.singles.add(code);
  }

  isSingle(code: CoreFunction): boolean {
    return this.singles.has(code);
  }

  private profile(code: CoreFunction): Profile {
    return ensure(this.profiles, code, () => {
      let size = 0;
      let allocator = false;
      forEachNode(code.body, (node) => {
        size++;
        allocator ||= node.kind === "make" && node.made === "object";
      });
      this.budget += size * BUDGET_FACTOR;
      return { size, allocator, factory: false, count: 0, shared: new Map() };
    });
  }

  private generalize(type: Type, code: CoreFunction, at: number, { size }: Profile): Type {
    const { types } = this;
    if (at > 0 && code.parameters[at - 1].keepsConstant === true && constantOf(type) !== undefined) return type;
    const wide = types.widen(type);
    if (!types.open) return wide;
    const plain = [
      types.absent,
      ...(size <= SMALL_FUNCTION ? [types.int, types.float, types.string, types.ofKinds(["list"])] : []),
    ];
    return plain.find((candidate) => covers(candidate, wide)) ?? types.any;
  }

  private create({ code, caller }: CallRequest, profile: Profile): Instance {
    profile.count++;
    if (code.compact !== true) this.budget -= profile.size;
    return this.analysis.newInstance(code, caller);
  }

  private deservesOwnInstance({ caller, code }: CallRequest, { allocator, factory }: Profile): boolean {
    if (this.types.open) return false;
    if (allocator) return true;
    if (!factory || this.budget < 0 || occurrences(code, caller) > 0) return false;
    let depth = 0;
    for (let above: Instance | undefined = caller; above?.exclusive === true; above = above.creator) depth++;
    return depth < DEEPEST_FACTORY;
  }

  private key({ code, caller }: CallRequest, args: readonly Type[], { size, count, shared }: Profile): string {
    if (this.singles.has(code)) return "";
    // A constant that is kept may be a hidden name, which cannot be looked up at run time, so no key blurs it.
    const isKept = (type: Type, at: number): boolean =>
      at > 0 && code.parameters[at - 1].keepsConstant === true && constantOf(type) !== undefined;
    const describe = (prefix: string, name: (type: Type) => string): string =>
      prefix + args.map((type, at) => (isKept(type, at) ? `=${type[0].id}` : name(type))).join(" ");
    const exact = describe("=", (type) => type.map((atom) => atom.root.id).join());
    if (shared.has(exact) || args.every((type) => type.every(isPrimitive))) return exact;
    if (this.budget < 0 && code.compact !== true && (size > SMALL_FUNCTION || this.budget < -BASE_BUDGET)) {
      return describe("#", (type) => (type.length === 1 && isPrimitive(type[0]) ? String(type[0].id) : ""));
    }
    const within = (nodes: number): boolean =>
      size <= SMALL_FUNCTION || count < FEWEST_INSTANCES || count * size < nodes;
    if (occurrences(code, caller) < RECURSION_LIMIT) {
      if (within(EXACT_NODES)) return exact;
      if (within(STRUCTURE_NODES)) return describe("~", structure);
    }
    return describe(":", (type) => (type.length > 2 ? "" : type.map((atom) => atom.family.id).join()));
  }

  /** Whether the result holds a list that was made since the clock showed `start`. */
  private isFactory({ code, result, running }: Instance, { size }: Profile, start: number): boolean {
    if (this.types.open || running || code.compact === true || size > LARGEST_FACTORY) return false;
    const fresh = new Set<Atom>();
    const add = (type: Type): void => {
      for (const { root } of type) if (root.id >= start) fresh.add(root);
    };
    add(result.type);
    for (const atom of fresh) {
      if (atom.kind === "list") return true;
      for (const field of [...atom.attributes.values(), ...atom.slots.values()]) add(field.type);
    }
    return false;
  }
}

function isPrimitive(atom: Atom): boolean {
  return atom.family.general !== undefined;
}

function occurrences(code: CoreFunction, caller: Instance): number {
  let count = 0;
  for (let above: Instance | undefined = caller; above !== undefined; above = above.creator) {
    if (above.code === code) count++;
  }
  return count;
}

/** Describes what the atoms hold. A list with nothing telling in it yet is described by its identity. */
function structure(type: Type): string {
  const seen = new Set(type.map((atom) => atom.root));
  const parts: string[] = [];
  for (const atom of seen) {
    if (parts.length >= STRUCTURE_ATOMS) break;
    const undecided =
      atom.kind === "list" && (atom.slots.get(ITEMS)?.type ?? []).every((item) => item.constant !== undefined);
    const fields = [...atom.slots.values(), ...atom.attributes.values()].filter((field) => field.assigned.length > 0);
    const contents = fields.map(({ name, assigned }) => {
      for (const held of assigned) if (held.constant === undefined) seen.add(held.root);
      return name + assigned.map((held) => held.family.id).join();
    });
    parts.push(`${undecided ? atom.id : atom.family.id}(${contents.join(" ")})`);
  }
  return parts.join("");
}
