/** What the parts of the generator share: random choices, and what is in scope. */
import type { Random } from "fast-check";

/**
 * What a value is meant to be. It is only a hint that makes most operations succeed: the generator breaks it now and
 * then, and the reference evaluator decides what happens.
 */
export type Sort = Scalar | "object" | "enum" | "function" | "any" | `list of ${Element}` | `maybe ${Element}`;
type Scalar = "int" | "float" | "number" | "bool" | "string";
type Element = Scalar | "object" | "function" | "any";

export interface Variable {
  readonly name: string;
  readonly sort: Sort;
  /** A loop's counter, which is seldom assigned. */
  readonly counts?: boolean;
}

export interface Signature {
  readonly name: string;
  readonly parameters: readonly Sort[];
  readonly result: Sort;
}

/** Where code is being generated. `variables` grows as a block declares them. */
export interface Place {
  readonly variables: Variable[];
  /** What the enclosing function returns. Missing at top level. */
  readonly result?: Sort;
  readonly inLoop: boolean;
  /** Only functions and methods of a lower rank are called, so that most calls end. */
  readonly rank: number;
  /** How much deeper statements may nest. */
  readonly room: number;
}

/** Ways to make something, by name: the usual weight, which may be 0, and the way itself. */
export type Options<Made> = Readonly<Record<string, readonly [number, () => Made]>>;

/** Each program leaves some options out and dwells on others, which reaches further than an even mixture does. */
const EMPHASES = [0.02, 0.3, 1, 1, 1, 5];
const ELEMENTS: readonly Element[] = ["int", "int", "float", "number", "string", "bool", "object", "function", "any"];

export class Context {
  readonly globals: Variable[] = [];
  /** The fields of every struct. */
  readonly fields: Variable[] = [];
  /** Methods, then functions. The position is the rank. */
  readonly routines: Signature[] = [];
  /** The types that have `new`, the fields and the methods. */
  readonly structs: string[] = [];
  /** The fixed declarations that the code so far needs. */
  readonly helpers = new Set<string>();
  private readonly emphases = new Map<string, number>();
  private names = 0;

  constructor(private readonly random: Random) {}

  between(low: number, high: number): number {
    return this.random.nextInt(low, high);
  }

  chance(probability: number): boolean {
    return this.random.nextInt(0, 9999) < probability * 10000;
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.between(0, items.length - 1)];
  }

  some<Item>(fewest: number, most: number, make: (index: number) => Item): Item[] {
    return Array.from({ length: this.between(fewest, most) }, (_, index) => make(index));
  }

  emphasis(name: string): number {
    if (!this.emphases.has(name)) this.emphases.set(name, this.pick(EMPHASES));
    return this.emphases.get(name) as number;
  }

  choose<Made>(options: Options<Made>): Made {
    const weighted = Object.entries(options).map(([name, [weight, make]]) => ({
      weight: weight * this.emphasis(name),
      make,
    }));
    let left = (this.between(1, 1e6) / (1e6 + 1)) * weighted.reduce((sum, { weight }) => sum + weight, 0);
    return (weighted.find(({ weight }) => (left -= weight) <= 0) ?? weighted[0]).make();
  }

  fresh(prefix: string): string {
    return `${prefix}${this.names++}`;
  }

  helper(name: string): string {
    this.helpers.add(name);
    return name;
  }

  sort(): Sort {
    return this.choose<Sort>({
      ints: [8, () => "int"],
      floats: [2, () => "float"],
      numbers: [1, () => "number"],
      bools: [1, () => "bool"],
      strings: [2, () => "string"],
      objects: [3, () => "object"],
      enums: [1, () => "enum"],
      functions: [1, () => "function"],
      anything: [3, () => "any"],
      lists: [4, () => `list of ${this.pick(ELEMENTS)}`],
      maybes: [1, () => `maybe ${this.pick(ELEMENTS)}`],
    });
  }
}

export function fits(sort: Sort, wanted: Sort): boolean {
  return sort === wanted || wanted === "any" || (wanted === "number" && (sort === "int" || sort === "float"));
}

/** The sort of a list's items or a Maybe's payload. */
export function elementOf(sort: Sort): Sort {
  return sort.slice(sort.lastIndexOf(" ") + 1) as Sort;
}

export function containerOf(container: "list of" | "maybe", sort: Sort): Sort | undefined {
  return ELEMENTS.includes(sort as Element) ? `${container} ${sort as Element}` : undefined;
}

export function isMethod({ name }: Signature): boolean {
  return name.startsWith("m");
}

export function within(place: Place, ...variables: Variable[]): Place {
  return { ...place, variables: [...place.variables, ...variables], room: place.room - 1 };
}
