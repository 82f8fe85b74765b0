/**
 * Marks the places in the user's code that can fail.
 *
 * The typed graph has a call for each way to fail, but an operation that succeeds may leave no trace in it. So before
 * the analysis, each gets a call of an empty function on the way that it takes when it succeeds. A site that is reached
 * and never passes that marker is certain to fail.
 */
import type { Span } from "../diagnostics/diagnostic.js";
import { ABSENT, call, constant, give, newFunction, sequence, staticFunction, using, variable } from "../ir/build.js";
import { type CoreFunction, isStatic, type Node, type NodeOf } from "../ir/core.js";
import { children, forEachNode } from "../ir/walk.js";
import { Site } from "./findings.js";

function marker(name: string, count: number): CoreFunction {
  const code = newFunction({ name, parameters: Array.from({ length: count }, () => variable("subject")) });
  code.body = give(ABSENT);
  return code;
}

function staticCode(node: Node): CoreFunction | undefined {
  return node.kind === "constant" && isStatic(node.value) ? node.value.code : undefined;
}

/** A copy of the node with other operands. */
function withChildren(node: Node, replace: (child: Node) => Node): Node {
  const operands = new Set<unknown>(children(node));
  const copy = (part: unknown): unknown => (operands.has(part) ? replace(part as Node) : part);
  const copyAll = (parts: object): object =>
    Object.fromEntries(
      Object.entries(parts).map(([key, part]) => [key, Array.isArray(part) ? part.map(copy) : copy(part)]),
    );
  if (operands.size === 0) return node;
  if (node.kind === "make") return { ...node, slots: copyAll(node.slots) } as Node;
  if (node.kind === "invoke") return { ...copyAll(node), method: copyAll(node.method) } as Node;
  return copyAll(node) as Node;
}

export class Sites {
  /** Called when the operation at its site has succeeded. */
  readonly passed = marker("<passed>", 0);
  /** Called with the value that the operation at its site is about to look at. */
  readonly subject = marker("<subject>", 1);
  /** Called at the start of each round of the loop at its site. */
  readonly round = marker("<round>", 0);
  /** The user's functions and top levels. */
  readonly functions = new Set<CoreFunction>();
  /** Those that exist as soon as their module's top level has run. */
  readonly declared = new Set<CoreFunction>();
  /** Each site has a span object of its own, which the graph's values carry as their origin. */
  private readonly bySpan = new Map<Span | undefined, Site>();

  /** `guards` names the library's functions that lowering calls only when a test of its own has failed. */
  constructor(
    entry: CoreFunction,
    private readonly guards: ReadonlySet<string>,
  ) {
    const found = new Set([entry]);
    for (const code of found) {
      let located = !code.library;
      forEachNode(code.body, (node) => {
        located ||= "site" in node && node.site !== undefined;
        const inner = node.kind === "closure" ? node.code : staticCode(node);
        // Top levels count as the library's, and are the only functions there that lead to the user's.
        if (inner !== undefined && (!inner.library || inner.parameters.length === 0)) found.add(inner);
        if (inner?.library === false && node.kind === "constant") this.declared.add(inner);
      });
      if (located) this.functions.add(code);
    }
    for (const code of this.functions) Object.defineProperty(code, "body", { value: this.mark(code.body) });
  }

  get all(): Iterable<Site> {
    return this.bySpan.values();
  }

  at(origin: Span | undefined): Site | undefined {
    return this.bySpan.get(origin);
  }

  isMarker(code: CoreFunction): boolean {
    return code === this.passed || code === this.subject || code === this.round;
  }

  private newSite(kind: Site["kind"], span: Span, node: Node): Site {
    const site = new Site(kind, { ...span }, node);
    this.bySpan.set(site.span, site);
    return site;
  }

  private signal(code: CoreFunction, { span }: Site, ...args: Node[]): Node {
    return call(constant(staticFunction(code)), args, span);
  }

  private after(node: Node, signals: readonly Node[]): Node {
    return signals.length === 0 ? node : using(node, (value) => sequence([...signals, value]));
  }

