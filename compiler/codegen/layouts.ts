/**
 * Where the fields of each atom lie.
 *
 *     | header | shape, values, mixins (if reflective) | addresses | boxed values | Ints and Floats | Bools |
 *
 * In the closed mode, only the fields that some code reads get room, and those of a static object live apart from it.
 */
import { HOLDER_LINK, HOLDER_SHAPE } from "../../runtime-as/layout.js";
import type { Atom, Field } from "../ir/atoms.js";
import { INCLUDING_KINDS } from "../ir/kinds.js";
import { type Representation, storageOf } from "./representation.js";

export interface Layout {
  readonly size: number;
  readonly refsEnd: number;
  readonly valuesEnd: number;
  readonly offsets: ReadonlyMap<Field, number>;
}

export const WORD = 8;
const ADDRESS = 4;

export function alignToWord(size: number): number {
  return Math.ceil(size / WORD) * WORD;
}

export class Layouts {
  private readonly known = new Map<Atom, Layout>();

  /** `loaded` is undefined when every slot needs room. */
  constructor(private readonly loaded: ReadonlySet<Field> | undefined) {}

  of({ root }: Atom): Layout {
    let layout = this.known.get(root);
    if (layout === undefined) this.known.set(root, (layout = this.arrange(root)));
    return layout;
  }

  offset({ root }: Field): number | undefined {
    return this.of(root.owner).offsets.get(root);
  }

  private arrange(atom: Atom): Layout {
    const own =
      atom.constant !== undefined ? [] : [...atom.slots.values(), ...(atom.reflective ? [] : atom.attributes.values())];
    // Sorting by name gives the atoms of a family the same layout where it can, so that their code can be shared.
    if (this.loaded !== undefined) own.sort((a, b) => (a.name < b.name ? -1 : 1));
    const fields = own.filter((field) => field.role !== "items" && this.loaded?.has(field) !== false);
    const offsets = new Map<Field, number>();
    let end = HOLDER_SHAPE;
    if (atom.reflective) end = HOLDER_LINK + (INCLUDING_KINDS.includes(atom.kind) ? ADDRESS : 0);
    const place = (size: number, ...wanted: Representation[]): number => {
      for (const field of fields.filter((candidate) => wanted.includes(storageOf(candidate)))) {
        offsets.set(field, end);
        end += size;
      }
      return end;
    };
    const refsEnd = place(ADDRESS, "ref");
    end = alignToWord(end);
    const valuesEnd = place(WORD, "boxed");
    place(WORD, "int", "float");
    return { size: alignToWord(place(ADDRESS, "bool")), refsEnd, valuesEnd, offsets };
  }
}
