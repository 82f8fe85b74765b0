/** Generated programs as a fast-check arbitrary. Several share one compilation, whose fixed cost is most of the work. */
import { Arbitrary, type Random, Stream, Value } from "fast-check";
import { generateProgram } from "./generate/program.js";
import { evaluate, type Evaluation, parseModule } from "./reference/evaluate.js";
import { smallerPrograms } from "./shrink.js";

export interface Batch {
  /** The last is the main program. It imports the others, which have only the builtin types in common. */
  readonly programs: readonly string[];
  /** What the whole must do. */
  readonly expected: Evaluation;
}

/** Undefined unless the programs are valid and their outcome is decided. */
export function batchOf(programs: readonly string[]): Batch | undefined {
  const modules = programs.map(parseModule);
  if (!modules.every((body) => body !== undefined)) return undefined;
  const expected = evaluate(modules);
  return expected.ending === "undecided" ? undefined : { programs, expected };
}

/** The files of a batch by name. It starts at `main.aria`. */
export function filesOf({ programs }: Batch): Record<string, string> {
  const parts = programs.slice(0, -1);
  const imports = parts.map((_, at) => `import part${at};\n`).join("");
  const files = Object.fromEntries(parts.map((source, at) => [`part${at}.aria`, source]));
  return { ...files, "main.aria": imports + programs[parts.length] };
}

function* smallerBatches({ programs }: Batch): Generator<readonly string[]> {
  if (programs.length > 1) {
    const half = programs.length >> 1;
    yield* [programs.slice(0, half), programs.slice(half)];
    if (programs.length > 2) yield* programs.map((_, at) => programs.toSpliced(at, 1));
  }
  for (const [at, source] of programs.entries())
    for (const smaller of smallerPrograms(source)) yield programs.with(at, smaller);
}

class Batches extends Arbitrary<Batch> {
  constructor(private readonly size: number) {
    super();
  }

  generate(random: Random): Value<Batch> {
    const programs = Array.from({ length: this.size }, (_, at) => generateProgram(random, at === this.size - 1));
    // One program's extension of a builtin type can, rarely, make a later one stop early or go on for ever.
    for (let from = 0; ; from = (from + 1) % this.size) {
      const batch = batchOf(programs);
      if (batch !== undefined && batch.expected.module === this.size - 1) return new Value(batch, 0);
      programs[from] = generateProgram(random, from === this.size - 1);
    }
  }

  canShrinkWithoutContext(_value: unknown): _value is Batch {
    return false;
  }

  /** The context is the position of the last cut that kept the failure. Those before it are tried again last. */
  shrink(batch: Batch, context: unknown): Stream<Value<Batch>> {
    const candidates = [...smallerBatches(batch)];
    const start = batch.programs.length > 1 ? 0 : (context as number);
    function* valid(): Generator<Value<Batch>> {
      for (let step = 0; step < candidates.length; step++) {
        const at = (start + step) % candidates.length;
        const smaller = batchOf(candidates[at]);
        if (smaller !== undefined) yield new Value(smaller, at);
      }
    }
    return new Stream(valid());
  }
}

/** Batches of `size` programs. With a size of 1, each is a program in one file. */
export function batches(size: number): Arbitrary<Batch> {
  return new Batches(size);
}
