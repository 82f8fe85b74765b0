/** Walks a program in the order in which it runs, through its imports, and notes each declaration and use of a name. */
import { MAX_IMPORT_DEPTH } from "../../limits.js";
import { asCall, type Block, type Expression, type Name, type Of } from "../ast.js";
import { LIBRARY_MODULES, runtimeFunction } from "../library.js";
import type { Source, Sources } from "../sources.js";
import { parse } from "../syntax/parser.js";
import { capture, link, type Use } from "./link.js";
import {
  type Binding,
  type ImportedFile,
  type ImportSite,
  isLet,
  type Module,
  type Moment,
  type Reference,
  type Resolution,
  type Routine,
  type Scope,
} from "./model.js";
import { provideTwin } from "./results.js";

/** A file is compiled into each place that may be the first to import it. This bounds the work that can cause. */
export const MAX_IMPORT_COPIES = 200;
/** An imported file's tree hangs in its importer's, so the parser's limits do not bound the height of the whole. */
const MAX_HEIGHT = 1000;

/** Where the walk is. */
interface Place {
  readonly source: Source;
  readonly scope: Scope;
  readonly routine: Routine;
  /** Whether this code may be skipped although its scope goes on. */
  readonly conditional: boolean;
  readonly inLoop: boolean;
  /** The scope of the top-level statement that a `return` here would end. Undefined in a function. */
  readonly topLevel: Scope | undefined;
}

export function resolve(sources: Sources, main: Source): Resolution {
  return new Resolver(sources).resolve(main);
}

function newScope(parent: Scope | undefined, routine: Routine): Scope {
  return { parent, routine, global: parent === undefined, bindings: new Map() };
}

function outermost(source: Source, library: boolean): Place {
  const routine: Routine = { parent: undefined, library, captures: new Set() };
  const scope = newScope(undefined, routine);
  return { source, scope, routine, conditional: false, inLoop: false, topLevel: undefined };
}

export class Resolver {
  private readonly uses: Use[] = [];
  private readonly calls: { readonly callee: Expression; readonly routine: Routine }[] = [];
  private readonly references = new Map<Name, Reference>();
  private readonly bindings = new Map<Name, Binding>();
  private readonly scopes = new Map<Block, Scope>();
  private readonly functions: Of<"function">[] = [];
  private readonly modules = new Map<string, Module[]>();
  private readonly imports = new Map<Expression, ImportSite>();
  private readonly atoms = new Set<string>();
  private readonly files = new Map<Source, ImportedFile>();
  /** The files that are sure to have been started by now. */
  private readonly started: Source[] = [];
  /** The scopes in which a top-level `return` may have skipped the rest of the current statement. */
  private readonly interrupted = new Set<Scope>();
  private root: Scope | undefined;
  private time = 0;
  private height = 0;
  private importDepth = 0;

  /** In a session, the outermost scope goes on through the inputs that `extend` adds. */
  constructor(
    private readonly sources: Sources,
    private readonly inSession = false,
  ) {}

  resolve(source: Source): Resolution {
    const place = outermost(source, false);
    const main = this.sources.parse(source);
    this.root = place.scope;
    this.started.push(source);
    this.topLevel(main, place, false);
    const { references, bindings, scopes, functions, modules, imports, atoms } = this;
    const names = { root: place.scope, references, bindings, scopes };
    const resolution = { main, end: this.time, ...names, functions, modules, imports, atoms };
    this.settle(resolution);
    return resolution;
  }

  /** Adds an input to the resolution. Nothing in it is certain, since it can fail and the session go on. */
  extend(resolution: Resolution, source: Source, body: Block): void {
    const { root } = resolution;
    const place = { source, scope: root, routine: root.routine, conditional: true, inLoop: false, topLevel: undefined };
    this.perhaps(() => this.topLevel(body, place, false));
    this.settle(resolution);
  }

  private settle(resolution: Resolution): void {
    for (const use of this.uses.splice(0)) this.references.set(use.name, link(use));
    for (const { callee, routine } of this.calls.splice(0)) provideTwin(resolution, callee, routine);
  }

  /** Any input can declare any name, so in a session each has one outermost `var` and one `let` from the start. */
  private presume(name: Name): readonly Binding[] {
    const scope = this.root as Scope;
    const common = { name, scope, value: undefined, time: 0, certainty: "any time", presumed: true } as const;
    const uses = { captured: true, tested: true, reassigned: true, reassignedInLoop: false };
    const pair = scope.bindings.get(name.text) ?? [false, true].map((immutable) => ({ ...common, ...uses, immutable }));
    scope.bindings.set(name.text, pair);
    return pair;
  }

  private isCertain({ conditional, scope }: Place): boolean {
    return !conditional && !this.interrupted.has(scope);
  }

