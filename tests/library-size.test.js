import test from "ava";
import { STANDARD_MODULES } from "../dist/compiler/aria/library.js";
import { buildSource, runSource } from "./support/index.js";

const KIBIBYTE = 1024;
const MEBIBYTE = 1024 * KIBIBYTE;

async function sizeOf(source) {
  return (await buildSource(source, { target: "wasi", effort: "thorough" })).length;
}

test("importing every module and using none of them adds under 1 KB", async (t) => {
  const hello = 'println("Hello");';
  const imports = STANDARD_MODULES.map((path) => `import * from ${path};\n`).join("");
  const added = (await sizeOf(imports + hello)) - (await sizeOf(hello));
  t.true(added < KIBIBYTE, `they add ${added} bytes`);
});

test("an empty Map is small, even after a walk and whatever its capacity", async (t) => {
  const source = `
    import Map from aria.structures.map;
    val maps = List.from_function(|index| => Map.new_with_capacity(128 + index), 100000);
    println(maps.map(|map| => map.keys().len() + map.len()).sum());`;
  t.like(await runSource(source, { maxMemory: 40 * MEBIBYTE }), { status: 0, stdout: "0\n" });
});

test("a Map lets go of the values that were removed", async (t) => {
  const source = `
    import Map from aria.structures.map;
    import aria.range.int_extension;
    val cache = Map.new();
    for key in 0.to(128) {
        cache[key] = List.filled(key, 125000);
        cache.remove(key - 2);
    }
    println([cache.keys(), cache[127].len()]);`;
  t.like(await runSource(source, { maxMemory: 40 * MEBIBYTE }), { status: 0, stdout: "[[126, 127], 125000]\n" });
});
