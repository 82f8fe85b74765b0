import test from "ava";
import { run } from "../../dist/tools/api/index.js";
import { buildSource, runUnderWasmtime, wasmtime } from "../support/index.js";

/** The results under Node, and under wasmtime if it is installed. */
async function onEachHost(t, module, args = []) {
  return [await run(module, { args }), ...(wasmtime === undefined ? [] : [await runUnderWasmtime(t, module, args)])];
}

const OUT_OF_MEMORY = { status: 1, stdout: "start\n", stderr: "Error: out of memory\n" };

const SIZED = `val what = cmdline_arguments()[0], count = Int.parse(cmdline_arguments()[1])!;
println("start");
match what {
    == "text" => { println(("éa" * count).len()); }
    == "list" => { println(([0.5, 1.5] * count).len()); }
    == "filled" => { println(List.filled("a", count).len()); }
    == "replaced" => { println(("a" * 65536).replace("a", "b" * (count & 0xfffff | 65536)).len()); }
    == "chain" => { val link = []; while count > 0 { link = [link]; count -= 1; } println(link[0].len()); }
}`;

/** Everything that the program makes after its ballast lies above 2 GiB. */
const HIGH = `import Map from aria.structures.map;
import Regex from aria.string.regex;
import JsonValue from aria.json.parser;
import aria.json.writer;
val ballast = List.from_function(|_| => "x" * 0x10000000, Int.parse(cmdline_arguments()[0])!);
struct Link { func total() = this.wide + this.text.len(); }
val links = [], names = Map.new(), text = "", mixed = [];
while links.len() < 100000 {
    val n = links.len();
    links.append(alloc(Link) { .wide = (1 << 60) + n, .text = "é" + prettyprint(n), .next = |x| => x + 1 });
    names[links[n].text] = Maybe::Some(links[n / 2]);
    mixed.append([n << 50, n.float(), links[n].text][n % 3]);
    writeattr(links[n], "a" + prettyprint(n % 7), mixed[n]);
    text += links[n].text;
}
val sum = 0;
for link in links { sum = link.next(sum) + names[link.text]!.total(); }
println([sum, text[500000], text.split("é").len(), mixed[-1], mixed[-2], readattr(links[-1], "a4")]);
println(Regex.new("é9+").matches(text).len());
println(JsonValue.parse(JsonValue.new_with_value(mixed)!.to_json_string())!.flatten()[-2]);
println(text.uppercase().replace("É", "").hash());
println(text);
func fail(link) { throw link.text; }
fail(links[ballast.len() * 0 - 1]);`;

for (const mode of ["closed", "open"]) {
  test.serial(`a size that would wrap is out of memory (${mode})`, async (t) => {
    const module = await buildSource(SIZED, { mode, target: "wasi" });
    for (const what of ["text", "list", "filled"]) {
      for (const count of [2n ** 31n, 2n ** 32n + 1n, 2n ** 61n + 1n, 2n ** 63n - 1n])
        t.like(await run(module, { args: [what, String(count)] }), OUT_OF_MEMORY, `${what} ${count}`);
    }
    t.like(await run(module, { args: ["replaced", "0"] }), OUT_OF_MEMORY);
  });

  test.serial(`a program may fill most of its memory limit, and no more (${mode})`, async (t) => {
    const module = await buildSource(SIZED, { mode, target: "wasi", maxMemory: 2 ** 26 });
    for (const result of await onEachHost(t, module, ["text", "10000000"]))
      t.like(result, { status: 0, stdout: "start\n20000000\n" });
    for (const what of ["text", "chain"])
      for (const result of await onEachHost(t, module, [what, "30000000"])) t.like(result, OUT_OF_MEMORY);
  });

  test.serial(`a program works alike above 2 GiB, and ends cleanly at 4 GiB (${mode})`, async (t) => {
    const module = await buildSource(HIGH, { mode, target: "wasi" });
    const low = await run(module, { args: ["0"] });
    t.regex(low.stderr, /^Error: é99999\n/);
    for (const { status, stdout, stderr } of await onEachHost(t, module, ["9"])) {
      t.deepEqual([status, stderr], [1, low.stderr]);
      t.true(stdout === low.stdout);
    }
    t.like(await run(module, { args: ["17"] }), { ...OUT_OF_MEMORY, stdout: "" });
  });
}
