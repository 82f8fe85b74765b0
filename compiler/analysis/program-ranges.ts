/** What is known about Ints across procedures: the lengths of lists, and the ranges of parameters and results. */
import { constantOf, type Field } from "../ir/atoms.js";
import { forEachValue, type Procedure, type Value } from "../ir/graph.js";
import { ANY, hull, type Interval, SIZE } from "./intervals.js";

export function isLength({ role, name }: Field): boolean {
  return role === "slot" && name === "length";
}

export class ProgramRanges {
  readonly parameters = new Map<Value, Interval>();
  readonly results = new Map<Procedure, Interval>();
  private readonly lengths = new Map<Field, Interval>();

  /** `procedures` must be all that can ever run, or none. */
  constructor(procedures: readonly Procedure[] = []) {
    const note = ({ root }: Field, length: Interval): void => {
      this.lengths.set(root, hull(length, this.lengths.get(root) ?? length));
    };
    for (const procedure of procedures) {
      forEachValue(procedure, ({ operation, args }) => {
        if (operation.kind === "store" && isLength(operation.field)) note(operation.field, SIZE);
        const at = operation.kind === "new" ? operation.fields.findIndex(isLength) : -1;
        if (operation.kind !== "new" || at < 0) return;
        const length = constantOf(args[at].type);
        note(operation.fields[at], typeof length === "bigint" ? { low: length, high: length } : SIZE);
      });
    }
  }

  /** Lists that nothing lengthens or shortens keep the lengths of their literals. */
  ofField(field: Field): Interval {
    return isLength(field) ? (this.lengths.get(field.root) ?? SIZE) : ANY;
  }
}
