/** A parsed pattern, with its flags applied. The constructors simplify, and work out what the compiler needs to know. */
import { assertion, Context, Test } from "./assertions";
import { newRecord, Words } from "./scratch";
import { CharacterSet } from "./sets";

export const UNBOUNDED = u32.MAX_VALUE;

export const enum NodeKind {
  Empty,
  /** One character out of `set`. */
  Set,
  /** `value` is the assertion. */
  Assertion,
  /** Captures `child` as the group numbered `value`. */
  Group,
  /** `child`, from `least` to `most` times. */
  Repetition,
  Sequence,
  Choice,
}

@unmanaged
export class Node {
  kind: NodeKind;
  value: i32;
  least: u32;
  most: u32;
  /** The set, the child or the list of children. */
  private part: usize;
  /** How deeply groups and repetitions nest in it. */
  depth: i32;
  greedy: bool;
  /** Whether some way through it reads a character. */
  mayConsume: bool;
  /** Whether every way through it does. */
  mustConsume: bool;
  /** Whether it can only match at the start of the text. */
  anchored: bool;

  static create(kind: NodeKind, part: usize): Node {
    const node = newRecord<Node>();
    node.kind = kind;
    node.part = part;
    return node;
  }

  @inline
  get set(): CharacterSet {
    return changetype<CharacterSet>(this.part);
  }

  @inline
  get child(): Node {
    return changetype<Node>(this.part);
  }

  @inline
  get childCount(): i32 {
    return changetype<Words>(this.part).length;
  }

  @inline
  childAt(index: i32): Node {
    return changetype<Node>(changetype<Words>(this.part).at(index));
  }
}

export function emptyNode(): Node {
  return Node.create(NodeKind.Empty, 0);
}

export function setNode(set: CharacterSet): Node {
  const node = Node.create(NodeKind.Set, changetype<usize>(set));
  node.mayConsume = node.mustConsume = true;
  return node;
}

export function assertionNode(test: Test, contexts: i32): Node {
  const node = Node.create(NodeKind.Assertion, 0);
  node.value = assertion(test, contexts);
  node.anchored = node.value == assertion(Test.After, Context.Edge);
  return node;
}

function around(kind: NodeKind, child: Node): Node {
  const node = Node.create(kind, changetype<usize>(child));
  node.depth = child.depth + 1;
  node.mayConsume = child.mayConsume;
  node.mustConsume = child.mustConsume;
  node.anchored = child.anchored;
  return node;
}

export function groupNode(child: Node, number: i32): Node {
  const node = around(NodeKind.Group, child);
  node.value = number;
  return node;
}

export function repetitionNode(child: Node, least: u32, most: u32, greedy: bool): Node {
  if (most == 0 || child.kind == NodeKind.Empty) return emptyNode();
  const node = around(NodeKind.Repetition, child);
  // What reads nothing gains nothing from a second round.
  node.least = child.mayConsume ? least : min(least, 1);
  node.most = child.mayConsume ? most : 1;
  node.greedy = greedy;
  if (least == 0) node.mustConsume = node.anchored = false;
  return node;
}

/** Leaves out empty children, so that every node but an Empty one yields instructions and counts towards the limit. */
export function sequenceNode(children: Words): Node {
  const node = Node.create(NodeKind.Sequence, changetype<usize>(children));
  let kept = 0;
  for (let index = 0; index < children.length; index++) {
    const child = node.childAt(index);
    if (child.kind == NodeKind.Empty) continue;
    children.set(kept++, changetype<i32>(child));
    node.depth = max(node.depth, child.depth);
    if (child.mayConsume) node.mayConsume = true;
    if (child.mustConsume) node.mustConsume = true;
    if (child.anchored) node.anchored = true;
  }
  children.length = kept;
  return kept > 1 ? node : kept == 1 ? node.childAt(0) : emptyNode();
}

export function choiceNode(children: Words): Node {
  const node = Node.create(NodeKind.Choice, changetype<usize>(children));
  node.mustConsume = node.anchored = true;
  for (let index = 0; index < children.length; index++) {
    const child = node.childAt(index);
    node.depth = max(node.depth, child.depth);
    if (child.mayConsume) node.mayConsume = true;
    if (!child.mustConsume) node.mustConsume = false;
    if (!child.anchored) node.anchored = false;
  }
  return children.length > 1 ? node : node.childAt(0);
}
