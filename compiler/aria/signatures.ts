/** Reads the types of the exports from the analysis, converted as `lib/aria/_bridge.aria` converts values. */
import { rootsOf, type TypedProgram } from "../analysis/analysis.js";
import { ensure } from "../analysis/instance.js";
import { type Atom, constantOf, type Type } from "../ir/atoms.js";
import { callees } from "../ir/call-graph.js";
import type { CoreFunction } from "../ir/core.js";
import { HIDDEN_MARK, hiddenName } from "../ir/kinds.js";
import { ITEMS } from "../ir/types.js";
import type { Field, HandleType, ModuleSignature, NamedFunction, Shape, Signature, Union } from "../signatures.js";
import type { Expression, Routine } from "./ast.js";
import { BRIDGE_MODULE, HOST_MODULE, MAP_MODULE } from "./library.js";
import { alternatives } from "./lower/annotations.js";
import type { ModuleContext } from "./lower/context.js";
import type { LoweredProgram } from "./lower/program.js";

const ANY: Union = [{ kind: "any" }];
/** What is nested more deeply than this, without a named type in between, is "any". */
const DEEPEST_SHAPE = 4;

const ANNOTATED: ReadonlyMap<string | undefined, Shape> = new Map<string, Shape>([
  ["Int", { kind: "int" }],
  ["Float", { kind: "float" }],
  ["Bool", { kind: "bool" }],
  ["String", { kind: "string" }],
  ["Unit", { kind: "unit" }],
  ["List", { kind: "list", items: ANY }],
]);

export function describeExports(lowered: LoweredProgram, typed: TypedProgram): ModuleSignature {
  return new Describer(lowered, typed).describe();
}

const isAbsent = ({ kind }: Atom): boolean => kind === "absent";
const slotOf = (atom: Atom, name: string): Type => atom.root.slots.get(name)?.type ?? [];
const attributeOf = ({ root }: Atom, name: string): Type => root.attributes.get(name)?.type ?? [];

function typeOf(atom: Atom): Atom | undefined {
  const holder = atom.kind === "enum" ? slotOf(atom, "case").at(0) : atom.kind === "object" ? atom : undefined;
  return holder && slotOf(holder, "type").at(0)?.root;
}

/** The names that a program can see, each with all that it can hold in any of the atoms. */
function attributesOf(holders: readonly Atom[]): [string, Type][] {
  const names = new Set(holders.flatMap(({ root }) => [...root.attributes.keys()]));
  return [...names]
    .filter((name) => !name.startsWith(HIDDEN_MARK) && !name.startsWith("_op_"))
    .map((name): [string, Type] => [name, holders.flatMap((holder) => attributeOf(holder, name))])
    .filter(([, type]) => !type.every(isAbsent));
}

class Describer {
  /** The results of all specialisations of each function. */
  private readonly results = new Map<CoreFunction, Atom[]>();
  /** The values of each struct or enum type that JavaScript can hold. */
  private readonly instances = new Map<Atom, Atom[]>();
  /** The types that have been referred to, and their positions. */
  private readonly named = new Map<Atom, number>();
  private readonly special: Readonly<Record<"map" | "hostFunction" | "hostError", Atom | undefined>>;

  constructor(
    private readonly lowered: LoweredProgram,
    private readonly typed: TypedProgram,
  ) {
    const procedures = new Set(rootsOf(typed));
    for (const procedure of procedures) {
      ensure(this.results, procedure.code, () => []).push(...procedure.result);
      for (const callee of callees(procedure)) procedures.add(callee);
    }
    for (const atom of this.libraryVariable(BRIDGE_MODULE, "__handles").flatMap((list) => slotOf(list, ITEMS))) {
      const type = typeOf(atom);
      if (type !== undefined) ensure(this.instances, type, () => []).push(atom);
    }
    this.special = {
      map: this.libraryVariable(MAP_MODULE, "Map").at(0),
      hostFunction: this.libraryVariable(BRIDGE_MODULE, "__HostFunction").at(0),
      hostError: this.libraryVariable(HOST_MODULE, "HostError").at(0),
    };
  }

  describe(): ModuleSignature {
    const { main, program } = this.lowered;
    const functions = (program.options.exports ?? []).map(({ name: { text }, routine }): NamedFunction => {
      if (this.typed.types.open) return { name: text, signature: this.signature(routine, ANY) };
      return { name: text, signature: this.signatureOf(this.variable(main, text), 0) };
    });
    const types: HandleType[] = [];
    // Describing one type can name more.
    for (const type of this.named.keys()) types.push(this.handleType(type));
    return { functions, types };
  }

  private variable(module: ModuleContext, name: string): Type {
    const [holder] = this.typed.types.constant(module.holder);
    return attributeOf(holder, module.variable(name).name).filter((atom) => !isAbsent(atom));
  }

  private libraryVariable(path: string, name: string): Type {
    const module = [...this.lowered.program.modules.values()].find(({ loaded }) => loaded?.path === path);
    return module === undefined ? [] : this.variable(module, name);
  }

  private position(type: Atom): number {
    return ensure(this.named, type, () => this.named.size);
  }

  private signatureOf(functions: Type, depth: number): Signature | undefined {
    const code = functions.length === 1 ? functions[0].family.code : undefined;
    if (code === undefined) return undefined;
    const routine = this.lowered.program.routines.get(code);
    const result = this.union(this.results.get(code) ?? [], depth);
    if (routine !== undefined) return this.signature(routine, result);
    // Lowering made it up, as it does an enum's `is_Case`.
    const parameters = code.parameters.map(({ name }) => ({ name, type: ANY, optional: false }));
    return { parameters, variadic: false, result };
  }

