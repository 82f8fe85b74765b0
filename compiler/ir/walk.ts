import type { Node } from "./core.js";

/** The operands of a node, in the order in which they are evaluated. The bodies of other functions are not among them. */
export function children(node: Node): readonly Node[] {
  switch (node.kind) {
    case "constant":
    case "read":
    case "capture":
    case "reached":
    case "break":
    case "rethrow":
    case "warning":
      return [];
    case "write":
    case "writeGlobal":
    case "return":
    case "throw":
    case "is":
    case "isCase":
    case "isOneOf":
    case "slot":
      return [node.value];
    case "readGlobal":
      return [node.otherwise];
    case "sequence":
    case "list":
      return node.items;
    case "if":
      return [node.test, node.then, node.otherwise];
    case "block":
    case "loop":
      return [node.body];
    case "try":
      return [node.body, node.handler];
    case "isa":
      return [node.value, node.check];
    case "make":
      return Object.values(node.slots);
    case "closure":
      return node.captures;
    case "setSlot":
      return [node.target, node.value];
    case "own":
      return [node.holder, node.name];
    case "setOwn":
      return [node.holder, node.name, node.value];
    case "include":
      return [node.holder, node.mixin];
    case "reflect":
      return [node.holder];
    case "mixinAt":
      return [node.holder, node.index];
    case "has":
    case "attribute":
      return [node.value, node.name];
    case "invoke":
      return [node.method.value, node.method.name, ...node.args];
    case "call":
    case "enter":
    case "separately":
    case "eachName":
      return [node.callee, ...node.args];
    case "items":
    case "primitive":
    case "runtime":
      return node.args;
  }
}

export function forEachNode(root: Node, visit: (node: Node) => void): void {
  const pending = [root];
  for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
    visit(node);
    for (const child of children(node)) pending.push(child);
  }
}
