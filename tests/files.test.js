/** Files where a conformance case cannot go: other preopens, few descriptors, pipes and devices. */
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import test from "ava";
import { ARIA_COMMAND, buildSource, runProcess, temporaryFolder, testWithWasmtime, wasmtime } from "./support/index.js";

const PROGRAM = `
import File from aria.io.file;
import Path from aria.io.path;

func open(name) = File.open(name, File.OpenMode.new().read());

func attempt(action) {
    try { println(action()); } catch error { println(error); }
}

func main(args) {
    match args[0] {
        == "read" => {
            for name in args.skip(1) { attempt(|| => open(name).read_all()); }
        }
        == "where" => { println([Path.new_with_current_directory(), Path.new("in/../in/a").new_canonical()]); }
        == "drop" => {
            val kept = List.from_function(|_| => open("in/a"), 40);
            val total = 0;
            while total < 3000 { total += open("in/a").read(1).len(); }
            println([total, kept.all(|file| => file.read_all() == "A")]);
        }
        == "hoard" => {
            val kept = [];
            attempt(|| => { while kept.len() < 200 { kept.append(open("in/a")); } });
            kept = [];
            attempt(|| => open("in/a").read_all());
        }
        == "pipe" => {
            val input = open("/dev/stdin");
            val output = File.open("/dev/stdout", File.OpenMode.new().append());
            for line in input.lines() {
                print("<");
                output.write(line);
                println(">");
            }
            attempt(|| => input.set_position(0));
        }
        == "full" => { attempt(|| => File.open("/dev/full", File.OpenMode.new().write()).write("x")); }
        == "leave" => {
            File.open("left", File.OpenMode.new().write()).write("not lost");
            assert false;
        }
    }
}`;

const module = await buildSource(PROGRAM, { target: "wasi" });
const ARIA_RUN = [process.execPath, ARIA_COMMAND, "run"];
const DENIED = "IO error: Failed to open file: Permission denied (os error 13)";

/** `script` is a shell command that starts the host as `"$@"`. */
function prepare(t) {
  const cwd = temporaryFolder(t, { "in/a": "A", "in/deep/b": "B", "inner/c": "C", top: "T" });
  writeFileSync(join(cwd, "program.wasm"), module);
  async function lines(host, args, script = 'exec "$@"') {
    const { stdout } = await runProcess("sh", ["-c", script, "sh", ...host, "program.wasm", ...args], { cwd });
    return stdout.trimEnd().split("\n");
  }
  return { cwd, lines };
}

const granting = (...folders) => [wasmtime, ...folders.flatMap((folder) => ["--dir", folder])];

test("under aria run, a wasi module sees files as a native program does", async (t) => {
  const { cwd, lines } = prepare(t);
  const climbing = `../${cwd.split("/").at(-1)}/top`;
  t.deepEqual(await lines(ARIA_RUN, ["read", `${cwd}/in/a`, `/${cwd}//top`, climbing]), ["A", "T", "T"]);
  t.deepEqual(await lines(ARIA_RUN, ["where"]), [`[${cwd}, Ok(${cwd}/in/a)]`]);
});

testWithWasmtime("a path belongs to the preopened folder with the longest name", async (t) => {
  const { lines } = prepare(t);
  const host = granting("in::/data/", "inner::/data/deep", ".");
  t.deepEqual(await lines(host, ["read", "/data/a", "/data/deep/c", "top", "/database"]), ["A", "C", "T", DENIED]);
  const named = ["read", "in/a", ".//in/deep/b", "inner/c", "top", "/in/a"];
  t.deepEqual(await lines(granting("./in"), named), ["A", "B", DENIED, DENIED, DENIED]);
  t.deepEqual(await lines(granting(), ["read", "top"]), [DENIED]);
});

testWithWasmtime("the working directory has the name of its preopened folder", async (t) => {
  const { cwd, lines } = prepare(t);
  t.deepEqual(await lines(granting("."), ["where"]), ["[., Ok(./in/a)]"]);
  t.deepEqual(await lines(granting(cwd), ["where"]), [`[${cwd}, Ok(${cwd}/in/a)]`]);
});

for (const [name, declare, host] of [
  ["aria run", test, ARIA_RUN],
  ["wasmtime", testWithWasmtime, granting(".")],
]) {
  declare(`${name}: files that are dropped unclosed do not use up the descriptors`, async (t) => {
    const { lines } = prepare(t);
    const script = 'ulimit -n 128; exec "$@"';
    t.deepEqual(await lines(host, ["drop"], script), ["[3000, true]"]);
    const [failure, recovered] = await lines(host, ["hoard"], script);
    t.regex(failure, /^IO error: Failed to open file: .* \(os error \d+\)$/);
    t.is(recovered, "A");
  });

  declare(`${name}: what was written survives a fatal error`, async (t) => {
    const { cwd, lines } = prepare(t);
    await lines(host, ["leave"]);
    t.is(readFileSync(join(cwd, "left"), "utf8"), "not lost");
  });
}

test("pipes are read by line, and written in order with what is printed", async (t) => {
  const { lines } = prepare(t);
  t.deepEqual(await lines(ARIA_RUN, ["pipe"], '{ printf "a\\n\\nb"; sleep 0.3; printf "c\\nd"; } | "$@" | cat'), [
    ...["<a>", "<>", "<bc>", "<d>"],
    "IO error: Failed to set file position: Illegal seek (os error 29)",
  ]);
});

(existsSync("/dev/full") ? test : test.skip)("a full disk is reported by the write itself", async (t) => {
  const failure = "IO error: Failed to write file: No space left on device (os error 28)";
  t.deepEqual(await prepare(t).lines(ARIA_RUN, ["full"]), [failure]);
});
