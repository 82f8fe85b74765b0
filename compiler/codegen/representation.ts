/** How values of each type are held at run time, and which form each operation wants its operands in. */
import { constantOf, type Field, isLookedUp, type Type } from "../ir/atoms.js";
import type { Operation, Procedure, Value } from "../ir/graph.js";
import { PRIMITIVES } from "../ir/primitives.js";
import type { RuntimeType } from "../runtime-image.js";

/**
 * `none` is for a type with at most one value. `ref` is an address, which also covers Bools and absence. `boxed` is
 * the form that holds anything (see `runtime-as/layout.ts`). `word` is an Int cut to 32 bits, for the runtime.
 */
export type Representation = "none" | "int" | "float" | "bool" | "ref" | "boxed" | "word";

export function representationOf(type: Type): Representation {
  if (type.length === 0 || constantOf(type) !== undefined) return "none";
  const { kind } = type[0];
  if (type.length === 1 && (kind === "int" || kind === "float")) return kind;
  if (type.length === 2 && kind === "false" && type[1].kind === "true") return "bool";
  // Numbers sort before every family but absence.
  const lowest = kind === "absent" ? type[1].kind : kind;
  return lowest === "int" || lowest === "float" ? "boxed" : "ref";
}

export function storageOf(field: Field): Representation {
  return isLookedUp(field) ? "boxed" : representationOf(field.root.type);
}

/** Whether a value of the type, held in this form, can be the address of an object that moves. */
export function mayMove(type: Type, representation: Representation): boolean {
  if (representation !== "ref" && representation !== "boxed") return false;
  return type.some(({ constant, kind }) => constant === undefined && kind !== "float");
}

export function ofRuntimeType(type: RuntimeType | "void" | "never"): Representation {
  switch (type) {
    case "int":
    case "float":
    case "bool":
    case "ref":
      return type;
    case "string":
    case "bytes":
      return "ref";
    case "value":
      return "boxed";
    case "i32":
      return "word";
    case "void":
    case "never":
      return "none";
  }
}

export function parameterRepresentations({ parameters }: Procedure): Representation[] {
  return parameters.map(({ type }) => representationOf(type));
}

export function operandRepresentations({ operation, args, type }: Value): readonly Representation[] {
  switch (operation.kind) {
    case "constant":
    case "parameter":
    case "site":
    case "cache":
    case "catch":
      return [];
    case "phi":
    case "refine":
      return args.map(() => representationOf(type));
    case "test":
      return [representationOf(args[0].type)];
    case "primitive":
      return PRIMITIVES[operation.name].parameters.map(ofRuntimeType);
    case "runtime":
      return operation.signature.parameters.map(ofRuntimeType);
    case "new":
      return operation.fields.map(storageOf);
    case "load":
    case "capacity":
      return ["ref"];
    case "store":
      return ["ref", storageOf(operation.field)];
    case "include":
      return ["ref", "ref"];
    case "newItems":
      return args.map(() => storageOf(operation.field));
    case "growItems":
      return ["ref", "word", "int"];
    case "loadItem":
    case "clearItem":
      return ["ref", "word"];
    case "storeItem":
      return ["ref", "word", storageOf(operation.field)];
    case "call":
      return parameterRepresentations(operation.target);
    case "callIndirect":
      return args.map((_, at) => (at === 0 ? "ref" : "boxed"));
    case "raise":
      return ["boxed"];
    case "trace":
      return ["word"];
  }
}

/** The form in which an operation delivers its result, before it is converted to that of the value's type. */
export function resultRepresentation(operation: Operation, type: Type): Representation {
  if (operation.kind === "primitive") return ofRuntimeType(PRIMITIVES[operation.name].result);
  if (operation.kind === "runtime") return ofRuntimeType(operation.signature.result);
  if (operation.kind === "load" || operation.kind === "loadItem") return storageOf(operation.field);
  if (operation.kind === "call") return representationOf(operation.target.result);
  if (operation.kind === "callIndirect" || operation.kind === "catch") return "boxed";
  return operation.kind === "test" ? "bool" : representationOf(type);
}
