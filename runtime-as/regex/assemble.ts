/** Lays an automaton out as a Program. */
import { newArray } from "../arrays";
import { ARRAY_ITEMS, KIND_BYTES } from "../layout";
import { literal } from "../values";
import { Alphabet, buildAlphabet } from "./alphabet";
import { Context } from "./assertions";
import { Automaton } from "./automaton";
import { groupCount, groupNames, NAME_WORDS } from "./groups";
import { buildPrefilter, PREFILTER_SIZE } from "./prefilter";
import { asProgram, Instruction, Opcode, Program } from "./program";
import {
  addBit,
  bitSetSize,
  isOverBudget,
  newRecord,
  newWords,
  scratch,
  setWordAt,
  spend,
  wordAt,
  Words,
} from "./scratch";
import { ASCII_END, CharacterSet } from "./sets";
import { asciiSet, asciiWordCharacters, wordCharacters } from "./shorthands";
import { FIRST_CACHE_SIZE } from "./states";
import { THREAD_BYTES_PER_INSTRUCTION } from "./threads";

/** The size of the program so far. */
let size: usize = 0;

function reserve(bytes: usize): usize {
  const offset = size;
  size += (bytes + 3) & ~3;
  return offset;
}

/** Gives null if the budget has run out. */
export function assemble(automaton: Automaton): Program | null {
  const contextSets = addContextSets(automaton);
  const alphabet = buildAlphabet(automaton.sets);
  for (let index = 0; index < automaton.sets.length; index++) {
    if (!isSingle(changetype<CharacterSet>(automaton.sets.at(index)))) spend(bitSetSize(alphabet.symbolCount));
  }
  if (isOverBudget()) return null;

  size = offsetof<Program>();
  const operands = placeSets(automaton.sets, alphabet);
  const program = allocateProgram(automaton, alphabet);
  writeAlphabet(program, alphabet);
  writeBitSets(program, automaton.sets, alphabet, operands);
  writeContexts(program, contextSets, alphabet);
  writeInstructions(program, automaton, operands);
  writeNames(program);
  buildPrefilter(program);
  return program;
}

/** The alphabet must also tell apart what assertions do. Gives pairs of a Context bit and its set. */
function addContextSets(automaton: Automaton): Words {
  const pairs = newWords();
  for (let context: i32 = Context.LineFeed; context <= Context.AsciiWord; context <<= 1) {
    if ((automaton.contexts & context) == 0) continue;
    const set = charactersWith(context);
    automaton.indexOfSet(set);
    pairs.pushPair(context, changetype<i32>(set));
  }
  return pairs;
}

function charactersWith(context: Context): CharacterSet {
  if (context == Context.Word) return wordCharacters();
  if (context == Context.AsciiWord) return asciiWordCharacters();
  return asciiSet(context == Context.LineFeed ? literal("\n\n") : literal("\r\r"));
}

function isSingle(set: CharacterSet): bool {
  return set.count == 2 && set.bound(1) == set.bound(0) + 1;
}

/** Gives a word for each set: the symbol of a single character, or else the offset of a bit set. */
function placeSets(sets: Words, alphabet: Alphabet): usize {
  const setSize = bitSetSize(alphabet.symbolCount);
  const operands = scratch(sets.length * 4);
  for (let index = 0; index < sets.length; index++) {
    const set = changetype<CharacterSet>(sets.at(index));
    const operand = isSingle(set) ? alphabet.symbolOf(alphabet.intervalOf(set.bound(0))) : i32(reserve(setSize));
    setWordAt(operands, index, operand);
  }
  return operands;
}

