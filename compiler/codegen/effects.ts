/**
 * What each procedure needs from its callers, and where the collector may run.
 *
 * Allocation never collects. A safepoint stands wherever allocation could otherwise go on without bound: at the head of
 * a loop that allocates, and at the entry of a recursive or exported procedure that does. All other code keeps no roots at all.
 */
import type { TypedProgram } from "../analysis/analysis.js";
import { isLookedUp } from "../ir/atoms.js";
import { callees, components } from "../ir/call-graph.js";
import { Loops } from "../ir/flow.js";
import { type Block, callsUnknownCode, type Procedure, type Value } from "../ir/graph.js";
import { operandRepresentations, representationOf } from "./representation.js";

export interface Effects {
  /** Whether it can be active several times at once. It then checks the stack. */
  readonly recursive: boolean;
  readonly component: readonly Procedure[];
  allocates: boolean;
  /** Whether a collection can happen during a call. It then takes the top of the shadow stack as a parameter. */
  collects: boolean;
  /** Whether it can reach a recursion. It then takes the remaining stack as a parameter. */
  descends: boolean;
  readonly safepoints: Set<Block>;
}

/** Stands in the call graph for a call through the table or the host. */
const TABLE = "table";
type Vertex = Procedure | typeof TABLE;

function callsIndirectly({ blocks }: Procedure): boolean {
  return blocks.some(({ body }) => body.some(({ operation }) => callsUnknownCode(operation)));
}

export class ProgramEffects {
  private readonly effects = new Map<Procedure, Effects>();

  private readonly exported: ReadonlySet<Procedure>;

  /** A session starts without a program, and adds its procedures as they come. */
  constructor(program?: TypedProgram) {
    this.exported = new Set(program?.exports.values());
    if (program === undefined) return;
    const table = [...program.indirect.values(), ...this.exported];
    this.add([program.entry, ...table], table);
  }

  /** Covers all that the roots reach. `table` has the procedures that unknown code can call. */
  add(roots: readonly Procedure[], table: readonly Procedure[]): void {
    // A procedure that was covered earlier matters only in that it may lead on to the table.
    const follow = (callee: Procedure): Vertex[] =>
      !this.effects.has(callee) ? [callee] : this.of(callee).descends ? [TABLE] : [];
    const successors = (node: Vertex): readonly Vertex[] =>
      node === TABLE ? table : [...callees(node).flatMap(follow), ...(callsIndirectly(node) ? ([TABLE] as const) : [])];
    for (const { members, recursive } of components<Vertex>(roots, successors)) {
      this.addComponent(
        members.filter((member) => member !== TABLE),
        recursive,
      );
    }
  }

  of(procedure: Procedure): Effects {
    return this.effects.get(procedure) as Effects;
  }

  private addComponent(members: readonly Procedure[], recursive: boolean): void {
    for (const member of members) {
      this.effects.set(member, {
        recursive,
        component: members,
        allocates: false,
        collects: false,
        descends: false,
        safepoints: new Set(),
      });
    }
    const any = (test: (value: Value) => boolean): boolean =>
      members.some(({ blocks }) => blocks.some(({ body }) => body.some(test)));
    const allocates = members.some((member) => member.blocks.some((block) => this.allocatesIn(block, member)));
    const descends =
      recursive ||
      any(
        ({ operation }) =>
          callsUnknownCode(operation) || (operation.kind === "call" && this.of(operation.target).descends),
      );
    for (const member of members) this.of(member).allocates = allocates;
    for (const member of allocates ? members : []) {
      const { safepoints } = this.of(member);
      if (recursive || this.exported.has(member)) safepoints.add(member.entry);
      for (const { header, blocks } of new Loops(member).all) {
        if (blocks.some((block) => this.allocatesIn(block, member))) safepoints.add(header);
      }
    }
    const collects =
      members.some((member) => this.of(member).safepoints.size > 0) || any((value) => this.collectsAt(value));
    for (const member of members) {
      Object.assign(this.of(member), { collects: collects || member.indirect, descends: descends || member.indirect });
    }
  }

  shareRecursion(first: Procedure, second: Procedure): boolean {
    return this.of(first).recursive && this.of(first).component === this.of(second).component;
  }

  collectsAt({ operation }: Value): boolean {
    if (operation.kind === "call") return this.of(operation.target).collects;
    return callsUnknownCode(operation) || (operation.kind === "primitive" && operation.name === "collect");
  }

  private allocatesIn({ phis, body, exit, operand }: Block, { result }: Procedure): boolean {
    const boxesResult =
      exit === "return" && representationOf(operand?.type ?? []) === "int" && representationOf(result) === "boxed";
    return boxesResult || phis.some(boxesInt) || body.some((value) => this.allocatesAt(value) || boxesInt(value));
  }

  private allocatesAt({ operation, args }: Value): boolean {
    if (operation.kind === "call") return this.of(operation.target).allocates;
    if (operation.kind === "runtime") return operation.signature.allocates || operation.reenters;
    if (operation.kind === "newItems") return args.length > 0;
    if (operation.kind === "store") return isLookedUp(operation.field);
    // A list doubles when it grows, so the garbage from that is never more than the list itself.
    return ["new", "include", "callIndirect"].includes(operation.kind);
  }
}

/** Boxing an Int allocates if it is wide. */
function boxesInt(value: Value): boolean {
  const { operation, args, type } = value;
  if (
    operation.kind === "call" &&
    representationOf(operation.target.result) === "int" &&
    representationOf(type) === "boxed"
  )
    return true;
  return operandRepresentations(value).some(
    (wanted, at) => wanted === "boxed" && representationOf(args[at].type) === "int",
  );
}