  private moment(place: Place): Moment {
    return place.scope === this.root && this.isCertain(place) ? this.time++ : undefined;
  }

  private use(name: Name, action: Use["action"], { scope, routine, inLoop }: Place): void {
    if (this.inSession) this.presume(name);
    this.uses.push({ name, scope, routine, time: this.time++, action, inLoop });
  }

  private declare(name: Name, place: Place, declaration?: Of<"declare">): void {
    const { scope, routine } = place;
    if (this.inSession && scope === this.root) {
      const shared = this.presume(name)[Number(declaration?.keyword === "let")];
      shared.presumed = false;
      this.bindings.set(name, shared);
      return;
    }
    const certainty = routine !== scope.routine ? "any time" : this.isCertain(place) ? "certain" : "conditional";
    const binding: Binding = {
      name,
      scope,
      immutable: declaration?.keyword === "let",
      value: declaration?.value,
      time: this.time++,
      certainty,
      captured: false,
      tested: certainty !== "certain",
      reassigned: false,
      reassignedInLoop: false,
    };
    // Of two parameters or loop variables with one name, the later counts.
    const others = declaration === undefined ? [] : (scope.bindings.get(name.text) ?? []);
    scope.bindings.set(name.text, [...others, binding]);
    this.bindings.set(name, binding);
    capture(binding, routine);
  }

  /** For code that may not run: what it imports cannot be relied on afterwards. */
  private perhaps(walk: () => void): void {
    const { length } = this.started;
    walk();
    this.started.length = length;
  }

  private all(expressions: readonly (Expression | undefined)[], place: Place): void {
    for (const expression of expressions) if (expression !== undefined) this.walk(expression, place);
  }

  /** For expressions that may be skipped although their scope goes on. */
  private conditionally(expressions: readonly (Expression | undefined)[], place: Place): void {
    this.perhaps(() => this.all(expressions, { ...place, conditional: true }));
  }

  /** The statements of a file or module. */
  private topLevel(body: Block, place: Place, used: boolean): void {
    const { scope } = place;
    const alreadyInterrupted = this.interrupted.has(scope);
    body.forEach((statement, at) => {
      const { length } = this.started;
      this.walk(statement, { ...place, topLevel: scope }, used && at === body.length - 1);
      if (this.interrupted.has(scope)) this.started.length = length;
      if (!alreadyInterrupted) this.interrupted.delete(scope);
    });
  }

  private scoped(body: Block | undefined, outer: Place, variables: readonly Name[] = []): void {
    if (body === undefined) return;
    const place = { ...outer, scope: newScope(outer.scope, outer.routine), conditional: false };
    this.scopes.set(body, place.scope);
    for (const name of variables) this.declare(name, place);
    this.perhaps(() => body.forEach((statement, at) => this.walk(statement, place, at === body.length - 1)));
  }

  private walk(expression: Expression, place: Place, used = true): void {
    this.height++;
    this.visit(expression, place, used);
    this.height--;
  }

  private visit(node: Expression, place: Place, used: boolean): void {
    switch (node.kind) {
      case "literal":
      case "nil":
      case "placeholder":
      case "break":
      case "continue":
        return;
      case "atom":
        this.atoms.add(node.name);
        return;
      case "name":
        return this.use(node.name, "read", place);
      case "array":
        return this.all(node.items, place);
      case "dictionary":
        return this.all(node.entries.flat(), place);
      case "declare":
        this.walk(node.value, place);
        this.use(node.name, "declare", place);
        return this.declare(node.name, place, node);
      case "assign":
        this.use(node.name, node.index === undefined ? "assign" : "assign item", place);
        return this.all([node.value, node.index], place);
      case "prefix":
        return this.walk(node.operand, place);
      case "binary":
      case "logical": {
        const operands = node.rest.map(({ operand }) => operand);
        this.walk(node.first, place);
        return node.kind === "binary" ? this.all(operands, place) : this.conditionally(operands, place);
      }
      case "is":
      case "as":
        return this.walk(node.value, place);
      case "call":
      case "pipe":
        return this.call(asCall(node), place);
      case "index":
        return this.all([node.target, node.index], place);
      case "member":
        return this.mention(node.module.text, place);
      case "if":
        this.walk(node.test, place);
        this.scoped(node.then, place);
        return this.scoped(node.otherwise, place);
      case "switch":
        return this.switch(node, place);
      case "for":
        this.all([node.subject], place);
        return this.scoped(node.body, { ...place, inLoop: true }, node.variables);
      case "function":
        return this.function(node, place);
      case "module":
        this.mention(node.name.text, place);
        return this.module(node, place, false);
      case "import":
        return this.import(node, place, used);
      case "return":
        this.all([node.value], place);
        if (place.topLevel !== undefined) this.interrupted.add(place.topLevel);
        return;
    }
  }

