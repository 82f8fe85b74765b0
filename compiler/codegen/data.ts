/**
 * The program's static data. Only what emitted code refers to is written.
 *
 *     | program block | descriptors | roots: variables, then objects | caches | strings, sites and the rest |
 *
 * Code needs addresses before the sizes are known, so the first three regions are planned from upper bounds. What is
 * left over is never touched, and takes no room in the module.
 */
import * as layout from "../../runtime-as/layout.js";
import type { TypedProgram } from "../analysis/analysis.js";
import type { SourceFile, Span } from "../diagnostics/diagnostic.js";
import { locate } from "../diagnostics/source.js";
import { type Atom, type Field, isLookedUp, type Type } from "../ir/atoms.js";
import { type Constant, type CoreFunction, isStatic, type StaticObject } from "../ir/core.js";
import { forEachValue, type Procedure, type Value } from "../ir/graph.js";
import { HIDDEN_MARK, KIND_CODES } from "../ir/kinds.js";
import { NAN_BITS } from "../ir/primitives.js";
import { FLOAT_OFFSET, INT_LOWEST, INT_ZERO } from "./boxing.js";
import { alignToWord, type Layouts, WORD } from "./layouts.js";
import type { Segment } from "./link.js";
import { Region } from "./region.js";
import { mayMove, type Representation, storageOf } from "./representation.js";

const LARGEST_DESCRIPTOR = layout.DESCRIPTOR_ON_TYPE + 4;
const LARGEST_STATIC = 40;

export const ITEM_SIZES: Readonly<Record<Representation, number>> = {
  none: 0,
  bool: 1,
  ref: 4,
  word: 4,
  int: 8,
  float: 8,
  boxed: 8,
};

function encodeText(text: string): Uint8Array {
  const encoder = new TextEncoder();
  if (!text.startsWith(HIDDEN_MARK)) return encoder.encode(text);
  return Uint8Array.of(layout.HIDDEN_NAME_MARK, ...encoder.encode(text.slice(1)));
}

/** Whether the runtime may give the string an index, which makes it a root. */
function mayBeIndexed(text: string, bytes: Uint8Array): boolean {
  return bytes.length !== text.length && bytes.length > layout.STRING_UNINDEXED_BYTES;
}

function floatBits(value: number): bigint {
  return Number.isNaN(value) ? NAN_BITS : new BigUint64Array(Float64Array.of(value).buffer)[0];
}

/** Whether a field belongs to a static object and has a place of its own. */
export function isVariable({ root }: Field): boolean {
  return root.owner.constant !== undefined && !isLookedUp(root);
}

/** How much each region can take. */
export interface Room {
  readonly descriptors: number;
  readonly variables: number;
  readonly rootBytes: number;
  readonly caches: number;
  readonly plainBytes: number;
}

/** Upper bounds on what the procedures can need. */
export function measure({ core }: TypedProgram, procedures: readonly Procedure[]): Room {
  const things = new Set<Atom | Field | Value>();
  const constants = new Set<Constant>(core.builtinTypes.values());
  const types = new Set<Type>();
  const note = (value: Value): void => {
    if (value.operation.kind === "cache") things.add(value);
    if (value.operation.kind === "new") things.add(value.operation.atom.root);
    if ("field" in value.operation) things.add(value.operation.field.root);
    if (types.has(value.type)) return;
    types.add(value.type);
    for (const atom of value.type) {
      if (atom.constant === undefined) things.add(atom.root);
      else constants.add(atom.constant);
    }
  };
  for (const procedure of procedures) {
    forEachValue(procedure, (value) => [value, ...value.args].forEach(note));
    for (const { operand } of procedure.blocks) if (operand !== undefined) note(operand);
  }
  let [statics, rootBytes] = [0, 0];
  for (const constant of constants) {
    if (typeof constant === "string" && /[^\0-\x7f]/.test(constant))
      rootBytes += layout.STRING_TEXT + 3 * constant.length + WORD;
    if (!isStatic(constant)) continue;
    statics++;
    for (const held of Object.values(constant.slots)) constants.add(held);
  }
  const count = (key: string): number => [...things].filter((thing) => key in thing).length;
  return {
    descriptors: count("family") + statics + Object.keys(KIND_CODES).length,
    variables: count("role"),
    rootBytes: rootBytes + statics * LARGEST_STATIC,
    caches: count("operation"),
    plainBytes: Infinity,
  };
}

export class StaticData {
  readonly programBlock: number;
  protected readonly descriptors: Region;
  protected readonly roots: Region;
  protected readonly caches: Region;
  protected readonly plain: Region;
  private readonly variablesArray: number;
  private variableCount = 0;
  private readonly addresses = new Map<unknown, number>();
  private readonly strings = new Map<string, number>();
  private readonly tableIndices: Map<CoreFunction, number>;

