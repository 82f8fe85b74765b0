// The same module, with real pipes and files, under `aria run` and under wasmtime.
import { existsSync } from "node:fs";
import test from "ava";
import { findProgram } from "../../dist/tools/conformance/processes.js";
import { ARIA_COMMAND, buildSource, runProcess, temporaryFolder, wasmtime } from "../support/index.js";

const PROGRAM = `import File from aria.io.file;
func create(path) = File.open(path, File.OpenMode.new().write().truncate());
match cmdline_arguments()[0] {
    == "echo" => { val line = readln(""); while line != "" { println(line * 100000); line = readln(""); } }
    == "huge" => { print("0123456789" * 10000000); }
    == "huge-file" => { create("out").write("0123456789" * 10000000); }
    == "endless" => { while true { println("y"); } }
    == "short" => { println("lost"); }
    == "fill" => { try { create("out").write("x" * 10000000); } catch error { println(error); exit(3); } }
    == "unclosed" => {
        create("out").write("kept");
        match cmdline_arguments()[1] {
            == "exit" => { exit(2); }
            == "throw" => { throw "error"; }
            == "overflow" => { func f() = f() + 1; f(); }
            == "memory" => { println("x" * (1 << 40)); }
        }
    }
}`;

const UNBLOCKED = `python3 -c 'import os, sys; os.set_blocking(0, False); os.set_blocking(1, False); os.execv(sys.argv[1], sys.argv[1:])'`;
const UNREADABLE = "Error: cannot read standard input\n";
const HOSTS = { "aria run": '"$NODE" "$ARIA"', wasmtime: '"$WASMTIME" run -Ccache=n --dir=.' };

const module = await buildSource(PROGRAM, { target: "wasi" });

for (const [host, command] of Object.entries(HOSTS)) {
  const testIf = (possible) => (possible && (host !== "wasmtime" || wasmtime) ? test.serial : test.serial.skip);

  /** Runs a bash script in which `run` is the module. */
  const shell = (t, script, wrapper = "") =>
    runProcess("bash", ["-c", `set -o pipefail; run() { ${wrapper} ${command} m.wasm "$@"; }; ${script}`], {
      cwd: temporaryFolder(t, { "m.wasm": module }),
      env: { NODE: process.execPath, ARIA: ARIA_COMMAND, WASMTIME: wasmtime },
    });

  for (const [kind, wrapper] of Object.entries({ blocking: "", "non-blocking": UNBLOCKED })) {
    testIf(findProgram("python3"))(
      `${host}: late input and a slow reader lose nothing unnoticed in ${kind} pipes`,
      async (t) => {
        const script = "(sleep 2; printf a; sleep 0.2; printf 'b\\nc') | run echo | (sleep 3; wc -c | tr -d ' ')";
        const result = await shell(t, script, wrapper);
        // wasmtime turns EAGAIN into EIO and closes the stream, so all that a module can do there is say so.
        if (host === "wasmtime" && wrapper !== "") t.like(result, { status: 1, stderr: UNREADABLE });
        else t.like(result, { status: 0, stdout: "300002\n", stderr: "" });
      },
    );
  }

  testIf(true)(`${host}: input that cannot be read is not taken for its end`, async (t) => {
    t.like(await shell(t, "run echo <."), { status: 1, stderr: UNREADABLE });
    t.like(await shell(t, "run echo </dev/null; run echo <&-"), { status: 0, stderr: "" });
  });

  testIf(true)(`${host}: one write of 100 MB arrives whole, in a pipe and in a file`, async (t) => {
    const script = "run huge-file && run huge | cmp - out && wc -c <out | tr -d ' ' && tail -c 12 out";
    t.like(await shell(t, script), { status: 0, stdout: "100000000\n890123456789", stderr: "" });
  });

  testIf(true)(`${host}: an endless printer stops quietly when its reader does`, async (t) => {
    t.like(await shell(t, "run endless | head -n 1"), { stdout: "y\n", stderr: "" });
  });

  testIf(existsSync("/dev/full"))(`${host}: a full disk under standard output is reported`, async (t) => {
    const { status, stderr } = await shell(t, "run short >/dev/full");
    t.is(status, 1);
    t.regex(stderr, /^Error: cannot write to standard output/);
  });

  testIf(true)(`${host}: a file that can take no more throws, after a short write`, async (t) => {
    const { status, stdout } = await shell(t, "trap '' XFSZ; ulimit -f 5000; run fill");
    t.is(status, 3);
    t.regex(stdout, /too large/i);
  });

  testIf(true)(`${host}: what was written to a file is there without close, however the program ends`, async (t) => {
    const script =
      'for how in return exit throw overflow memory; do run unclosed $how; echo "$? $(cat out)"; rm out; done';
    t.like(await shell(t, script), { stdout: "0 kept\n2 kept\n1 kept\n1 kept\n1 kept\n" });
  });
}
