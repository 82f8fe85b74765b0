/** Finds what each function of a module refers to. It reads Binaryen's text format, which shows every operand. */
import binaryen from "binaryen";
import type { Segment } from "../../compiler/codegen/link.js";

export interface References {
  readonly calls: readonly string[];
  readonly globalsSet: readonly string[];
  /** Every 32-bit constant and memory offset in the function, and the first values of the globals that it reads. */
  readonly numbers: readonly number[];
}

/** A name in the text format: `$plain` or `$"quoted"`. */
export const NAME = String.raw`\$("[^"]*"|[^\s()]+)`;

export function unquote(name: string): string {
  return name.startsWith('"') ? name.slice(1, -1) : name;
}

function operands(text: string, pattern: string): string[] {
  return [...text.matchAll(new RegExp(pattern, "g"))].map((match) => unquote(match[1]));
}

function numbersIn(expression: string): number[] {
  return operands(expression, String.raw`(?:i32\.const |offset=)(-?\d+)`).map(Number);
}

/** By the functions' internal names, in the module's order. */
export function readReferences(module: binaryen.Module): Map<string, References> {
  const references = new Map<string, References>();
  for (let index = 0; index < module.getNumFunctions(); index++) {
    const { name, body } = binaryen.getFunctionInfo(module.getFunctionByIndex(index));
    const text = body ? binaryen.emitText(body) : "";
    const initialValues = [...new Set(operands(text, `global\\.get ${NAME}`))].flatMap((global) => {
      const { init } = binaryen.getGlobalInfo(module.getGlobal(global));
      return init ? numbersIn(binaryen.emitText(init)) : [];
    });
    references.set(name, {
      calls: operands(text, `call ${NAME}`),
      globalsSet: operands(text, `global\\.set ${NAME}`),
      numbers: [...numbersIn(text), ...initialValues],
    });
  }
  return references;
}

export function closure<Item>(roots: Iterable<Item>, successors: (item: Item) => Iterable<Item>): Set<Item> {
  const reached = new Set(roots);
  for (const item of reached) for (const next of successors(item)) reached.add(next);
  return reached;
}

export function reachedFunctions(root: string, references: ReadonlyMap<string, References>): Set<string> {
  return closure([root], (name) => references.get(name)?.calls ?? []);
}

/** The indices of the segments that hold these addresses, and of those that such segments point to. */
export function reachedSegments(addresses: readonly number[], segments: readonly Segment[]): Set<number> {
  function holding(address: number): number[] {
    const index = segments.findLastIndex((segment) => segment.address <= address);
    return index >= 0 && address <= segments[index].address + segments[index].bytes.length ? [index] : [];
  }
  return closure([...new Set(addresses)].flatMap(holding), (index) => wordsOf(segments[index]).flatMap(holding));
}

function wordsOf({ address, bytes }: Segment): number[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const words: number[] = [];
  for (let offset = -address & 3; offset + 4 <= bytes.length; offset += 4) words.push(view.getUint32(offset, true));
  return words;
}