  constructor(
    private readonly program: Pick<TypedProgram, "core" | "types" | "indirect">,
    { descriptors, variables, rootBytes, caches, plainBytes }: Room,
    private readonly layouts: Layouts,
    private readonly stripped: boolean,
  ) {
    const after = (start: number, size: number): Region => new Region(start, alignToWord(start + size));
    this.descriptors = after(layout.PROGRAM_DATA_START, layout.PROGRAM_BLOCK_SIZE + descriptors * LARGEST_DESCRIPTOR);
    this.roots = after(this.descriptors.limit, layout.ARRAY_ITEMS + variables * WORD + rootBytes);
    this.caches = after(this.roots.limit, caches * layout.CACHE_SIZE);
    this.plain = after(this.caches.limit, plainBytes);
    this.programBlock = this.descriptors.reserve(layout.PROGRAM_BLOCK_SIZE, WORD);
    // The array of variables grows downwards from the root objects, so that the collector sees no unused ones.
    this.variablesArray = this.roots.reserve(layout.ARRAY_ITEMS + variables * WORD, WORD) + variables * WORD;
    this.tableIndices = new Map([...program.indirect.keys()].map((code, index) => [code, index]));
  }

  /** Undefined for a function that is never called through the table. */
  protected tableIndex(code: CoreFunction): number | undefined {
    return this.tableIndices.get(code);
  }

  /** Files with the same key have the same text. */
  protected fileKey({ path }: SourceFile): string {
    return path;
  }

  protected once(key: unknown, create: () => number): number {
    let address = this.addresses.get(key);
    if (address === undefined) this.addresses.set(key, (address = create()));
    return address;
  }

  /** The first word of every object of the atom. It differs between families. */
  header(atom: Atom, code = atom.family.code): number {
    const { size, refsEnd, valuesEnd } = this.layouts.of(atom);
    const tableIndex = code === undefined ? undefined : this.tableIndex(code);
    const descriptor = this.once(
      `${tableIndex === undefined ? atom.family.id : `f${tableIndex}`} ${size} ${refsEnd} ${valuesEnd}`,
      () => {
        const callable = code !== undefined && this.program.types.open;
        const address = this.descriptors.reserve(callable ? LARGEST_DESCRIPTOR : layout.DESCRIPTOR_TABLE_INDEX, 4);
        const words = {
          [layout.DESCRIPTOR_SIZE]: size,
          [layout.DESCRIPTOR_REFS_END]: refsEnd,
          [layout.DESCRIPTOR_VALUES_END]: valuesEnd,
        };
        this.descriptors.writeWords(address, words);
        if (callable) {
          this.descriptors.writeWords(address, {
            [layout.DESCRIPTOR_TABLE_INDEX]: tableIndex ?? 0,
            [layout.DESCRIPTOR_EXACT_ARITY]: code.optional > 0 || code.variadic ? -1 : code.required,
            [layout.DESCRIPTOR_ON_TYPE]: Number(code.onType),
          });
        }
        return address;
      },
    );
    return (descriptor << layout.DESCRIPTOR_SHIFT) | KIND_CODES[atom.kind];
  }

  string(text: string, indexable = true): number {
    let address = this.strings.get(text);
    if (address !== undefined) return address;
    const bytes = encodeText(text);
    const region = indexable && mayBeIndexed(text, bytes) ? this.roots : this.plain;
    address = region.reserve(alignToWord(layout.STRING_TEXT + bytes.length), WORD);
    region.writeWords(address, {
      0: layout.KIND_STRING,
      [layout.STRING_OWNER]: address,
      [layout.STRING_START]: layout.STRING_TEXT,
      [layout.STRING_BYTES]: bytes.length,
      [layout.STRING_LENGTH]: bytes.length === text.length ? bytes.length : [...text].length,
    });
    region.writeBytes(address + layout.STRING_TEXT, bytes);
    if (indexable || !mayBeIndexed(text, bytes)) this.strings.set(text, address);
    return address;
  }

  /** The bits that stand for a constant, or undefined if the representation cannot hold it. */
  encode(constant: Constant, representation: Representation): bigint | undefined {
    const holds = (form: Representation): boolean => representation === form || representation === "boxed";
    if (typeof constant === "bigint") {
      if (representation === "int" || representation === "word") return constant;
      const small = BigInt.asUintN(64, constant + INT_ZERO);
      if (representation !== "boxed") return undefined;
      return small >= INT_LOWEST ? small : BigInt(this.wideInt(constant));
    }
    if (typeof constant === "number")
      return holds("float") ? floatBits(constant) + (representation === "boxed" ? FLOAT_OFFSET : 0n) : undefined;
    if (typeof constant === "boolean" && representation === "bool") return BigInt(constant);
    return holds("ref") ? BigInt(this.address(constant)) : undefined;
  }

  address(constant: string | boolean | StaticObject | null): number {
    if (constant === null) return 0;
    if (typeof constant === "boolean") return constant ? layout.TRUE_ADDRESS : layout.FALSE_ADDRESS;
    return typeof constant === "string" ? this.string(constant) : this.object(constant);
  }

  private wideInt(value: bigint): number {
    return this.once(value, () => {
      const address = this.plain.reserve(layout.WIDE_INT_SIZE, WORD);
      this.plain.write(address, 4, BigInt(layout.KIND_INT));
      this.plain.write(address + layout.WIDE_INT_VALUE, WORD, value);
      return address;
    });
  }

