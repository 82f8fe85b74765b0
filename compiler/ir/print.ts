/** The typed IR as text, for `--emit ir`. */
import type { Atom, Field, Type } from "./atoms.js";
import { isStatic } from "./core.js";
import { forEachValue, type Operation, type Procedure, type Value } from "./graph.js";
import { HIDDEN_MARK, KINDS } from "./kinds.js";

const LONGEST_TYPE = 6;

function visible(name: string): string {
  return name.replaceAll(HIDDEN_MARK, "");
}

function printAtom(atom: Atom): string {
  const { constant, family } = atom;
  if (constant === undefined) return family.general === undefined ? `${family.name}#${atom.root.id}` : family.name;
  if (isStatic(constant)) return `@${constant.name}`;
  if (typeof constant === "string") return JSON.stringify(visible(constant));
  if (typeof constant === "number") return `${constant}f`;
  return constant === null ? "absent" : String(constant);
}

export function printType(type: Type): string {
  if (type.length === 0) return "never";
  if (type.length === KINDS.length && type.every(({ family }) => family.general !== undefined)) return "any";
  const shown = type.slice(0, LONGEST_TYPE).map(printAtom).join("|").replace("false|true", "bool");
  return type.length > LONGEST_TYPE ? `${shown}|${type.length - LONGEST_TYPE} more` : shown;
}

const printField = ({ name }: Field): string => `.${visible(name)}`;
const procedureName = ({ code, id }: Procedure): string => `${code.name}#${id}`;

function printOperation(operation: Operation): string {
  switch (operation.kind) {
    case "primitive":
      return operation.name;
    case "runtime":
      return `runtime ${operation.name}`;
    case "test":
      return `test [${printType(operation.accepted)}]`;
    case "new":
      return `new {${operation.fields.map(printField).join(" ")}}`;
    case "load":
    case "store":
      return `${operation.kind} ${printField(operation.field)}`;
    case "call":
      return `call ${procedureName(operation.target)}`;
    case "raise":
      return operation.fresh ? "raise" : "reraise";
    case "constant":
    case "parameter":
    case "site":
    case "cache":
    case "phi":
    case "refine":
    case "include":
    case "newItems":
    case "growItems":
    case "capacity":
    case "loadItem":
    case "storeItem":
    case "clearItem":
    case "callIndirect":
    case "catch":
    case "trace":
      return operation.kind;
  }
}

export function printProcedure(procedure: Procedure): string {
  const names = new Map<Value, string>(procedure.parameters.map((parameter, at) => [parameter, `p${at}`]));
  forEachValue(procedure, (value) => names.set(value, `v${names.size}`));
  const name = (value: Value): string =>
    names.get(value) ?? (value.operation.kind === "constant" ? printType(value.type) : value.operation.kind);
  const parameters = procedure.parameters.map((parameter) => `${name(parameter)}: ${printType(parameter.type)}`);
  const lines = [`func ${procedureName(procedure)}(${parameters.join(", ")}): ${printType(procedure.result)}`];
  for (const { index, predecessors, phis, body, exit, operand, successors } of procedure.blocks) {
    const from = predecessors.length > 1 ? ` from ${predecessors.map((block) => `b${block.index}`).join(" ")}` : "";
    lines.push(`  b${index}${from}:`);
    for (const value of [...phis, ...body]) {
      const text = `${printOperation(value.operation)} ${value.args.map(name).join(", ")}`.trimEnd();
      const type = printType(value.type);
      lines.push(type === "absent" ? `    ${text}` : `    ${name(value)}: ${type} = ${text}`);
    }
    lines.push(
      `    ${[exit, ...(operand === undefined ? [] : [name(operand)]), ...successors.map((block) => `b${block.index}`)].join(" ")}`,
    );
  }
  return lines.join("\n");
}
