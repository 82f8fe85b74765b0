import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { Worker } from "node:worker_threads";
import test from "ava";
import { grant } from "../../dist/tools/embed/node.js";
import { buildEmbedded, load } from "../support/embedding.js";
import { temporaryFolder } from "../support/index.js";
import { startServer } from "../support/servers.js";

const SOURCE = `
import File from aria.io.file;
import Path from aria.io.path;
import Request from aria.network.request;
val open_files = [];
func read(path: String) = Path.new(path).read();
func write(path: String) { Path.new(path).write("new"); }
func exists(path: String) = Path.new(path).exists();
func mkdir(path: String) = Path.new(path).mkdir();
func rmdir(path: String) = Path.new(path).rmdir();
func erase(path: String) = Path.new(path).erase();
func count(path: String) {
    val total = 0;
    for entry in Path.new(path).entries() { total += 1; }
    return total;
}
func leave_open(path: String) { open_files.append(File.open(path, File.OpenMode.new().read())); }
func variable(name: String) = getenv(name).unwrap_or("unset");
func shell(command: String) = system(command).stdout;
func fetch(url: String) {
    match Request.new(url).get() {
        case Ok(response) => { return response.content; }
    }
    return "failed";
}
`;

let module;
test.before(async () => {
  module = await buildEmbedded(SOURCE);
});

const start = async (options) => (await load({ module, grants: options && grant(options) })).exports;

/** `inside` is to be granted, and `outside` is not. */
function folders(t) {
  const top = temporaryFolder(t, { "inside/a": "a", "inside/sub/b": "b", "outside/secret": "secret" });
  const [inside, outside] = [join(top, "inside"), join(top, "outside")];
  const links = {
    near: "sub/b",
    "sub/back": "..",
    up: "..",
    far: "../outside/secret",
    absolute: outside,
    dangling: "../outside/made",
    loop: "loop",
  };
  for (const [name, target] of Object.entries(links)) symlinkSync(target, join(inside, name));
  return { inside, outside };
}

test("without a grant there are no files, variables or commands", async (t) => {
  const { inside } = folders(t);
  for (const aria of [await start(), await start({})]) {
    t.throws(() => aria.read(join(inside, "a")), { message: /Permission denied/ });
    t.throws(() => aria.write(join(inside, "new")), { message: /Permission denied/ });
    t.throws(() => aria.shell(`touch ${inside}/new`), { message: /operation failed/ });
    t.deepEqual([aria.exists("."), aria.variable("PATH"), existsSync(join(inside, "new"))], [false, "unset", false]);
  }
});

test("a granted folder can be used, with `..` and links that stay inside", async (t) => {
  const { inside, outside } = folders(t);
  const aria = await start({ folders: { ".": inside, "/other": outside } });
  const paths = ["a", "sub/../a", "near", "sub/back/sub/b", "/other/secret"];
  t.deepEqual(
    paths.map((path) => aria.read(path)),
    ["a", "a", "b", "b", "secret"],
  );
  t.true(aria.mkdir("made/"));
  aria.write("made/c");
  t.deepEqual([readFileSync(join(inside, "made/c"), "utf8"), aria.count("made")], ["new", 1]);
  t.deepEqual([aria.erase("made/c"), aria.rmdir("made"), aria.erase("far")], [true, true, true]);
  t.true(existsSync(join(outside, "secret")));
  t.throws(() => aria.read("absent/../a"), { message: /No such file/ });
  t.throws(() => aria.read("a/../a"), { message: /Not a directory/ });
  t.throws(() => aria.read("loop"), { message: /Too many levels/ });
});

test("no `..` or link leaves a granted folder", async (t) => {
  const { inside, outside } = folders(t);
  const aria = await start({ folders: { ".": inside } });
  for (const way of ["../outside", "sub/../../outside", "up/outside", "sub/back/../outside", "absolute", outside]) {
    t.throws(() => aria.read(`${way}/secret`), { message: /not permitted|Permission denied/ });
    t.throws(() => aria.write(`${way}/made`), { message: /not permitted|Permission denied/ });
    const outcomes = [aria.exists(way), aria.mkdir(`${way}/made`), aria.erase(`${way}/secret`), aria.count(way)];
    t.deepEqual(outcomes, [false, false, false, 0]);
  }
  for (const link of ["far", "dangling"]) t.throws(() => aria.write(link), { message: /not permitted/ });
  t.deepEqual([readdirSync(outside), readFileSync(join(outside, "secret"), "utf8")], [["secret"], "secret"]);
});

test("a granted folder cannot itself be removed", async (t) => {
  const empty = temporaryFolder(t);
  const aria = await start({ folders: { data: empty } });
  t.deepEqual(
    [aria.rmdir("data"), aria.rmdir("data/."), aria.rmdir("data/"), existsSync(empty)],
    [false, false, false, true],
  );
});

test("a read-only folder cannot be changed", async (t) => {
  const { inside } = folders(t);
  const aria = await start({ folders: { ".": { path: inside, readOnly: true } } });
  t.throws(() => aria.write("a"), { message: /Read-only/ });
  t.deepEqual([aria.erase("a"), aria.mkdir("made"), aria.read("a")], [false, false, "a"]);
});

test.serial("closing an instance closes its files", async (t) => {
  const { exports, close } = await load({ module, grants: grant({ folders: { ".": folders(t).inside } }) });
  const descriptors = () => readdirSync("/dev/fd").length;
  for (let count = 0; count < 50; count++) exports.leave_open("a");
  const before = descriptors();
  close();
  t.true(descriptors() <= before - 40);
});

test("variables and commands are granted separately", async (t) => {
  const { inside } = folders(t);
  const aria = await start({ env: ["PATH"], commands: true, folders: { ".": inside } });
  t.deepEqual([aria.variable("PATH"), aria.variable("HOME")], [process.env.PATH, "unset"]);
  t.is(aria.shell('cat a; echo "[$HOME]"'), "a[]\n");
  t.throws(() => grant({ command: true }), { message: /there is no grant 'command'/ });
  t.throws(() => grant({ folders: { ".": join(inside, "absent") } }), { message: /cannot grant .*no such file/ });
});

test("the network needs its grant", async (t) => {
  const { origin, seen } = await startServer(t, (response) => response.end("served"));
  t.is((await start({ commands: true })).fetch(origin), "failed");
  t.is(seen.length, 0);
  // A request blocks its thread, and this one has to answer it.
  const script = `const { parentPort, workerData: { module, origin, base } } = require("node:worker_threads");
    Promise.all([import(base + "loader/index.js"), import(base + "embed/node.js")])
      .then(([{ load }, { grant }]) => load({ module, grants: grant({ network: true }) }))
      .then(({ exports }) => parentPort.postMessage(exports.fetch(origin)));`;
  const base = new URL("../../dist/tools/", import.meta.url).href;
  const worker = new Worker(script, { eval: true, workerData: { module, origin, base } });
  t.deepEqual(await once(worker, "message"), ["served"]);
});
