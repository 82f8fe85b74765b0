/**
 * The kernel's functions that are generated from the whole program, which in a session is never complete.
 *
 * There, such a function calls whatever a variable of the kernel holds. The body of that is made at its first call, from
 * the program as it is then, and an input puts a new one in its place once the program has outgrown it.
 */
import { ABSENT, constant, deferBody, give, newFunction, read, sequence, staticFunction } from "../../ir/build.js";
import type { CoreFunction, Global, Node, StaticObject } from "../../ir/core.js";
import type { ProgramContext } from "./context.js";

export class Renewable {
  private current: StaticObject;
  /** The version that the current function's body was made from, if it has been. */
  private madeFrom: number | undefined;

  constructor(
    private readonly global: Global,
    private readonly make: () => CoreFunction,
    private readonly version: () => number,
  ) {
    this.current = this.fresh();
  }

  private fresh(): StaticObject {
    const made = this.make();
    this.madeFrom = undefined;
    return staticFunction(
      deferBody(newFunction({ name: made.name, parameters: made.parameters }), () => {
        this.madeFrom = this.version();
        return made.body;
      }),
    );
  }

  renew(): Node {
    if (this.madeFrom !== undefined && this.madeFrom !== this.version()) this.current = this.fresh();
    return { kind: "writeGlobal", global: this.global, value: constant(this.current) };
  }
}

/** `version` changes whenever `make` might give something else. */
export function declareGenerated(program: ProgramContext, make: () => CoreFunction, version: () => number): void {
  let code = make();
  if (program.inSession) {
    const { name, parameters } = code;
    const global = program.kernel.variable(name);
    program.renewables.push(new Renewable(global, make, version));
    const callee: Node = { kind: "readGlobal", global, otherwise: ABSENT };
    code = newFunction({ name, parameters });
    code.body = give({ kind: "enter", callee, args: parameters.map(read) });
  }
  program.builtins.set(code.name, staticFunction(code));
}

/** A function that the host of a session calls. It first brings the generated functions up to date. */
export function sessionEntry(program: ProgramContext, ...steps: Node[]): CoreFunction {
  const entry = newFunction({ name: "<entry>", parameters: [] });
  program.entries++;
  entry.body = sequence([...program.renewables.map((renewable) => renewable.renew()), ...steps, give(ABSENT)]);
  return entry;
}
