/** The types of a module's exports as a host sees them, in no language's terms. Plain data. */

export type Shape =
  | { readonly kind: "any" | "unit" | "int" | "float" | "bool" | "string" }
  | { readonly kind: "list"; readonly items: Union }
  | { readonly kind: "map"; readonly keys: Union; readonly values: Union }
  | { readonly kind: "function"; readonly signature?: Signature }
  // `type` is a position in `ModuleSignature.types`, and is missing for a handle of which nothing more is known.
  | { readonly kind: "handle"; readonly type?: number }
  | { readonly kind: "case"; readonly type: number; readonly name: string; readonly payload?: Union }
  // A handle whose type has no name of its own.
  | { readonly kind: "record"; readonly fields: readonly Field[] };

/** Empty if there is never a value. */
export type Union = readonly Shape[];

export interface Field {
  readonly name: string;
  readonly type: Union;
  /** Whether it may be missing. */
  readonly optional: boolean;
  readonly writable: boolean;
}

export interface Signature {
  readonly parameters: readonly { readonly name: string; readonly type: Union; readonly optional: boolean }[];
  readonly variadic: boolean;
  readonly result: Union;
}

export interface NamedFunction {
  readonly name: string;
  /** Missing if the name can come to mean several functions. */
  readonly signature?: Signature;
}

export interface HandleType {
  /** Two types can have the same one. */
  readonly name: string;
  readonly fields: readonly Field[];
  readonly methods: readonly NamedFunction[];
}

export interface ModuleSignature {
  readonly functions: readonly NamedFunction[];
  readonly types: readonly HandleType[];
}

export const NO_SIGNATURE: ModuleSignature = { functions: [], types: [] };