  /** `found` collects the sites of the guards in the node. */
  private mark(node: Node, found = new Map<Node, Site>()): Node {
    const marked = withChildren(node, (child) => this.mark(child, found));
    const sitesOf = (guards: readonly Node[]): Site[] => guards.flatMap((guard) => found.get(guard) ?? []);
    if (node.kind === "if" && marked.kind === "if") {
      const search = testsAbsence(node) ? guardsAnywhere : guardsOfArm;
      return this.markBranch(marked, sitesOf(search(node.then)), sitesOf(search(node.otherwise)));
    }
    if (node.kind === "readGlobal") {
      return this.after(
        marked,
        sitesOf(guardsAnywhere(node.otherwise)).map((site) => this.signal(this.passed, site)),
      );
    }
    if (!("site" in marked) || marked.site === undefined) return marked;
    if (marked.kind === "loop") {
      return {
        ...marked,
        body: sequence([this.signal(this.round, this.newSite("loop", marked.site, node)), marked.body]),
      };
    }
    if (marked.kind !== "call" && marked.kind !== "invoke" && marked.kind !== "attribute" && marked.kind !== "isa")
      return marked;
    const callee = marked.kind === "call" ? staticCode(marked.callee) : undefined;
    const isGuard = callee?.library === true && this.guards.has(callee.name);
    const site = this.newSite(isGuard ? "guard" : "operation", marked.site, node);
    if (isGuard) found.set(node, site);
    return this.after(this.showingSubject(marked, site), [this.signal(this.passed, site)]);
  }

  private showingSubject(node: NodeOf<"call" | "invoke" | "attribute" | "isa">, site: Site): Node {
    const shown = (value: Node): Node =>
      using(value, (held) => sequence([this.signal(this.subject, site, held), held]));
    if (node.kind === "invoke")
      return { ...node, site: site.span, method: { ...node.method, value: shown(node.method.value) } };
    return { ...node, site: site.span, ...(node.kind === "attribute" && { value: shown(node.value) }) };
  }

  /** A guard in one arm is passed by taking the other. */
  private markBranch(node: NodeOf<"if">, inThen: readonly Site[], inOtherwise: readonly Site[]): Node {
    const passing = (sites: readonly Site[], arm: Node): Node =>
      sequence([...sites.map((site) => this.signal(this.passed, site)), arm]);
    for (const site of [...inThen, ...inOtherwise]) site.test ??= node.test;
    const subject = subjectOf(node.test);
    const shown =
      subject === undefined ? [] : [...inThen, ...inOtherwise].map((site) => this.signal(this.subject, site, subject));
    return sequence([
      ...shown,
      { ...node, then: passing(inOtherwise, node.then), otherwise: passing(inThen, node.otherwise) },
    ]);
  }
}

/** What a test is about, if that can be evaluated once more. */
function subjectOf(test: Node): Node | undefined {
  const inner = test.kind === "sequence" && test.items[0].kind === "write" ? test.items[0].value : test;
  const subject = "value" in inner && inner.kind !== "constant" ? inner.value : undefined;
  return subject?.kind === "read" || subject?.kind === "constant" ? subject : undefined;
}

/** The search for a name goes through one such test for each place where it may be. */
function testsAbsence({ test }: NodeOf<"if">): boolean {
  return test.kind === "is" && test.kinds.length === 1 && test.kinds[0] === "absent";
}

function guardsAnywhere(arm: Node): Node[] {
  const calls: Node[] = [];
  forEachNode(arm, (node) => node.kind === "call" && calls.push(node));
  return calls;
}

/** Lowering nests its own tests directly, whereas a test that the user wrote has statements in its arms. */
function guardsOfArm(arm: Node): Node[] {
  const direct = (node: Node): Node[] => (node.kind === "sequence" ? node.items.flatMap(direct) : [node]);
  return arm.kind === "if" ? [...guardsOfArm(arm.then), ...guardsOfArm(arm.otherwise)] : direct(arm);
}
