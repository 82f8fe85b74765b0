/**
 * One step of a Pike machine, which follows every way through the automaton at once. Of two threads that reach the same
 * instruction only the one of higher priority goes on, so a step takes time linear in the program.
 *
 * The lazy DFA remembers the results of this step, and captures.ts runs it directly. Nothing here allocates: the
 * program has room for a mark on each instruction, two lists of threads and a stack.
 */
import { holds } from "./assertions";
import { Opcode } from "./program";
import { setWordAt, wordAt } from "./scratch";
import { program } from "./subject";

/** A thread follows one group. `span` is its start and, in the upper half, its end. */
@unmanaged
export class Thread {
  span: u64;
  instruction: i32;
}

const THREAD_SIZE = 12;
export const THREAD_BYTES_PER_INSTRUCTION = 4 + 3 * THREAD_SIZE;

let threads: usize = 0;
let nextThreads: usize = 0;
export let threadCount = 0;
/** The span of the thread that matched in the last step. */
export let matchedSpan: u64 = 0;

/** @inline */
export function threadAt(index: i32): Thread {
  return changetype<Thread>(threads + index * THREAD_SIZE);
}

/** @inline */
function putThread(at: usize, instruction: i32, span: u64): usize {
  changetype<Thread>(at).instruction = instruction;
  changetype<Thread>(at).span = span;
  return at + THREAD_SIZE;
}

/** @inline */
function listAt(index: i32): usize {
  return program.address(program.threadsAt) + program.instructionCount * (4 + index * THREAD_SIZE);
}

export function clearThreads(): void {
  threads = listAt(0);
  nextThreads = listAt(1);
  threadCount = 0;
}

/** Adds a thread of lower priority than the others. */
export function addThread(instruction: i32): void {
  putThread(changetype<usize>(threadAt(threadCount++)), instruction, 0);
}

/** Unmarks all instructions, by changing what counts as a mark. */
function newMark(): i32 {
  if (++program.generation == 0) {
    memory.fill(program.address(program.threadsAt), 0, program.instructionCount * 4);
    program.generation = 1;
  }
  return program.generation;
}

/**
 * Moves the threads over `symbol`, and tells whether one matched just before it. `behind` is the context of the symbol
 * read last. Going forwards a match ends the threads of lower priority; going backwards all of them run on, to find the
 * longest match. Threads record `position` at the ends of `group`.
 */
export function step(symbol: i32, behind: i32, backward: bool, group: i32, position: usize): bool {
  const before = backward ? program.contextOf(symbol) : behind;
  const after = backward ? behind : program.contextOf(symbol);
  const marks = program.address(program.threadsAt);
  const mark = newMark();
  const stack = listAt(2);
  let survivors = nextThreads;
  let matched = false;
  for (let index = 0; index < threadCount && (backward || !matched); index++) {
    let top = putThread(stack, threadAt(index).instruction, threadAt(index).span);
    while (top > stack && (backward || !matched)) {
      top -= THREAD_SIZE;
      let number = changetype<Thread>(top).instruction;
      let span = changetype<Thread>(top).span;
      while (wordAt(marks, number) != mark) {
        setWordAt(marks, number, mark);
        const instruction = program.instruction(number);
        const opcode = instruction.opcode;
        const argument = instruction.argument;
        if (opcode <= Opcode.Set) {
          if (program.accepts(instruction, symbol)) survivors = putThread(survivors, instruction.next, span);
        } else if (opcode == Opcode.Split) {
          top = putThread(top, instruction.next, span);
          number = argument;
        } else if (opcode == Opcode.Save) {
          if (argument >> 1 == group) span = argument & 1 ? u64(u32(span)) | (u64(position) << 32) : u64(position);
          number = instruction.next;
        } else if (opcode == Opcode.Assert) {
          if (holds(argument, before, after)) number = instruction.next;
        } else {
          matched = true;
          matchedSpan = span;
        }
      }
    }
  }
  const finished = threads;
  threads = nextThreads;
  nextThreads = finished;
  threadCount = i32(survivors - threads) / THREAD_SIZE;
  return matched;
}
