/** Variables of the reference evaluator. */
import type { Value } from "./values.js";

export interface Variable {
  value: Value;
  readonly annotation?: Value;
}

export type Variables = Map<string, Variable>;

export class Scope {
  /** Outside functions there are no `locals`: every declaration there is a variable of the module. */
  constructor(
    readonly module: Variables,
    private readonly locals?: Variables,
    private readonly outer?: Scope,
  ) {}

  inner(): Scope {
    return this.locals === undefined ? this : new Scope(this.module, new Map(), this);
  }

  declare(name: string, value: Value, annotation?: Value): void {
    (this.locals ?? this.module).set(name, { value, annotation });
  }

  get isTopLevel(): boolean {
    return this.locals === undefined;
  }

  find(name: string): Variable | undefined {
    return this.locals?.get(name) ?? (this.outer === undefined ? this.module.get(name) : this.outer.find(name));
  }

  /** A scope with copies of the locals that are visible now, without their annotations. */
  copy(): Scope {
    const copies: Variables = new Map();
    this.copyInto(copies);
    return new Scope(this.module, copies);
  }

  private copyInto(copies: Variables): void {
    this.outer?.copyInto(copies);
    for (const [name, { value }] of this.locals ?? []) copies.set(name, { value });
  }
}
