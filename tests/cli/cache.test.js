import * as fs from "node:fs";
import { join } from "node:path";
import test from "ava";
import { stampOf } from "../../dist/tools/api/inputs.js";
import { Cache, cacheFolder } from "../../dist/tools/cli/cache.js";
import { aria, temporaryFolder } from "../support/index.js";

const NOTHING_READ = new Map();

function setUp(t, limits) {
  const folder = temporaryFolder(t, { source: "one", compiler: "build 1" });
  const path = (name) => join(folder, name);
  const cache = new Cache(path("cache"), limits);
  const compiled = {
    module: new Uint8Array(1000).fill(42),
    warnings: { plain: "careful", coloured: "CAREFUL" },
    inputs: {
      sources: new Map([
        [path("source"), Buffer.from("one")],
        [path("absent"), undefined],
      ]),
      toolchain: new Map([[path("compiler"), stampOf(path("compiler"))]]),
    },
  };
  const entries = () => fs.readdirSync(path("cache")).map((name) => join(path("cache"), name));
  return { path, cache, compiled, entries, has: (key) => cache.find(key, NOTHING_READ) !== undefined };
}

test("an entry is found by its key alone", (t) => {
  const { cache, compiled, has } = setUp(t);
  // These two have the same CRC-32, and so the same file.
  cache.store("plumless", compiled);
  t.like(cache.find("plumless", NOTHING_READ), { module: compiled.module, warnings: compiled.warnings });
  t.deepEqual([has("buckeroo"), has("other")], [false, false]);
});

const changes = {
  "a source changes but keeps its size": (path) => fs.writeFileSync(path("source"), "two"),
  "a source is removed": (path) => fs.rmSync(path("source")),
  "a file appears where none was": (path) => fs.writeFileSync(path("absent"), ""),
  "the compiler is another build": (path) => fs.writeFileSync(path("compiler"), "build 22"),
};
for (const [name, change] of Object.entries(changes)) {
  test(`an entry is stale once ${name}`, (t) => {
    const { path, cache, compiled, has } = setUp(t);
    cache.store("key", compiled);
    t.true(has("key"));
    change(path);
    t.false(has("key"));
  });
}

test("a damaged or truncated entry is a miss", (t) => {
  const { cache, compiled, has, entries } = setUp(t);
  cache.store("key", compiled);
  const [entry] = entries();
  const whole = fs.readFileSync(entry);
  for (let offset = 0; offset < whole.length; offset += 97) {
    for (const damaged of [whole.subarray(0, offset), whole.with(offset, whole[offset] ^ 1)]) {
      fs.writeFileSync(entry, damaged);
      t.false(has("key"));
    }
  }
});

for (const limits of [
  { bytes: 3500, files: 100 },
  { bytes: 1e9, files: 2 },
]) {
  test(`the entry used longest ago makes way, within ${JSON.stringify(limits)}`, (t) => {
    const { path, cache, compiled, has, entries } = setUp(t, limits);
    cache.store("a", compiled);
    cache.store("b", compiled);
    fs.writeFileSync(path("cache/notes.txt"), "not ours");
    for (const entry of entries()) fs.utimesSync(entry, 1, 1);
    t.true(has("a"));
    cache.store("c", compiled);
    t.deepEqual([has("a"), has("b"), has("c"), fs.existsSync(path("cache/notes.txt"))], [true, false, true, true]);
  });
}

test("the folder follows the platform's custom", (t) => {
  t.is(cacheFolder({ HOME: "/h" }, "linux"), "/h/.cache/aria-wasm");
  t.is(cacheFolder({ HOME: "/h" }, "darwin"), "/h/Library/Caches/aria-wasm");
  t.is(cacheFolder({ HOME: "/h", XDG_CACHE_HOME: "/x" }, "linux"), "/x/aria-wasm");
  t.is(cacheFolder({ HOME: "/h", XDG_CACHE_HOME: "relative" }, "linux"), "/h/.cache/aria-wasm");
  t.is(cacheFolder({ HOME: "/h", ARIA_CACHE_DIR: "/mine" }, "linux"), "/mine");
  t.is(cacheFolder({}, "linux"), undefined);
});

test.serial("a second run does not load the compiler, and changed or shadowing imports are noticed", async (t) => {
  const folder = temporaryFolder(t, {
    "main.aria": "import word from words; println(word);",
    "words.aria": 'val word = "first";',
    "extra/README": "",
  });
  // Node writes down every script that a thread loaded in the name of coverage.
  async function run(coverage) {
    const env = { ARIA_LIB_DIR_EXTRA: "extra", NODE_V8_COVERAGE: coverage };
    return (await aria(folder, ["main.aria"], { env })).stdout;
  }
  t.is(await run(), "first\n");
  const [entry] = fs.readdirSync(join(folder, "cache"));
  const inode = () => fs.statSync(join(folder, "cache", entry)).ino;
  const before = inode();
  t.is(await run("coverage"), "first\n");
  t.is(inode(), before);
  const loaded = fs
    .readdirSync(join(folder, "coverage"))
    .map((name) => fs.readFileSync(join(folder, "coverage", name)));
  t.regex(loaded.join(), /main\.cjs/);
  t.notRegex(loaded.join(), /node_modules\/(binaryen|commander|wabt)|compiler-thread/);

  fs.writeFileSync(join(folder, "words.aria"), 'val word = "other";');
  t.is(await run(), "other\n");
  fs.writeFileSync(join(folder, "extra/words.aria"), 'val word = "shadow";');
  t.is(await run(), "shadow\n");
});

test.serial("concurrent first runs all succeed and leave one entry", async (t) => {
  const folder = temporaryFolder(t, { "main.aria": "println(6 * 7);" });
  for (const result of await Promise.all([1, 2, 3].map(() => aria(folder, ["main.aria"])))) {
    t.deepEqual(result, { status: 0, stdout: "42\n", stderr: "" });
  }
  t.is(fs.readdirSync(join(folder, "cache")).length, 1);
});

test("a folder that cannot be made only makes every lookup a miss", (t) => {
  const { path, cache, compiled, has } = setUp(t);
  fs.writeFileSync(path("cache"), "a file in the way");
  cache.store("key", compiled);
  t.false(has("key"));
});