  /** A pipe into something that is not a call fails before it evaluates anything. */
  private call(call: Of<"call"> | undefined, place: Place): void {
    if (call === undefined) return;
    const runtime = runtimeFunction(call.callee);
    if (runtime === undefined) {
      this.calls.push({ callee: call.callee, routine: place.routine });
      this.walk(call.callee, place);
    }
    if (runtime?.kind === "member") this.mention(runtime.module, place);
    this.all(call.args, place);
  }

  private switch({ subject, cases, otherwise }: Of<"switch">, place: Place): void {
    this.all([subject], place);
    for (const { values, body } of cases) {
      this.conditionally(values, place);
      this.scoped(body, place);
    }
    this.scoped(otherwise, place);
  }

  private function(node: Of<"function">, outer: Place): void {
    this.functions.push(node);
    const routine: Routine = { parent: outer.routine, library: outer.routine.library, captures: new Set() };
    const place = { ...outer, routine, inLoop: false, topLevel: undefined };
    // A default value runs as part of the function, but in the scope around it.
    for (const { fallback } of node.parameters) this.conditionally([fallback], place);
    const parameters = node.parameters.map(({ name }) => name);
    this.scoped(node.body, place, parameters);
  }

  /** The library's modules are read only when a program names them. */
  private mention(name: string, place: Place): void {
    if (!LIBRARY_MODULES.includes(name) || this.modules.has(name)) return;
    const { body, diagnostics } = parse(this.sources.library(`modules/${name.toLowerCase()}.ari`), { library: true });
    if (diagnostics.length > 0) throw new Error(`the library's module ${name} has an error: ${diagnostics[0].message}`);
    this.module(body[0] as Of<"module">, place, true);
  }

  private module(declaration: Of<"module">, outer: Place, library: boolean): void {
    const { name, body } = declaration;
    const place = outermost(outer.source, library);
    const members = new Map<string, Binding>();
    const inert = isInert(body);
    const module = { declaration, scope: place.scope, members, inert, registered: this.moment(outer) };
    this.modules.set(name.text, [...(this.modules.get(name.text) ?? []), module]);
    const lets = body.filter(isLet);
    this.perhaps(() => {
      if (!inert) return this.topLevel(body, place, false);
      for (const member of lets) this.declare(member.name, place, member);
      for (const { value } of lets) this.walk(value, place);
    });
    for (const member of lets.toReversed()) members.set(member.name.text, this.bindings.get(member.name) as Binding);
  }

  private import(node: Of<"import">, place: Place, used: boolean): void {
    const source = this.sources.imported(node.path, place.source, node.span);
    if (source === undefined) return;
    const file = this.files.get(source) ?? { source, valueUsed: false, copies: 0 };
    this.files.set(source, file);
    // A later input may ask for the value.
    file.valueUsed ||= used || this.inSession;
    if (this.started.includes(source)) {
      this.imports.set(node, { file, first: false, started: undefined, finished: undefined });
      return;
    }
    if (!this.hasRoomFor(file, node)) return;

    // All that can have run before code that runs at most once has been walked before it.
    const inMain = place.routine === this.root?.routine;
    const first = inMain && !place.inLoop && file.copies === 0;
    const inner = { ...place, source, conditional: place.conditional || !first };
    const body = this.sources.parse(source);
    file.copies++;
    const started = this.moment(inner);
    const count = this.started.push(source);
    this.importDepth++;
    this.topLevel(body, inner, true);
    this.importDepth--;
    // A function can be called by the very file that it imports, before that file has reached its own imports.
    if (!inMain) this.started.length = count;
    this.imports.set(node, { file, body, first, started, finished: this.moment(inner) });
  }

  private hasRoomFor({ copies }: ImportedFile, { span }: Of<"import">): boolean {
    const tooDeep = this.importDepth >= MAX_IMPORT_DEPTH || this.height > MAX_HEIGHT;
    if (!tooDeep && copies < MAX_IMPORT_COPIES) return true;
    const message = tooDeep
      ? "imports are nested too deeply here"
      : `more than ${MAX_IMPORT_COPIES} places may be the first to import this file`;
    this.sources.report({ severity: "error", message, span, hint: "import it at the top of the main program" });
    return false;
  }
}

function isInert(body: Block): boolean {
  const isConstant = (value: Expression): boolean =>
    value.kind === "prefix" && value.operand.kind === "literal"
      ? value.operator === "-" && ["bigint", "number"].includes(typeof value.operand.value)
      : ["function", "literal", "nil", "atom"].includes(value.kind);
  const constants = body.filter(isLet).filter(({ value }) => isConstant(value));
  return new Set(constants.map(({ name }) => name.text)).size === body.length;
}