  private signature({ parameters, variadic }: Routine, result: Union): Signature {
    const described = parameters.map(({ name, annotation, fallback }) => ({
      name: name.text,
      type: this.annotated(annotation),
      optional: fallback !== undefined,
    }));
    return { parameters: described, variadic, result };
  }

  private annotated(annotation: Expression | undefined): Union {
    if (annotation === undefined) return ANY;
    return alternatives(annotation).map((name): Shape => {
      const builtin = ANNOTATED.get(name);
      if (builtin !== undefined) return builtin;
      const [type, ...others] = [...this.instances.keys()].filter(({ family }) => family.name === name);
      if (type === undefined) return name === "Map" ? { kind: "map", keys: ANY, values: ANY } : { kind: "any" };
      return { kind: "handle", type: others.length === 0 ? this.position(type) : undefined };
    });
  }

  private union(type: Type, depth: number): Union {
    const atoms = [...new Set(type.filter((atom) => !isAbsent(atom)).map(({ root }) => root))];
    const { map, hostFunction } = this.special;
    const isFromHost = [map, hostFunction].every((wanted) => atoms.some((atom) => wanted && typeOf(atom) === wanted));
    return depth > DEEPEST_SHAPE || isFromHost ? ANY : atoms.map((atom) => this.shape(atom, depth + 1));
  }

  private shape(atom: Atom, depth: number): Shape {
    switch (atom.kind) {
      case "int":
      case "wrappedInt":
        return { kind: "int" };
      case "float":
      case "wrappedFloat":
        return { kind: "float" };
      case "false":
      case "true":
      case "wrappedBool":
        return { kind: "bool" };
      case "string":
      case "wrappedString":
        return { kind: "string" };
      case "list":
        return { kind: "list", items: this.union(slotOf(atom, ITEMS), depth) };
      case "function":
        return { kind: "function", signature: this.signatureOf([atom], depth) };
      case "bound": {
        const functions = slotOf(atom, "function");
        return { kind: "function", signature: this.methodSignature(functions, depth) };
      }
      case "enum":
        return this.enumValue(atom, depth);
      case "object":
        return this.object(atom, depth);
      default:
        return { kind: "handle" };
    }
  }

  /** A function that was assigned to a type takes its receiver in its first declared parameter. */
  private methodSignature(functions: Type, depth: number): Signature | undefined {
    const signature = this.signatureOf(functions, depth);
    const code = functions.at(0)?.family.code;
    if (signature === undefined || code === undefined) return undefined;
    const declaresReceiver = signature.parameters.length === code.required + code.optional;
    return declaresReceiver ? { ...signature, parameters: signature.parameters.slice(1) } : signature;
  }

  private enumValue(atom: Atom, depth: number): Shape {
    const type = typeOf(atom) as Atom;
    if (type.constant === this.lowered.program.builtin("Unit")) return { kind: "unit" };
    const name = String(constantOf(slotOf(slotOf(atom, "case")[0], "name")));
    const payload = this.union(slotOf(atom, "payload"), depth);
    return { kind: "case", type: this.position(type), name, payload: payload.length === 0 ? undefined : payload };
  }

  private object(atom: Atom, depth: number): Shape {
    const type = typeOf(atom) as Atom;
    if (type === this.special.hostFunction) return { kind: "function" };
    if (type === this.special.hostError) return { kind: "any" };
    if (type === this.special.map) {
      const tables = attributeOf(atom, hiddenName("__table"));
      const contents = (name: string): Union =>
        this.union(
          tables.flatMap((table) => attributeOf(table, name)).flatMap((list) => slotOf(list, ITEMS)),
          depth,
        );
      return { kind: "map", keys: contents("keys"), values: contents("values") };
    }
    if (atom.root.unnamed.length > 0) return { kind: "handle" };
    // Each Box has a type of its own.
    if (type.family.name === "Box") return { kind: "record", fields: this.fields([atom], depth) };
    return { kind: "handle", type: this.position(type) };
  }

  private fields(objects: readonly Atom[], depth: number): Field[] {
    return attributesOf(objects).map(([name, held]) => {
      const type = this.union(held, depth);
      const writable = type.some(({ kind }) => ["int", "float", "bool", "string", "any"].includes(kind));
      return { name, type, optional: held.some(isAbsent), writable };
    });
  }

  private handleType(type: Atom): HandleType {
    const fields = this.fields(this.instances.get(type) ?? [], 0);
    const holders = new Set([type]);
    for (const { root } of holders) {
      for (const { mixins } of root.inclusions?.values() ?? []) for (const mixin of mixins) holders.add(mixin.root);
    }
    const methods: NamedFunction[] = [];
    for (const [name, held] of attributesOf([...holders])) {
      if (fields.some((field) => field.name === name)) continue;
      const present = held.filter((atom) => !isAbsent(atom));
      // Of the functions that one name has in a type and its mixins, only the one that lookup finds has run.
      const called = present.filter(({ family: { code } }) => code?.onType === false && this.results.has(code));
      if (called.length > 0) methods.push({ name, signature: this.methodSignature(called, 0) });
      else if (present.every(({ kind }) => kind !== "function"))
        fields.push({ name, type: this.union(present, 0), optional: false, writable: false });
    }
    return { name: type.family.name, fields, methods };
  }
}
