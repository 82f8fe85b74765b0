/**
 * Turns a tree into instructions. Each node is given the instruction that follows it and returns its own first one, so
 * there are no jumps, and only a loop has anything to patch. Until assemble.ts has chosen the symbols, every
 * instruction that reads is a Set whose argument is an index into `sets`.
 */
import { contextsOf } from "./assertions";
import { INSTRUCTION_WORDS, Opcode } from "./program";
import { exhaustBudget, isOverBudget, newRecord, newWords, Words } from "./scratch";
import { CharacterSet, CODE_POINTS_END, rangeSet } from "./sets";
import { Node, NodeKind, UNBOUNDED } from "./tree";

/** For both directions together. A search may visit half of them at each character. */
const MOST_INSTRUCTIONS = 500_000;

@unmanaged
export class Automaton {
  instructions: Words;
  sets: Words;
  /** The Context bits that its assertions look for. */
  contexts: i32;
  start: i32;
  searchStart: i32;
  backwardStart: i32;
  private backward: bool;

  /** The result is of no use if the budget has run out. */
  static build(tree: Node): Automaton {
    const automaton = newRecord<Automaton>();
    automaton.instructions = newWords();
    automaton.sets = newWords();
    const match = automaton.add(Opcode.Match, 0, 0);
    automaton.start = automaton.emit(tree, match);
    automaton.searchStart = tree.anchored ? automaton.start : automaton.emitSkipping(automaton.start);
    automaton.backward = true;
    automaton.backwardStart = automaton.emit(tree, match);
    return automaton;
  }

  get count(): i32 {
    return this.instructions.length / INSTRUCTION_WORDS;
  }

  indexOfSet(set: CharacterSet): i32 {
    if (set.number == 0) {
      this.sets.push(changetype<i32>(set));
      set.number = this.sets.length;
    }
    return set.number - 1;
  }

  private add(opcode: Opcode, argument: i32, next: i32): i32 {
    const number = this.count;
    if (number >= MOST_INSTRUCTIONS) exhaustBudget();
    this.instructions.push(opcode);
    this.instructions.push(argument);
    this.instructions.push(next);
    return number;
  }

  /** Makes `split` choose between another round and leaving. */
  private patch(split: i32, again: i32, leave: i32, greedy: bool): i32 {
    this.instructions.set(split * INSTRUCTION_WORDS + 1, greedy ? again : leave);
    this.instructions.set(split * INSTRUCTION_WORDS + 2, greedy ? leave : again);
    return split;
  }

  private addSplit(): i32 {
    return this.add(Opcode.Split, 0, 0);
  }

  /** `(?s:.)*?` */
  private emitSkipping(next: i32): i32 {
    const loop = this.addSplit();
    const anything = this.indexOfSet(rangeSet(0, CODE_POINTS_END - 1));
    return this.patch(loop, this.add(Opcode.Set, anything, loop), next, false);
  }

  private emit(node: Node, next: i32): i32 {
    if (isOverBudget()) return next;
    switch (node.kind) {
      case NodeKind.Set:
        return this.add(Opcode.Set, this.indexOfSet(node.set), next);
      case NodeKind.Assertion:
        this.contexts |= contextsOf(node.value);
        return this.add(Opcode.Assert, node.value, next);
      case NodeKind.Group:
        return this.backward ? this.emit(node.child, next) : this.emitGroup(node, next);
      case NodeKind.Repetition:
        return this.emitRepetition(node, next);
      case NodeKind.Sequence:
        return this.emitSequence(node, next);
      case NodeKind.Choice:
        return this.emitChoice(node, next);
      case NodeKind.Empty:
    }
    return next;
  }

  private emitGroup(node: Node, next: i32): i32 {
    const end = this.add(Opcode.Save, node.value * 2 + 1, next);
    return this.add(Opcode.Save, node.value * 2, this.emit(node.child, end));
  }

  private emitSequence(node: Node, next: i32): i32 {
    const last = node.childCount - 1;
    for (let index = 0; index <= last; index++) {
      next = this.emit(node.childAt(this.backward ? index : last - index), next);
    }
    return next;
  }

  private emitChoice(node: Node, next: i32): i32 {
    let rest = this.emit(node.childAt(node.childCount - 1), next);
    for (let index = node.childCount - 2; index >= 0 && !isOverBudget(); index--) {
      rest = this.add(Opcode.Split, this.emit(node.childAt(index), next), rest);
    }
    return rest;
  }

  private emitRepetition(node: Node, next: i32): i32 {
    const greedy = node.greedy;
    let required = node.least;
    let first = next;
    if (node.most == UNBOUNDED) {
      const loop = this.addSplit();
      first = this.emit(node.child, loop);
      this.patch(loop, first, next, greedy);
      // If x can be empty, x* must be (x+)?. Entering at the loop would make an empty round a dead end, and so rank the
      // later branches of x above leaving.
      if (required > 0) required--;
      else first = node.child.mustConsume ? loop : this.patch(this.addSplit(), first, next, greedy);
    } else {
      for (let round = required; round < node.most && !isOverBudget(); round++) {
        first = this.patch(this.addSplit(), this.emit(node.child, first), next, greedy);
      }
    }
    for (; required > 0 && !isOverBudget(); required--) first = this.emit(node.child, first);
    return first;
  }
}
