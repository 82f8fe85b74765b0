import * as fs from "node:fs";
import { join } from "node:path";
import test from "ava";
import { aria, runProcess, temporaryFolder, testWithWasmtime, wasmtime } from "../support/index.js";

const ECHO = "func main() { for word in cmdline_arguments() { println(word); } exit(3); }";
const DEPTH = `func depth(n) { if n == 0 { return 0; } return [depth(n - 1)][0] + 1; }
println("start");
println(depth(Int.parse(cmdline_arguments()[0])!));`;

test.serial("--help and --version print to standard output", async (t) => {
  const folder = temporaryFolder(t);
  const { version } = JSON.parse(fs.readFileSync("package.json", "utf8"));
  t.deepEqual(await aria(folder, ["--version"]), { status: 0, stdout: `${version}\n`, stderr: "" });
  const help = await aria(folder, ["--help"]);
  t.like(help, { status: 0, stderr: "" });
  t.regex(help.stdout, /run .*\n +build /s);
});

test.serial("docs/cli.md lists every option", async (t) => {
  const manual = fs.readFileSync("docs/cli.md", "utf8");
  for (const command of ["run", "build"]) {
    const { stdout } = await aria(temporaryFolder(t), [command, "--help"]);
    for (const option of stdout.match(/--[a-z-]+/g)) t.true(manual.includes(option), option);
  }
});

const mistakes = [
  [2, "biuld a.aria", /unknown command 'biuld'.*build/],
  [2, "--fast a.aria", /unknown option '--fast'/],
  [2, "build a.aria --strp", /unknown option '--strp'.*--strip/],
  [2, "run", /missing required argument 'file'/],
  [2, "build a.aria b.aria", /too many arguments/],
  [2, "build a.aria --target dos", /wasi, js/],
  [2, "build a.aria --emit ir --explain", /cannot be used with/],
  [2, "-O3 a.aria", /'3' is invalid/],
  [2, "run --max-memory lots a.aria", /number of bytes/],
  [2, "run --max-memory 5G a.aria", /from \w+ to 4G/],
  [2, "run -O0 m.wasm", /already built/],
  [1, "absent.aria", /cannot read absent\.aria: no such file/],
  [1, "build absent.aria", /cannot read absent\.aria: no such file/],
  [1, "run folder", /cannot read folder: it is a folder/],
  [1, "build m.wasm", /already a WebAssembly module/],
  [1, "build a.aria -o ./a.aria", /refusing to overwrite/],
  [1, "build a.aria -o folder/b.aria", /refusing to overwrite/],
  [1, "build a.aria -o folder", /cannot write folder: it is a folder/],
];
for (const [status, line, message] of mistakes) {
  test.serial(`aria ${line}: one line and status ${status}`, async (t) => {
    const folder = temporaryFolder(t, { "a.aria": "import folder.b;", "folder/b.aria": "", "m.wasm": "" });
    const result = await aria(folder, line.split(" "));
    t.like(result, { status, stdout: "" });
    t.regex(result.stderr, /^aria: [^\n]*\n$/);
    t.regex(result.stderr, message);
  });
}

test.serial("everything after the file belongs to the program", async (t) => {
  const folder = temporaryFolder(t, { "écho me.aria": ECHO });
  const args = ["--", "--help", "-O0", "", "a b"];
  for (const before of [[], ["run"], ["run", "--stack-size", "1M"], ["-O0", "--no-cache"]]) {
    const result = await aria(folder, [...before, "écho me.aria", ...args]);
    t.deepEqual(result, { status: 3, stdout: `${args.join("\n")}\n`, stderr: "" });
  }
  t.is(fs.readdirSync(join(folder, "cache")).length, 1);
});

test.serial("a compile error shows its place, and leaves the earlier output untouched", async (t) => {
  const folder = temporaryFolder(t, { "bad.aria": 'println("never");\n1 + ;', "bad.wasm": "earlier" });
  for (const command of ["run", "build"]) {
    const { status, stdout, stderr } = await aria(folder, [command, "bad.aria"]);
    t.deepEqual([status, stdout], [1, ""]);
    t.regex(stderr, /bad\.aria:2:5.*1 \+ ;/s);
    t.false(stderr.includes("\x1b"));
  }
  t.is(fs.readFileSync(join(folder, "bad.wasm"), "utf8"), "earlier");
});

test.serial("builds are reproducible, name no absolute path, and --strip drops the source", async (t) => {
  const source = 'func distinctive() { throw "thrown"; }\ndistinctive();';
  const folder = temporaryFolder(t, { "one/p.aria": source, "two/p.aria": source });
  const built = (name) => fs.readFileSync(join(folder, name));
  t.deepEqual(await aria(folder, ["build", "one/p.aria"]), { status: 0, stdout: "", stderr: "" });
  await aria(join(folder, "two"), ["build", "p.aria", "-o", "../new/folder/q"]);
  await aria(folder, ["build", "one/p.aria", "--strip", "-o", "stripped.wasm"]);
  t.deepEqual(built("p.wasm"), built("new/folder/q"));
  t.false(built("p.wasm").includes(folder));
  t.false(built("stripped.wasm").includes("distinctive"));
  t.regex((await aria(folder, ["new/folder/q"])).stderr, /Error: thrown.*func distinctive/s);
  t.regex((await aria(folder, ["stripped.wasm"])).stderr, /Error: thrown/);
});

test.serial("--emit and --explain print text and write no module", async (t) => {
  const folder = temporaryFolder(t, { "p.aria": DEPTH });
  for (const stage of ["ast", "ir"])
    t.regex((await aria(folder, ["build", "p.aria", "--emit", stage])).stdout, /depth/);
  t.regex((await aria(folder, ["build", "p.aria", "--emit", "wat"])).stdout, /^\(module.*\(func \$\S*depth/s);
  t.like(await aria(folder, ["build", "p.aria", "--explain"]), { status: 0, stderr: "" });
  t.deepEqual(fs.readdirSync(folder), ["p.aria"]);
});

for (const mode of [[], ["-O0"]]) {
  test.serial(`recursion reaches 100,000 calls, and runaway recursion is reported ${mode}`, async (t) => {
    const folder = temporaryFolder(t, { "p.aria": DEPTH });
    t.like(await aria(folder, [...mode, "p.aria", "100000"]), { status: 0, stdout: "start\n100000\n" });
    for (const words of [
      ["p.aria", "-1"],
      ["--stack-size", "256K", "p.aria", "100000"],
    ]) {
      const { status, stdout, stderr } = await aria(folder, [...mode, ...words]);
      t.deepEqual([status, stdout], [1, "start\n"]);
      t.regex(stderr, /stack overflow.*p\.aria:1:/s);
    }
  });
}

test.serial("--max-memory ends a program that outgrows it", async (t) => {
  const source = 'func grow(list) { list.append("x" * 100000); return grow(list) + 1; }\nprintln("start"); grow([]);';
  const { status, stdout, stderr } = await aria(temporaryFolder(t, { "p.aria": source }), [
    "--max-memory=32M",
    "p.aria",
  ]);
  t.deepEqual([status, stdout], [1, "start\n"]);
  t.regex(stderr, /out of memory/);
});

testWithWasmtime("a built module gives the same under wasmtime", async (t) => {
  const cwd = temporaryFolder(t, { "echo.aria": ECHO });
  await aria(cwd, ["build", "echo.aria"]);
  t.deepEqual(await runProcess(wasmtime, ["echo.wasm", "é"], { cwd }), { status: 3, stdout: "é\n", stderr: "" });
});
