/** Settles each use of a name, once all declarations are known. `model.ts` has the rule. */
import type { Name } from "../ast.js";
import { type Binding, mayHoldString, type Reference, type Routine, type Scope } from "./model.js";

export interface Use {
  readonly name: Name;
  readonly scope: Scope;
  /** Not the scope's own for a use in a default value. */
  readonly routine: Routine;
  readonly time: number;
  readonly action: "read" | "assign" | "assign item" | "declare";
  readonly inLoop: boolean;
}

export function link(use: Use): Reference {
  const reference = findCandidates(use);
  const { candidates, sure } = reference;
  for (const binding of candidates) {
    capture(binding, use.routine);
    binding.tested ||= !sure || binding !== candidates.at(-1);
    if (binding.immutable) continue;
    if (use.action === "assign" || (use.action === "assign item" && mayHoldString(binding))) {
      binding.reassigned = true;
      binding.reassignedInLoop ||= use.inLoop;
    }
  }
  return reference;
}

function findCandidates({ name, scope: innermost, routine, time }: Use): Reference {
  const candidates: Binding[] = [];
  for (let scope: Scope | undefined = innermost; scope !== undefined; scope = scope.parent) {
    for (const binding of scope.bindings.get(name.text) ?? []) {
      const earlier = binding.time < time;
      if (earlier || scope.routine !== routine || binding.certainty === "any time") candidates.push(binding);
      if (earlier && binding.certainty === "certain") return { scope: innermost, candidates, sure: true };
    }
  }
  return { scope: innermost, candidates, sure: false };
}

/** Makes the binding reachable from a routine. */
export function capture(binding: Binding, user: Routine): void {
  const { routine: owner, global } = binding.scope;
  binding.captured ||= user !== owner;
  if (global) return;
  for (let routine = user; routine !== owner; routine = routine.parent as Routine) routine.captures.add(binding);
}
