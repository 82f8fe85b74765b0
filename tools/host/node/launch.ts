/** Chooses the thread that a program runs on. Node's main thread has a stack for only some thousands of calls. */
import { readDescription } from "../description.js";
import { runProgram } from "./program.js";
import type { Program, RunResult } from "./program.js";
import { MEBIBYTE, nextMessage, startThread } from "./threads.js";

/** Room for several hundred thousand calls, yet little enough that runaway recursion ends in a blink. */
export const DEFAULT_STACK_SIZE = 64 * MEBIBYTE;
export const LARGEST_STACK_SIZE = 1024 * MEBIBYTE;

/** A module can only estimate the frames that the engine makes, so the thread has more stack than it is promised. */
const STACK_MARGIN = 4;

export function threadStackFor(promised: number): number {
  return promised * STACK_MARGIN + 4 * MEBIBYTE;
}

/** Starting a thread takes as long as starting Node, so a program that cannot recurse does without one. */
export function launch(program: Program): Promise<RunResult> {
  const { recursive = true } = readDescription(program.module, program.name);
  return recursive ? runOnThread(program) : runProgram(program);
}

export function launchInBackground(program: Program, signal?: AbortSignal): Promise<RunResult> {
  signal?.throwIfAborted();
  readDescription(program.module, program.name);
  return runOnThread(program, signal);
}

function runOnThread(program: Program, signal?: AbortSignal): Promise<RunResult> {
  const stackSize = program.stackSize ?? DEFAULT_STACK_SIZE;
  const thread = startThread("program", { ...program, stackSize }, threadStackFor(stackSize));
  return nextMessage<RunResult>(thread, signal);
}
