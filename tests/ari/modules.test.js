// What a compiled module holds, and what it does without.
import test from "ava";
import { describe, explain } from "../../dist/compiler/index.js";
import { MAX_NESTING, MAX_SUFFIXES } from "../../dist/compiler/limits.js";
import { loadToolchain } from "../../dist/tools/build/assets.js";
import { runAri } from "../support/ari.js";

/** The optimised IR of a program, and the files of the library that were read for it. */
function inspect(entry, source, mode = "closed") {
  const toolchain = loadToolchain();
  const read = [];
  const readLibrary = (path) => (read.push(path), toolchain.readLibrary(path));
  const { output } = describe("ir", { entry, mode, files: { read: () => source } }, { ...toolchain, readLibrary });
  return { ir: output, read };
}

test("neither language reads the other's library", (t) => {
  for (const mode of ["closed", "open"]) {
    const folders = (entry, source) => new Set(inspect(entry, source, mode).read.map((path) => path.split("/")[0]));
    t.deepEqual(folders("/main.ari", 'println(String.upper("a"))'), new Set(["ari"]));
    t.false(folders("/main.aria", 'println("a".uppercase());').has("ari"));
  }
});

test("Int and String keys are not printed to be looked up", (t) => {
  const program = (key) => `var d = [=>]\nfor i in 1..9 do d[${key}] = i end\nif d[prompt()] then print("found") end`;
  t.notRegex(inspect("/main.ari", program("i")).ir, /ToString|ToFixed|builder/);
  t.notRegex(inspect("/main.ari", program("prompt()")).ir, /ToString|ToFixed|builder/);
  t.regex(inspect("/main.ari", program("[i]")).ir, /intToString/);
});

test("ranges in loops and unused loop values take no memory", async (t) => {
  const source = `
    let n = Int(prompt())
    var sum = 0
    for i in 1..n do sum += 1 end
    let add = func do for i in n..1 do sum += 1 end end
    let add_if = func wanted do if wanted then add() end end
    add_if(true)
    module Counter
      let spin = func n, tick do for i in 1..n do tick() end end
    end
    Counter.spin(n, func do sum += 1 end)
    let locally = func
      var own = 0
      let count = func do for i in 1..n do own += 1 end end
      count()
      own
    end
    println(sum + locally())
    println(Enum.size(add()))`;
  for (const mode of ["closed", "open"]) {
    const { stdout, stderr } = await runAri(source, { mode, maxMemory: 32 << 20, input: "4000000\n" });
    t.is(stdout, "16000000\n");
    t.regex(stderr, /out of memory/, "the last loop's value is used");
  }
});

test("programs at the parser's limits compile and run", async (t) => {
  const depth = MAX_NESTING - 5;
  const source = `
    let next = (n) -> n + 1
    let no = Int(prompt()) < 0
    println(${"if !no then ".repeat(depth)}1${" end".repeat(depth)})
    println(0${" |> next()".repeat(MAX_SUFFIXES - 5)})
    println(0${" + 1".repeat(2000)})
    println(no${" || no".repeat(300)} || true)`;
  t.is((await runAri(source, { input: "1\n" })).stdout, `1\n${MAX_SUFFIXES - 5}\n2000\ntrue\n`);
});

test("an explanation uses the words of the language", (t) => {
  const source = "var rows = []\nfor i in 1..9 do rows[] = [:at => rows[i]] end\nfor i in 1..9 do print(rows[i]) end";
  const { output } = explain({ entry: "/main.ari", files: { read: () => source } }, loadToolchain());
  t.regex(output, /allocates: a Dictionary, because it is put in an Array/);
  t.notRegex(output, /List|Unit|an object/);
});
