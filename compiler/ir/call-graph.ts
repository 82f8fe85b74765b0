import type { Procedure } from "./graph.js";

/** The procedures that this one calls directly, once for each call. */
export function callees({ blocks }: Procedure): Procedure[] {
  const found: Procedure[] = [];
  for (const { body } of blocks)
    for (const { operation } of body) if (operation.kind === "call") found.push(operation.target);
  return found;
}

/** Nodes that all reach one another. */
export interface Component<T> {
  readonly members: T[];
  readonly recursive: boolean;
}

/** Tarjan's algorithm, without recursion. A component comes after all that it reaches. */
export function components<T>(roots: Iterable<T>, successorsOf: (node: T) => readonly T[]): Component<T>[] {
  interface Visit {
    readonly node: T;
    readonly successors: readonly T[];
    readonly number: number;
    lowest: number;
    progress: number;
    finished: boolean;
  }
  const visits = new Map<T, Visit>();
  const open: Visit[] = [];
  const path: Visit[] = [];
  const found: Component<T>[] = [];
  const enter = (node: T): void => {
    const number = visits.size;
    const visit = { node, successors: successorsOf(node), number, lowest: number, progress: 0, finished: false };
    visits.set(node, visit);
    open.push(visit);
    path.push(visit);
  };
  for (const root of roots) {
    if (!visits.has(root)) enter(root);
    for (let visit = path.at(-1); visit !== undefined; visit = path.at(-1)) {
      if (visit.progress < visit.successors.length) {
        const successor = visit.successors[visit.progress++];
        const seen = visits.get(successor);
        if (seen === undefined) enter(successor);
        else if (!seen.finished) visit.lowest = Math.min(visit.lowest, seen.number);
        continue;
      }
      path.pop();
      const caller = path.at(-1);
      if (caller !== undefined) caller.lowest = Math.min(caller.lowest, visit.lowest);
      if (visit.lowest < visit.number) continue;
      const members = open.splice(open.lastIndexOf(visit)).reverse();
      for (const member of members) member.finished = true;
      found.push({
        members: members.map(({ node }) => node),
        recursive: members.length > 1 || visit.successors.includes(visit.node),
      });
    }
  }
  return found;
}
