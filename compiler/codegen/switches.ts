/** Finds runs of branches that compare one value with constants or families, which a jump table can replace. */
import { constantOf } from "../ir/atoms.js";
import type { Block, Value } from "../ir/graph.js";
import { DESCRIPTOR_SHIFT } from "../../runtime-as/layout.js";
import type { Emitter, Expression } from "./emitter.js";
import { homeOf, isView } from "./liveness.js";
import { representationOf } from "./representation.js";

/** Comparisons are predicted better than an indirect jump: they win by a third with 7 cases, and tie with 13. */
const FEWEST_CASES = 12;
const MOST_ENTRIES_PER_CASE = 24;
/** Descriptors are aligned to 4 bytes. */
const HEADER_SHIFT = DESCRIPTOR_SHIFT + 2;

export interface Switch {
  /** Where each value of the index goes. */
  readonly table: readonly Block[];
  readonly otherwise: Block;
  index(): Expression;
}

interface Case {
  readonly subject: Value;
  readonly byFamily: boolean;
  keys(): bigint[];
}

function caseOf({ unit }: Emitter, { exit, operand, body }: Block): Case | undefined {
  if (exit !== "branch" || operand === undefined || operand !== body.at(-1) || operand.mark !== 1) return undefined;
  const { operation, args } = operand;
  const [subject] = args;
  if (operation.kind === "primitive" && operation.name === "intEqual") {
    const key = constantOf(args[1].type);
    return typeof key === "bigint" && representationOf(subject.type) === "int"
      ? { subject, byFamily: false, keys: () => [key] }
      : undefined;
  }
  if (operation.kind !== "test" || unit.open || representationOf(subject.type) !== "ref") return undefined;
  if (operation.accepted.some(({ family }) => family.general !== undefined)) return undefined;
  return {
    subject,
    byFamily: true,
    keys: () => operation.accepted.map((atom) => BigInt(unit.data.header(atom) >>> HEADER_SHIFT)),
  };
}

/** Gives the run that starts at a block, and its table if one pays. `isPlain` says that a block can be part of the run. */
export function findSwitch(
  emitter: Emitter,
  first: Block,
  isPlain: (block: Block) => boolean,
): { run: Block[]; found?: Switch } {
  const head = caseOf(emitter, first);
  if (head === undefined) return { run: [] };
  const run = [{ block: first, test: head }];
  for (
    let block = first.successors[1];
    isPlain(block) && block.body.slice(0, -1).every(isView);
    block = block.successors[1]
  ) {
    const test = caseOf(emitter, block);
    if (test?.byFamily !== head.byFamily || homeOf(test.subject) !== homeOf(head.subject)) break;
    run.push({ block, test });
  }
  const blocks = run.map(({ block }) => block);
  if (run.length < FEWEST_CASES) return { run: blocks };
  const cases = run.flatMap(({ block, test }) => test.keys().map((key) => ({ key, target: block.successors[0] })));
  const lowest = cases.reduce((low, { key }) => (key < low ? key : low), cases[0].key);
  const span = cases.reduce((most, { key }) => (key - lowest >= most ? key - lowest + 1n : most), 0n);
  if (span > cases.length * MOST_ENTRIES_PER_CASE) return { run: blocks };

  const otherwise = run[run.length - 1].block.successors[1];
  const table = new Array<Block>(Number(span)).fill(otherwise);
  for (const { key, target } of cases.toReversed()) table[Number(key - lowest)] = target;
  const { module } = emitter;
  const { i32, i64 } = module;
  const index = (): Expression => {
    if (head.byFamily)
      return i32.sub(
        i32.shr_u(i32.load(0, 0, emitter.get(head.subject, "ref")), i32.const(HEADER_SHIFT)),
        emitter.word(Number(lowest)),
      );
    const offset = (): Expression => i64.sub(emitter.get(head.subject, "int"), emitter.long(lowest));
    return module.select(i64.lt_u(offset(), emitter.long(span)), i32.wrap(offset()), i32.const(-1));
  };
  return { run: blocks, found: { table, otherwise, index } };
}
