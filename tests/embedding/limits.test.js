import { setImmediate } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import test from "ava";
import { AriaError, buildEmbedded, load } from "../support/embedding.js";

const MEBIBYTE = 1 << 20;

setFlagsFromString("--expose-gc");
const collectGarbage = runInNewContext("gc");

const SOURCE = `
import host from aria.host;
val hoard = [];
struct Block {}
func block() = alloc(Block) { .text = "x" * 1000000 };
func grow(blocks: Int) {
    while hoard.len() < blocks { hoard.append(block()); }
    return hoard.len();
}
func depth(n: Int) = n == 0 ? 0 : depth(n - 1) + 1;
func doubled(times: Int) {
    val list = ["x" * 1000000];
    while times > 0 { list = [list, list]; times -= 1; }
    return list;
}
func fail(n: Int) { throw "error " + prettyprint(n); }
func call(f) = f();
func bounce(n: Int) {
    try { host.bounce(n); } catch error { return error; }
}

val mode = getenv("MODE").unwrap_or("");
if mode == "throw" { throw [1, 2]; }
if mode == "exit" { exit(4); }
if mode == "call" { host.early(|n: Int| => n + 1); }
func late() = "late";
`;

let module;
test.before(async () => {
  module = await buildEmbedded(SOURCE);
});

test("an instance that passes its memory limit ends, and no other does", async (t) => {
  const [small, big] = [await load({ module, maxMemory: 16 * MEBIBYTE }), await load({ module })];
  t.is(small.exports.grow(4), 4);
  t.like(
    t.throws(() => small.exports.grow(17), { instanceOf: AriaError }),
    { message: "out of memory", status: 1 },
  );
  t.throws(() => small.exports.grow(0), { message: /cannot be used: it has run out of memory/ });
  t.is(big.exports.grow(17), 17);
});

test("limits that cannot work are refused", async (t) => {
  for (const options of [{ maxMemory: MEBIBYTE }, { maxMemory: NaN }, { stackSize: 100 }]) {
    await t.throwsAsync(load({ module, ...options }), { instanceOf: RangeError, message: /must be at least/ });
  }
});

test("the stack size bounds recursion", async (t) => {
  t.is((await load({ module })).exports.depth(2000), 2000);
  const { exports } = await load({ module, stackSize: 65536 });
  t.throws(() => exports.depth(2000), { message: "stack overflow" });
  t.is(exports.depth(10), 10);
});

test("an instance that overflows the engine's own stack ends", async (t) => {
  const { exports } = await load({ module, stackSize: 2 ** 28 });
  t.throws(() => exports.depth(1e9), { instanceOf: AriaError, message: "stack overflow" });
  t.throws(() => exports.depth(1), { message: /cannot be used/ });
});

test("a value whose copy would be enormous is refused", async (t) => {
  const { exports } = await load({ module });
  t.throws(() => exports.doubled(60), { instanceOf: AriaError, message: /too big/ });
  let list = ["x".repeat(1e6)];
  for (let times = 0; times < 60; times++) list = [list, list];
  t.throws(() => exports.call(list), { instanceOf: RangeError, message: /this big/ });
});

test("errors in both directions leave nothing behind", async (t) => {
  const host = { bounce: (n) => (n % 2 === 0 ? exports.fail(n) : null.missing) };
  const { exports } = await load({ module, host, maxMemory: 8 * MEBIBYTE });
  const wrong = Array.from({ length: 20_000 }, (_, n) => n).filter((n) =>
    n % 2 === 0 ? exports.bounce(n) !== `error ${n}` : !(exports.bounce(n) instanceof TypeError),
  );
  t.deepEqual(wrong, []);
  t.is(exports.depth(2000), 2000);
});

test.serial("a handle is freed by dispose, or when JavaScript drops it", async (t) => {
  const { exports } = await load({ module, maxMemory: 32 * MEBIBYTE });
  const kept = exports.block();
  for (let count = 0; count < 100; count++) exports.block().dispose();
  for (let round = 0; round < 10; round++) {
    for (let count = 0; count < 6; count++) exports.block();
    collectGarbage();
    await setImmediate();
  }
  t.is(kept.text.length, 1e6);
});

test.serial("a JavaScript function is let go when Aria drops it", async (t) => {
  const { exports } = await load({ module });
  const watch = (f) => (exports.call(f), new WeakRef(f));
  const first = watch(() => 0);
  for (let count = 0; count < 100; count++) exports.call(() => exports.block().dispose());
  await setImmediate();
  collectGarbage();
  t.is(first.deref(), undefined);
});

test("a top level that fails rejects the load", async (t) => {
  const thrown = await t.throwsAsync(load({ module, env: { MODE: "throw" } }), { instanceOf: AriaError });
  t.like(thrown, { message: "[1, 2]", value: [1, 2], status: 1, trace: [{ line: 23 }] });
  t.regex(thrown.report, /^Error: \[1, 2\]\n.*main\.aria:23/);
  t.like(await t.throwsAsync(load({ module, env: { MODE: "exit" } })), { status: 4, report: "" });
});

test("the top level can call the host, and be called back", async (t) => {
  const results = [];
  const { exports } = await load({ module, env: { MODE: "call" }, host: { early: (f) => void results.push(f(1)) } });
  t.deepEqual([...results, exports.late()], [2, "late"]);
});
