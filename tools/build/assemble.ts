/** Runs the AssemblyScript compiler over runtime-as/, without optimising, and reads what the source says of itself. */
import { join } from "node:path";
import * as as from "assemblyscript";
import asc from "assemblyscript/asc";
import type { Transform } from "assemblyscript/asc";
import type { Segment } from "../../compiler/codegen/link.js";
import type { RuntimeFunction, RuntimeType } from "../../compiler/runtime-image.js";
import * as layout from "../../runtime-as/layout.js";
import { PACKAGE_ROOT } from "./assets.js";

/** A fault in the runtime's source, as opposed to one in the build. */
export class BuildError extends Error {}

export type Signature = Pick<RuntimeFunction, "parameters" | "result" | "pure">;

export interface Assembly {
  readonly binary: Uint8Array;
  /** The Strings that `literal("...")` stands for. They lie before the binary's own data. */
  readonly literals: readonly Segment[];
  readonly signatures: ReadonlyMap<string, Signature>;
}

const RUNTIME_TYPES: ReadonlyMap<string, RuntimeType> = new Map([
  ["Int", "int"],
  ["Float", "float"],
  ["Bool", "bool"],
  ["Text", "string"],
  ["Bytes", "bytes"],
  ["Value", "value"],
  ["Ref", "ref"],
  ["i32", "i32"],
  ["u32", "i32"],
  ["usize", "i32"],
]);

const FLAGS: readonly string[] = [
  ...["--baseDir", PACKAGE_ROOT, "--outFile", "runtime.wasm", "--runtime", "stub", "--use", "abort="],
  ...["--enable", "simd", "--debug", "--noAssert", "--uncheckedBehavior", "always", "--noColors"],
  // The runtime is only ever built for 32-bit memory, where `usize` and `i32` mix freely.
  ...["--disableWarning", "201"],
];

export async function assemble(dataStart: number): Promise<Assembly> {
  const literals = new Map<string, Segment>();
  let signatures = new Map<string, Signature>();
  let binary: Uint8Array | undefined;
  let dataEnd = dataStart;

  function addressOf(text: string): number {
    let segment = literals.get(text);
    if (segment === undefined) {
      segment = staticString(text, dataEnd);
      literals.set(text, segment);
      dataEnd += Math.ceil(segment.bytes.length / 8) * 8;
    }
    return segment.address;
  }

  const hooks: Pick<Transform, "afterParse" | "afterInitialize"> = {
    afterParse(parser) {
      for (const { statements } of parser.sources.filter((source) => !source.isLibrary)) {
        replaceLiterals(statements, addressOf);
        statements.forEach(applyInlineTag);
      }
    },
    afterInitialize(program) {
      program.options.memoryBase = dataEnd;
      signatures = readSignatures(program);
    },
  };

  const { error, stderr } = await asc.main([join("runtime-as", "index.ts"), ...FLAGS], {
    transforms: [hooks as Transform],
    writeFile(_name, contents) {
      if (typeof contents !== "string") binary = contents;
    },
  });
  if (error !== null || binary === undefined) throw new BuildError(`${stderr.toString()}${error?.message}`);
  return { binary, literals: [...literals.values()], signatures };
}

function staticString(text: string, address: number): Segment {
  const encoded = new TextEncoder().encode(text);
  const bytes = new Uint8Array(layout.STRING_TEXT + encoded.length);
  const view = new DataView(bytes.buffer);
  view.setUint32(0, layout.KIND_STRING, true);
  view.setUint32(layout.STRING_OWNER, address, true);
  view.setUint32(layout.STRING_START, layout.STRING_TEXT, true);
  view.setUint32(layout.STRING_BYTES, encoded.length, true);
  view.setUint32(layout.STRING_LENGTH, [...text].length, true);
  bytes.set(encoded, layout.STRING_TEXT);
  return { address, bytes };
}

/** AssemblyScript has no visitor for its syntax tree, so this follows every property that holds nodes. */
function replaceLiterals(parent: object, addressOf: (text: string) => number): void {
  for (const [key, child] of Object.entries(parent)) {
    if (child instanceof as.CallExpression && (child.expression as as.IdentifierExpression).text === "literal") {
      const [argument] = child.args;
      if (!(argument instanceof as.StringLiteralExpression)) {
        throw new BuildError(`${placeOf(child)}: 'literal' takes a plain string literal`);
      }
      const address = as.Node.createIntegerLiteralExpression(i64_new(addressOf(argument.value), 0), child.range);
      const cast = as.Node.createIdentifierExpression("usize", child.range);
      Reflect.set(parent, key, as.Node.createCallExpression(cast, null, [address], child.range));
    } else if (child instanceof as.Node || Array.isArray(child)) {
      replaceLiterals(child, addressOf);
    }
  }
}

/** Lets `@inline` stand in a doc comment, since TypeScript's tools reject a decorator on a function. */
function applyInlineTag(statement: as.Statement): void {
  if (!(statement instanceof as.FunctionDeclaration) || !commentBefore(statement).includes("@inline")) return;
  const name = as.Node.createIdentifierExpression("inline", statement.range);
  statement.decorators = [...(statement.decorators ?? []), as.Node.createDecorator(name, null, statement.range)];
}

function placeOf(node: as.Node): string {
  const { source, start } = node.range;
  return `${source.normalizedPath}:${source.lineAt(start)}`;
}

function readSignatures(program: as.Program): Map<string, Signature> {
  const signatures = new Map<string, Signature>();
  for (const [name, element] of program.filesByName.get("runtime-as/index")?.exports ?? []) {
    if (!(element instanceof as.FunctionPrototype)) continue;
    const { parameters, returnType } = element.functionTypeNode;
    if (parameters.some((parameter) => parameter.initializer !== null)) {
      throw new BuildError(`${placeOf(element.declaration)}: an exported function cannot have optional parameters`);
    }
    const comment = commentBefore(element.declaration);
    const nothing = comment.includes("@noreturn") ? "never" : "void";
    signatures.set(name, {
      parameters: parameters.map((parameter) => runtimeType(parameter.type)),
      result: returnType.range.toString() === "void" ? nothing : runtimeType(returnType),
      pure: comment.includes("@pure"),
    });
  }
  return signatures;
}

function runtimeType(node: as.TypeNode): RuntimeType {
  const type = RUNTIME_TYPES.get(node.range.toString());
  if (type !== undefined) return type;
  throw new BuildError(`${placeOf(node)}: an exported function may only use ${[...RUNTIME_TYPES.keys()].join(", ")}`);
}

function commentBefore(declaration: as.DeclarationStatement): string {
  const { source, start } = (declaration.decorators?.[0] ?? declaration).range;
  const before = source.text.slice(0, start).trimEnd();
  return before.endsWith("*/") ? before.slice(before.lastIndexOf("/**")) : "";
}
