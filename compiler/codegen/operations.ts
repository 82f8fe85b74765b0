/** Emits one operation of the typed IR. */
import binaryen from "binaryen";
import { DESCRIPTOR_TABLE_INDEX, EXCEPTION_ADDRESS } from "../../runtime-as/layout.js";
import { STACK_LEFT_EXPORT, STACK_TOP_EXPORT } from "../host-interface.js";
import { constantOf } from "../ir/atoms.js";
import type { Value } from "../ir/graph.js";
import { printType } from "../ir/print.js";
import { convert } from "./boxing.js";
import { type Emitter, type Expression, FAILING, LAST_SITE, TABLE, wasmType } from "./emitter.js";
import { bankFor } from "./places.js";
import { isView } from "./liveness.js";
import * as objects from "./objects.js";
import { descriptorField, emitPrimitive } from "./primitives.js";
import {
  operandRepresentations,
  type Representation,
  representationOf,
  resultRepresentation,
} from "./representation.js";
import { emitStrictTest, emitTest } from "./type-tests.js";

/** An estimate of the stack that a host takes between being called and calling back. */
const HOST_FRAMES = 2048;

function operands(emitter: Emitter, value: Value): Expression[] {
  return operandRepresentations(value).flatMap((wanted, at) =>
    wanted === "none" ? [] : [emitter.get(value.args[at], wanted)],
  );
}

/** Exports that the host calls meanwhile go on from this call's stack. */
function callHost(emitter: Emitter, value: Value, name: string, stackTop: Expression): Expression {
  const { global, i32 } = emitter.module;
  const result = emitter.scratch(bankFor(resultRepresentation(value.operation, value.type)));
  const saved = [STACK_TOP_EXPORT, STACK_LEFT_EXPORT].map((global) => ({ global, scratch: emitter.scratch("i32") }));
  return emitter.sequence([
    ...saved.map((one) => one.scratch.set(global.get(one.global, binaryen.i32))),
    global.set(STACK_TOP_EXPORT, stackTop),
    global.set(STACK_LEFT_EXPORT, i32.sub(emitter.depth, i32.const(HOST_FRAMES))),
    result.set(emitter.callRuntime(name, ...operands(emitter, value))),
    ...saved.map((one) => global.set(one.global, one.scratch.get())),
    result.get(),
  ]);
}

/** Gives the result of an operation, if it has one, in the form that `resultRepresentation` names. */
export function emitExpression(emitter: Emitter, value: Value, stackTop?: Expression): Expression {
  const { module, unit } = emitter;
  const { operation, args } = value;
  const stack = stackTop === undefined ? [] : [stackTop];
  switch (operation.kind) {
    case "constant":
    case "parameter":
    case "site":
    case "cache":
    case "phi":
      throw new Error(`a ${operation.kind} stands among the operations of a block`);
    case "refine":
      return emitter.get(args[0], representationOf(value.type));
    case "test":
      return emitTest(emitter, args[0], operation.accepted);
    case "primitive": {
      if (operation.name === "collect") return emitter.callRuntime("collectFully", ...stack);
      const readers = operandRepresentations(value).map((wanted, at) => () => emitter.get(args[at], wanted));
      return emitPrimitive(emitter, operation.name, readers, constantOf(args.at(-1)?.type ?? []) !== undefined);
    }
    case "runtime":
      if (stackTop !== undefined) return callHost(emitter, value, operation.name, stackTop);
      return emitter.callRuntime(operation.name, ...operands(emitter, value));
    case "new":
      return objects.emitNew(emitter, operation.atom, operation.fields, args);
    case "load":
      return objects.emitLoad(emitter, operation.field, args);
    case "store":
      return objects.emitStore(emitter, operation.field, args);
    case "include":
      return emitter.callRuntime("include", ...operands(emitter, value));
    case "newItems":
      return objects.emitNewItems(emitter, operation.field, args);
    case "growItems":
      return objects.emitGrowItems(emitter, operation.field, args);
    case "capacity":
      return objects.emitCapacity(emitter, operation.field, args[0]);
    case "loadItem":
      return objects.emitLoadItem(emitter, operation.field, args);
    case "storeItem":
      return objects.emitStoreItem(emitter, operation.field, args);
    case "clearItem":
      return objects.emitClearItem(emitter, operation.field, args);
    case "call": {
      const { target } = operation;
      const depth = unit.effects.of(target).descends ? [emitter.depth] : [];
      const result = wasmType(representationOf(target.result));
      return module.call(unit.names.get(target) as string, [...depth, ...stack, ...operands(emitter, value)], result);
    }
    case "callIndirect": {
      const index = descriptorField(emitter, emitter.get(args[0], "ref"), DESCRIPTOR_TABLE_INDEX);
      const parameters = binaryen.createType([
        binaryen.i32,
        binaryen.i32,
        ...operandRepresentations(value).map(wasmType),
      ]);
      return module.call_indirect(
        TABLE,
        index,
        [emitter.depth, ...stack, ...operands(emitter, value)],
        parameters,
        binaryen.i64,
      );
    }
    case "raise":
      return emitter.sequence([
        module.i64.store(EXCEPTION_ADDRESS, 0, emitter.word(0), emitter.get(args[0], "boxed")),
        module.global.set(FAILING, emitter.word(1)),
        ...(operation.fresh ? [emitter.callRuntime("resetTrace")] : []),
      ]);
    case "catch":
      return emitter.sequence([
        module.global.set(FAILING, emitter.word(0)),
        module.i64.load(EXCEPTION_ADDRESS, 0, emitter.word(0)),
      ]);
    case "trace":
      return emitter.callRuntime("addTrace", ...operands(emitter, value));
  }
}

