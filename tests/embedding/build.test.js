/** The files that `aria build --target js` writes, used as a project would use them. */
import { once } from "node:events";
import { cpSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { Worker } from "node:worker_threads";
import { gzipSync } from "node:zlib";
import test from "ava";
import { build } from "esbuild";
import ts from "typescript";
import { compileForJavaScript } from "../../dist/tools/api/index.js";
import { aria, runProcess, temporaryFolder } from "../support/index.js";

const EXAMPLE = fileURLToPath(new URL("../../examples/embedding", import.meta.url));

let folder;
const removals = [];
const inFolder = (name) => join(folder, name);
const node = (script, cwd = folder) => runProcess(process.execPath, [script], { cwd });

test.before(async (t) => {
  folder = temporaryFolder({ teardown: (remove) => removals.push(remove) }, { "package.json": '{"type":"module"}' });
  cpSync(EXAMPLE, folder, { recursive: true });
  const built = await aria(folder, ["build", "geometry.aria", "--target", "js", "-o", "out/geometry.wasm"]);
  t.like(built, { status: 0, stderr: "" });
});

test.after.always(() => removals.forEach((remove) => remove()));

test("the example runs, from any working directory", async (t) => {
  const stdout = "12\n1.5 (1.5, 2)\ndivision by zero in line 18\n";
  t.like(await node(inFolder("main.js"), "/"), { status: 0, stdout, stderr: "" });
});

test("the loader is small and imports nothing, and annotations keep the module small", async (t) => {
  const loader = readFileSync(inFolder("out/geometry.js"));
  t.true(gzipSync(loader).length < 8000);
  const { metafile } = await build({ entryPoints: [inFolder("out/geometry.js")], metafile: true, write: false });
  t.deepEqual(Object.values(metafile.outputs)[0].imports, []);
  t.true(readFileSync(inFolder("out/geometry.wasm")).length < 40_000);
});

test("the module also runs under aria run", async (t) => {
  t.like(await aria(folder, ["run", "out/geometry.wasm"]), { status: 0, stdout: "317\n", stderr: "" });
});

test("the module can be given in every form", async (t) => {
  const { load } = await import(pathToFileURL(inFolder("out/geometry.js")));
  const path = inFolder("out/geometry.wasm");
  const bytes = readFileSync(path);
  const server = createServer(({ url }, response) => {
    response.writeHead(url === "/absent" ? 404 : 200, url === "/typed" ? { "content-type": "application/wasm" } : {});
    response.end(bytes);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  t.teardown(() => server.close().closeAllConnections());
  const origin = `http://127.0.0.1:${server.address().port}`;
  const local = [path, pathToFileURL(path), bytes, new Uint8Array(bytes).buffer, new WebAssembly.Module(bytes)];
  for (const module of [...local, `${origin}/typed`, new URL("/untyped", origin), fetch(origin)]) {
    t.is((await load({ module })).exports.area(2, 3), 6);
  }
  await t.throwsAsync(load({ module: `${origin}/absent` }), { message: /cannot load .*absent: status 404/ });
  await t.throwsAsync(load({ module: Uint8Array.of(0, 97, 115, 109, 1, 0, 0, 0) }), { message: /--target js/ });
});

test("the loader works in a worker", async (t) => {
  const script = `import { load } from "./out/geometry.js";
    import { parentPort } from "node:worker_threads";
    (await load({ stdout: (text) => parentPort.postMessage(text) })).run();`;
  writeFileSync(inFolder("worker.js"), script);
  t.deepEqual(await once(new Worker(inFolder("worker.js")), "message"), ["317\n"]);
});

test("esbuild bundles the loader with its defaults, and for Node, without a warning", async (t) => {
  writeFileSync(inFolder("app.js"), 'import { load } from "./out/geometry.js"; load().then(({ run }) => run());');
  for (const [name, options] of [["default.cjs"], ["node.cjs", { platform: "node" }], ["esm.js", { format: "esm" }]]) {
    const outfile = inFolder(`out/${name}`);
    const { warnings } = await build({ entryPoints: [inFolder("app.js")], bundle: true, outfile, ...options });
    t.deepEqual(warnings, []);
    t.like(await node(outfile), { status: 0, stdout: "317\n" });
  }
});

test("a build replaces its own files, but none of the user's", async (t) => {
  const other = temporaryFolder(t, { "a b.aria": "", "a b.d.ts": "// mine" });
  cpSync(inFolder("out/geometry.js"), join(other, "a b.js"));
  const refused = await aria(other, ["build", "a b.aria", "--target", "js"]);
  t.like(refused, { status: 1 });
  t.regex(refused.stderr, /refusing to overwrite a b\.d\.ts/);
  t.deepEqual([readFileSync(join(other, "a b.d.ts"), "utf8"), existsSync(join(other, "a b.wasm"))], ["// mine", false]);
});

const TYPED = `
import Map from aria.structures.map;
struct Error { func new() = 1.5; func dispose() = "own"; }
struct Node { func size() = 1; }
enum Shape { case Circle(Float), case Dot }
func count(text: String, class: Bool = false) = text.len();
func words(n: Int | Float) = [["a"]];
func table() { val map = Map.new(); map["a"] = 1.5; return map; }
func chain() { val node = alloc(Node) { .label = "a" }; node.next = node; return node; }
func label(node: Node) = node.label;
func shape(round: Bool) = round ? Shape::Circle(1.5) : Shape::Dot;
func scaler(by: Float) = |x: Float| => by * x;
func error() = alloc(Error);
func same(value, ...) = value;
func total(items: List) {}
`;

const CONSUMER = `
import { AriaError, load, type Node, type Value } from "./typed.js";
type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function is<Wanted>(): <Given>(value: Given, ...proof: Same<Given, Wanted> extends true ? [] : [never]) => void;

const { exports, run, dispose } = await load({
  stdout: (text) => text.trim(),
  host: { draw(x: number, y: number) {}, log(value) { is<Value>()(value); } },
});
is<number>()(run(["a"]));
is<number | bigint>()(exports.count("a"));
is<string[][]>()(exports.words(1n));
is<Map<string, number>>()(exports.table());
is<Node>()(exports.chain());
is<string>()(exports.label(exports.chain().next!));
is<number>()(exports.scaler(2)(3));
is<number>()(exports.error().new());
is<string>()(exports.error().dispose());
is<Value>()(exports.same({ a: 1 }, 2, null));
exports.total(new Float64Array(2));
const shape = exports.shape(true);
is<boolean>()(shape.is_Dot());
if (shape.case === "Circle") is<number>()(shape.payload);
dispose(shape);
dispose(exports.error());
try {} catch (error) { if (error instanceof AriaError) is<number>()(error.trace[0].line); }

// @ts-expect-error
exports.count(1);
// @ts-expect-error
exports.count("a", true, 3);
// @ts-expect-error
exports.total("text");
// @ts-expect-error
exports.label(exports.shape(true));
// @ts-expect-error
exports.absent();
// @ts-expect-error
shape.payload;
// @ts-expect-error
await load({ maxMemory: "1G" });
`;

test("the declarations give a consumer the annotated and inferred types", async (t) => {
  const { output } = await compileForJavaScript("typed.aria", { sources: { "typed.aria": TYPED }, effort: "quick" });
  writeFileSync(inFolder("typed.d.ts"), output.declarations);
  writeFileSync(inFolder("consumer.ts"), CONSUMER);
  const program = ts.createProgram([inFolder("consumer.ts")], {
    strict: true,
    module: ts.ModuleKind.NodeNext,
    target: ts.ScriptTarget.ES2022,
    lib: ["lib.es2020.d.ts"],
    types: [],
    skipDefaultLibCheck: true,
  });
  const host = { getCanonicalFileName: String, getCurrentDirectory: () => folder, getNewLine: () => "\n" };
  t.is(ts.formatDiagnostics(ts.getPreEmitDiagnostics(program), host), "");
});
