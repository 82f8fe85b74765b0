/**
 * The static data of a session. Its regions lie where they do in any program, but each is given room once, for all the
 * inputs to come. Memory that is never touched costs nothing.
 */
import * as layout from "../../runtime-as/layout.js";
import type { TypedProgram } from "../analysis/analysis.js";
import { ensure } from "../analysis/instance.js";
import type { SourceFile } from "../diagnostics/diagnostic.js";
import type { Field } from "../ir/atoms.js";
import type { CoreFunction } from "../ir/core.js";
import type { Value } from "../ir/graph.js";
import type { Changes } from "../session/linking.js";
import { type Room, StaticData } from "./data.js";
import { type Layouts, WORD } from "./layouts.js";
import { PAGE_SIZE } from "./link.js";

const MEBIBYTE = 2 ** 20;

/** A header has 24 bits for the address of its descriptor, which limits those. */
const ROOM: Room = {
  descriptors: 500_000,
  variables: 0,
  rootBytes: 32 * MEBIBYTE,
  caches: 1_000_000,
  plainBytes: 128 * MEBIBYTE,
};

const EMPTY_CACHE = new Uint8Array(layout.CACHE_SIZE).fill(1);

export class SessionData extends StaticData {
  /** The function that belongs at each index of the table. */
  readonly table: CoreFunction[] = [];
  private readonly indices = new Map<CoreFunction, number>();
  private readonly files = new Map<SourceFile, string>();
  private readonly variables = new Map<Field, number>();
  private unsent: Changes;

  /** `maxMemory` is what the stack and the heap may take. */
  constructor(
    program: Pick<TypedProgram, "core" | "types">,
    layouts: Layouts,
    private readonly maxMemory: number | undefined,
  ) {
    super({ ...program, indirect: new Map() }, ROOM, layouts, false);
    this.unsent = [this.builtinTypes()];
  }

  get end(): number {
    return this.plain.limit + layout.SLACK;
  }

  override tableIndex(code: CoreFunction): number {
    return ensure(this.indices, code, () => this.table.push(code) - 1);
  }

  /** A file can be read again after it has changed. */
  protected override fileKey(file: SourceFile): string {
    return ensure(this.files, file, () => `file ${this.files.size}`);
  }

  /** Each is an array of one value among the roots. */
  override variable({ root }: Field): number {
    return ensure(this.variables, root, () => {
      const array = this.roots.reserve(layout.ARRAY_ITEMS + WORD, WORD);
      this.roots.writeWords(array, { 0: layout.KIND_VALUE_ARRAY, [layout.ARRAY_BYTES]: WORD });
      return array + layout.ARRAY_ITEMS;
    });
  }

  /** Undefined if no code has touched the variable. */
  findVariable({ root }: Field): number | undefined {
    return this.variables.get(root);
  }

  override cache(value: Value): number {
    const address = super.cache(value);
    this.caches.writeBytes(address, EMPTY_CACHE);
    return address;
  }

  /** All that is new since the last call. What was sent before is the program's to change. */
  takeChanges(): Changes {
    const { descriptors, roots, caches, plain, programBlock, maxMemory, end, unsent } = this;
    // The host makes every name static, so the runtime needs no list of them.
    this.writeProgramBlock([0, 0], end, maxMemory && Math.ceil((end + maxMemory) / PAGE_SIZE));
    const block = descriptors.segment(programBlock, programBlock + layout.PROGRAM_BLOCK_SIZE);
    this.unsent = [];
    return [...unsent, ...[descriptors, roots, caches, plain].map((region) => region.takeNew()), block];
  }
}