/** Ends the program if a value that the analysis gave a type is not of it. */
function verified(emitter: Emitter, value: Value, result: Expression, form: Representation): Expression {
  const { module } = emitter;
  // The storage of a list counts as bytes whatever kind of array it is.
  if (value.type.length === 1 && value.type[0].kind === "bytes") return result;
  const boxed = emitter.scratch("i64");
  const message = `internal error: a value in ${emitter.procedure.code.name} is not of its inferred type ${printType(value.type)}`;
  const report = emitter.callRuntime(
    "report",
    emitter.word(emitter.unit.data.string(message, false)),
    emitter.constant("", "ref"),
  );
  let wrong = module.i32.eqz(emitStrictTest(emitter, boxed.get, value.type));
  // A call that fails gives no value.
  if (value.operation.kind === "call")
    wrong = module.i32.and(wrong, module.i32.eqz(module.global.get(FAILING, binaryen.i32)));
  return emitter.sequence([
    boxed.set(convert(emitter, result, form, "boxed")),
    module.if(wrong, report),
    convert(emitter, boxed.get(), "boxed", form),
  ]);
}

export function emitOperation(emitter: Emitter, value: Value, code: Expression[]): void {
  const { operation, args, type } = value;
  const { unit } = emitter;
  emitter.releaseScratch();
  if (unit.verify && operation.kind === "refine" && ["ref", "boxed"].includes(representationOf(args[0].type))) {
    code.push(emitter.module.drop(verified(emitter, value, emitter.get(args[0], "boxed"), "boxed")));
  }
  if (isView(value)) return;
  const target = operation.kind === "call" ? operation.target : undefined;
  const entersLibrary =
    target === undefined ? operation.kind === "callIndirect" : target.code.library && unit.effects.of(target).descends;
  if (value.origin !== undefined && entersLibrary) {
    code.push(emitter.module.global.set(LAST_SITE, emitter.word(unit.data.site(value.origin))));
  }
  const around = unit.effects.collectsAt(value) ? emitter.aroundCollection(value) : undefined;
  const form = resultRepresentation(operation, type);
  let result = emitExpression(emitter, value, around?.top);
  if (unit.verify && (form === "ref" || form === "boxed") && type.length > 0 && operation.kind !== "callIndirect") {
    result = verified(emitter, value, result, form);
  }
  for (const spill of around?.before ?? []) code.push(spill);
  if (form === "none") {
    code.push(result);
    // A callee whose result is always the same returns nothing.
    const constant = operation.kind === "call" ? constantOf(operation.target.result) : undefined;
    if (constant !== undefined && emitter.places.places.has(value))
      code.push(emitter.set(value, emitter.constant(constant, representationOf(type))));
  } else {
    code.push(
      emitter.set(
        value,
        emitter.places.places.has(value) ? convert(emitter, result, form, representationOf(type)) : result,
      ),
    );
  }
  for (const reload of around?.after ?? []) code.push(reload);
}