function allocateProgram(automaton: Automaton, alphabet: Alphabet): Program {
  const plan = newRecord<Program>();
  plan.symbolCount = alphabet.symbolCount;
  plan.asciiSymbolsAt = reserve(ASCII_END * 4);
  plan.intervalCount = alphabet.intervals.count - 1 - alphabet.intervalOf(ASCII_END);
  plan.intervalBoundsAt = reserve((plan.intervalCount + 1) * 4);
  plan.intervalSymbolsAt = reserve(plan.intervalCount * 4);
  plan.contextsAt = reserve(alphabet.symbolCount + 1);
  plan.instructionCount = automaton.count;
  plan.instructionsAt = reserve(automaton.count * offsetof<Instruction>());
  plan.start = automaton.start;
  plan.searchStart = automaton.searchStart;
  plan.backwardStart = automaton.backwardStart;
  plan.groupCount = groupCount;
  plan.namesAt = reserve(sizeOfNames());
  plan.prefilterAt = reserve(PREFILTER_SIZE);
  plan.threadsAt = reserve(automaton.count * THREAD_BYTES_PER_INSTRUCTION);
  plan.cacheSize = FIRST_CACHE_SIZE;

  const bytes = newArray(KIND_BYTES, size - ARRAY_ITEMS);
  memory.copy(bytes + ARRAY_ITEMS, plan.address(ARRAY_ITEMS), offsetof<Program>() - ARRAY_ITEMS);
  return asProgram(bytes);
}

function writeAlphabet(program: Program, alphabet: Alphabet): void {
  let interval = 0;
  for (let code = 0; code < ASCII_END; code++) {
    setWordAt(program.address(program.asciiSymbolsAt), code, alphabet.symbolOf(interval));
    if (alphabet.intervals.bound(interval + 1) == code + 1) interval++;
  }
  const bytes = program.intervalCount * 4;
  memory.copy(program.address(program.intervalBoundsAt), alphabet.intervals.bounds + interval * 4, bytes + 4);
  memory.copy(program.address(program.intervalSymbolsAt), alphabet.symbols + interval * 4, bytes);
}

function writeBitSets(program: Program, sets: Words, alphabet: Alphabet, operands: usize): void {
  const members = newWords();
  for (let index = 0; index < sets.length; index++) {
    const set = changetype<CharacterSet>(sets.at(index));
    if (isSingle(set)) continue;
    const bits = program.address(wordAt(operands, index));
    alphabet.listIntervals(set, members);
    while (members.length > 0) addBit(bits, alphabet.symbolOf(members.pop()));
  }
}

function writeContexts(program: Program, contextSets: Words, alphabet: Alphabet): void {
  const contexts = program.address(program.contextsAt);
  const members = newWords();
  for (let index = 0; index < contextSets.length; index += 2) {
    alphabet.listIntervals(changetype<CharacterSet>(contextSets.at(index + 1)), members);
    while (members.length > 0) {
      const symbol = alphabet.symbolOf(members.pop());
      store<u8>(contexts + symbol, program.contextOf(symbol) | contextSets.at(index));
    }
  }
  store<u8>(contexts + program.symbolCount, Context.Edge);
}

function writeInstructions(program: Program, automaton: Automaton, operands: usize): void {
  const words = automaton.instructions;
  memory.copy(program.address(program.instructionsAt), words.items, words.length * 4);
  for (let number = 0; number < program.instructionCount; number++) {
    const instruction = program.instruction(number);
    if (instruction.opcode != Opcode.Set) continue;
    if (isSingle(changetype<CharacterSet>(automaton.sets.at(instruction.argument)))) instruction.opcode = Opcode.Symbol;
    instruction.argument = wordAt(operands, instruction.argument);
  }
}

function sizeOfNames(): usize {
  let bytes = 4;
  for (let index = 0; index < groupNames.length; index += NAME_WORDS) {
    bytes += 8 + groupNames.at(index + 2) - groupNames.at(index + 1);
  }
  return bytes;
}

function writeNames(program: Program): void {
  let at = program.address(program.namesAt);
  for (let index = 0; index < groupNames.length; index += NAME_WORDS) {
    const nameSize = groupNames.at(index + 2) - groupNames.at(index + 1);
    setWordAt(at, 0, groupNames.at(index));
    setWordAt(at, 1, nameSize);
    memory.copy(at + 8, groupNames.at(index + 1), nameSize);
    at += 8 + nameSize;
  }
}