  private object(object: StaticObject): number {
    const known = this.addresses.get(object);
    if (known !== undefined) return known;
    const { types } = this.program;
    const atom = types.open ? types.general(object.kind) : types.constant(object)[0];
    const { size, offsets } = this.layouts.of(atom);
    const changes = atom.reflective || (types.open && object.kind === "case");
    const region = changes ? this.roots : this.plain;
    const address = region.reserve(size, WORD);
    this.addresses.set(object, address);
    region.writeWords(address, {
      0: changes || !types.open ? this.header(atom, object.code) : KIND_CODES[object.kind],
    });
    for (const [field, offset] of offsets) {
      const bits = field.name in object.slots ? this.encode(object.slots[field.name], storageOf(field)) : undefined;
      if (bits !== undefined) region.write(address + offset, ITEM_SIZES[storageOf(field)], bits);
    }
    return address;
  }

  /** Where a field of a static object lives. An address there is zero-extended, so the collector sees a boxed value. */
  variable({ root }: Field): number {
    return this.once(root, () => {
      if (!mayMove(root.type, storageOf(root))) return this.plain.reserve(WORD, WORD);
      return this.variablesArray + layout.ARRAY_ITEMS - ++this.variableCount * WORD;
    });
  }

  cache(value: Value): number {
    return this.once(value, () => this.caches.reserve(layout.CACHE_SIZE, WORD));
  }

  site({ file, start, end }: Span): number {
    return this.once(`${this.fileKey(file)} ${start} ${end}`, () => {
      const { line, column, lineText } = locate(file, start);
      const lineKey = `${this.fileKey(file)} line ${line}`;
      const text = this.stripped ? 0 : this.once(lineKey, () => this.string(lineText, false));
      const lineEnd = file.text.indexOf("\n", start);
      const marked = file.text.slice(start, Math.min(end, lineEnd < 0 ? end : lineEnd, start + LONGEST_MARK));
      const words = {
        [layout.SITE_FILE]: this.once(file, () => this.string(file.path, false)),
        [layout.SITE_TEXT]: text,
        [layout.SITE_LINE]: line,
        [layout.SITE_COLUMN]: column,
        [layout.SITE_WIDTH]: Math.max(1, [...marked].length),
      };
      const address = this.plain.reserve(layout.SITE_SIZE, 4);
      this.plain.writeWords(address, words);
      return address;
    });
  }

  /** The items of a list literal, for code to copy. */
  items(bits: readonly bigint[], size: number): number {
    const address = this.plain.reserve(alignToWord(bits.length * size), WORD);
    bits.forEach((item, at) => this.plain.write(address + at * size, size, item));
    return address;
  }

  /** The runtime's table of the types that the values of each kind have. */
  protected builtinTypes(): Segment {
    const { program } = this;
    const builtinTypes = new Region(layout.BUILTIN_TYPES_ADDRESS);
    for (const [kind, type] of program.types.open ? program.core.builtinTypes : []) {
      const address = layout.BUILTIN_TYPES_ADDRESS + 4 * KIND_CODES[kind];
      builtinTypes.reserve(Math.max(0, address + 4 - builtinTypes.end), 1);
      builtinTypes.writeWords(address, { 0: this.object(type) });
    }
    return builtinTypes.segment();
  }

  /** Tells the runtime where the regions lie. */
  protected writeProgramBlock(names: [start: number, count: number], end: number, maximumPages = 0): void {
    const { roots, caches, descriptors } = this;
    const [namesStart, nameCount] = names;
    const rootsStart = this.variablesArray - this.variableCount * WORD;
    roots.writeWords(rootsStart, { 0: layout.KIND_VALUE_ARRAY, [layout.ARRAY_BYTES]: this.variableCount * WORD });
    descriptors.writeWords(this.programBlock, {
      [layout.PROGRAM_ROOTS_START]: rootsStart,
      [layout.PROGRAM_ROOTS_END]: roots.end,
      [layout.PROGRAM_CACHES_START]: caches.start,
      [layout.PROGRAM_CACHES_END]: caches.end,
      [layout.PROGRAM_NAMES_START]: namesStart,
      [layout.PROGRAM_NAMES_END]: namesStart + 4 * nameCount,
      [layout.PROGRAM_DATA_END]: end,
      [layout.PROGRAM_MAXIMUM_PAGES]: maximumPages,
    });
  }

  /** `interning` says that the program makes names at run time, which must then meet the static ones. */
  finish(interning: boolean, maximumPages: number | undefined): { segments: Segment[]; end: number } {
    const { plain, roots, descriptors } = this;
    const builtinTypes = this.builtinTypes();
    const names = interning ? [...this.strings.values()].map(BigInt) : [];
    const namesStart = this.items(names, 4);
    const end = plain.end + layout.SLACK;
    this.writeProgramBlock([namesStart, names.length], end, maximumPages);
    return { segments: [builtinTypes, ...[descriptors, roots, plain].map((region) => region.segment())], end };
  }
}

/** Reports show only a window of a very long line. */
const LONGEST_MARK = 400;
