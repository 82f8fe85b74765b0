import test from "ava";
import { openRuntime, pruneRuntime, readSegments, setMemory } from "../../dist/compiler/codegen/link.js";
import { PROGRAM_DATA_START } from "../../dist/runtime-as/layout.js";
import { image, Machine } from "../support/machine.js";

const PAGES = Math.ceil(PROGRAM_DATA_START / 0x10000);

/** A module that exports just these functions of the runtime. */
function link(names, segments = []) {
  const module = openRuntime(image);
  pruneRuntime(module, image, new Set(names));
  setMemory(module, { segments, pages: PAGES });
  for (const name of names) module.addFunctionExport(name, name);
  const linked = { isValid: Boolean(module.validate()), binary: module.emitBinary(), segments: readSegments(module) };
  module.dispose();
  return linked;
}

test("signatures and effects come from the source", (t) => {
  const facts = (name) => ["parameters", "result", "allocates", "pure"].map((key) => image.functions[name][key]);
  t.deepEqual(facts("setOwn"), [["ref", "string", "value", "i32"], "void", true, false]);
  t.deepEqual(facts("newBytes"), [["int"], "bytes", true, false]);
  t.deepEqual(facts("kindOf"), [["value"], "i32", false, true]);
  t.deepEqual(facts("report"), [["string", "string"], "never", false, false]);
  t.false(image.functions.findMethod.allocates);
});

test("a program that only prints gets a small runtime and few imports", (t) => {
  const { isValid, binary } = link(["start", "writeLine", "finish"]);
  t.true(isValid);
  t.true(binary.length < 2048);
  const imports = WebAssembly.Module.imports(new WebAssembly.Module(binary)).map(({ name }) => name);
  t.deepEqual(imports.sort(), ["fd_fdstat_get", "fd_write", "poll_oneoff", "proc_exit"]);
});

test("tables come with the functions that read them, and only with those", (t) => {
  const dataSize = ({ segments }) => segments.reduce((sum, { bytes }) => sum + bytes.length, 0);
  const linked = link(["start", "allocate", "mathExp", "mathSin", "stringUppercase"]);
  t.true(dataSize(linked) > dataSize(link(["start", "allocate"])) + 2000);
  const machine = new Machine({ binary: linked.binary });
  const whole = new Machine();
  t.is(machine.runtime.mathExp(1.7), whole.runtime.mathExp(1.7));
  t.is(machine.runtime.mathSin(1e22), whole.runtime.mathSin(1e22));
  t.is(machine.readString(machine.runtime.stringUppercase(machine.string("straße ω"))), "STRASSE Ω");
});

test("the program's data arrives whole, while its zeros take no room", (t) => {
  const bytes = new Uint8Array(10_000);
  for (const index of [1, 2, 8, 19, 5000, 9999]) bytes[index] = 7;
  const { binary } = link([], [{ address: PROGRAM_DATA_START, bytes }]);
  t.true(binary.length < link([]).binary.length + 100);
  const { memory } = new WebAssembly.Instance(new WebAssembly.Module(binary)).exports;
  t.deepEqual(new Uint8Array(memory.buffer, PROGRAM_DATA_START, bytes.length).slice(), bytes);
});
