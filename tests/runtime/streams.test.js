import { stripVTControlCharacters } from "node:util";
import test from "ava";
import { renderDiagnostics } from "../../dist/compiler/diagnostics/render.js";
import * as layout from "../../dist/runtime-as/layout.js";
import { Machine } from "../support/machine.js";

const [AGAIN, INTERRUPTED, INPUT_OUTPUT, NO_SPACE, PIPE] = [6, 27, 29, 51, 64];

function streamOf(machine, fileType, flags = 0) {
  return (_descriptor, status) => {
    machine.bytes(status, 24).fill(0).set([fileType, 0, flags]);
    return 0;
  };
}

/** The two WASI calls that hand over a list of strings. */
function listCalls(machine, prefix, entries) {
  const encoded = entries.map((entry) => Buffer.concat([Buffer.from(entry), Buffer.of(0)]));
  return {
    [`${prefix}_sizes_get`](count, size) {
      machine.set32(count, encoded.length);
      machine.set32(size, Buffer.concat(encoded).length);
      return 0;
    },
    [`${prefix}_get`](pointers, buffer) {
      encoded.forEach((entry, index) => {
        machine.set32(pointers + index * 4, buffer);
        machine.bytes(buffer, entry.length).set(entry);
        buffer += entry.length;
      });
      return 0;
    },
  };
}

test("output waits, where a host can find it, until the program ends", (t) => {
  const machine = new Machine();
  machine.runtime.writeLine(machine.string("held"));
  t.is(machine.stdout, "");
  t.is(
    Buffer.from(machine.bytes(layout.OUTPUT_ADDRESS, machine.get32(layout.OUTPUT_COUNT_ADDRESS))).toString(),
    "held\n",
  );
  t.is(
    machine.statusOf(() => machine.runtime.exit(-1n)),
    255,
  );
  t.is(machine.stdout, "held\n");
});

test("a terminal gets each line, and a host that buffers gets each write", (t) => {
  const terminal = new Machine({ wasi: (machine) => ({ fd_fdstat_get: streamOf(machine, 2) }) });
  terminal.runtime.write(terminal.string("one"));
  t.is(terminal.stdout, "");
  terminal.runtime.write(terminal.string("\ntwo"));
  t.is(terminal.stdout, "one\ntwo");

  const buffering = new Machine({ wasi: (machine) => ({ fd_fdstat_get: streamOf(machine, 4, 16) }) });
  buffering.runtime.write(buffering.string("one"));
  t.is(buffering.stdout, "one");
});

test("short and interrupted writes lose nothing", (t) => {
  let calls = 0;
  const machine = new Machine({
    wasi: (self) => ({
      fd_write: (descriptor, vector, _count, written) =>
        [AGAIN, INTERRUPTED][calls++ % 4] ?? self.accept(descriptor, vector, written, 1000),
      poll_oneoff: () => 0,
    }),
  });
  const text = Array.from({ length: 40_000 }, (_, index) => index).join();
  machine.runtime.write(machine.string(text));
  machine.runtime.finish();
  t.is(machine.stdout, text);
});

function failingOutput(error, fileType = 0) {
  const machine = new Machine({
    wasi: (self) => ({
      fd_fdstat_get: streamOf(self, fileType),
      fd_write: (descriptor, vector, _count, written) =>
        descriptor === 1 ? error : self.accept(descriptor, vector, written, Infinity),
    }),
  });
  machine.runtime.write(machine.string("text"));
  return machine;
}

test("a closed pipe stops the program quietly, and a full disk is an error", (t) => {
  const outcome = (machine) => [machine.statusOf(() => machine.runtime.finish()), machine.stderr];
  t.deepEqual(outcome(failingOutput(PIPE)), [0, ""]);
  t.deepEqual(outcome(failingOutput(INPUT_OUTPUT)), [1, ""]);
  t.deepEqual(outcome(failingOutput(INPUT_OUTPUT, 4)), [1, "Error: cannot write to standard output\n"]);
  t.deepEqual(outcome(failingOutput(NO_SPACE)), [
    1,
    "Error: cannot write to standard output: no space left on device\n",
  ]);
});

test("a closed pipe hides neither an error nor the status that the program chose", (t) => {
  const failing = failingOutput(PIPE);
  t.is(
    failing.statusOf(() => failing.runtime.stackOverflow(0)),
    1,
  );
  t.is(failing.stderr, "Error: stack overflow\n");
  const exiting = failingOutput(PIPE);
  t.is(
    exiting.statusOf(() => exiting.runtime.exit(3n)),
    3,
  );
});

test("lines are read whole, however the input arrives", (t) => {
  const lines = ["one\n", "\n", `${"long".repeat(50_000)}\n`, "two\r\n", "last", "", ""];
  for (const most of [3, 1000, Infinity]) {
    let rest = Buffer.from(lines.join(""));
    let calls = 0;
    const machine = new Machine({
      wasi: (self) => ({
        fd_read(_descriptor, vector, _count, read) {
          if (calls++ % 5 === 0) return INTERRUPTED;
          const size = Math.min(most, self.get32(vector + 4), rest.length);
          self.bytes(self.get32(vector), size).set(rest.subarray(0, size));
          rest = rest.subarray(size);
          self.set32(read, size);
          return 0;
        },
      }),
    });
    machine.runtime.write(machine.string("prompt"));
    t.deepEqual(
      lines.map(() => machine.readBytes(machine.runtime.readLine()).toString()),
      lines,
    );
    t.is(machine.stdout, "prompt");
  }
});

test("arguments and the environment outlast collections", (t) => {
  const machine = new Machine({
    wasi: (self) => ({
      ...listCalls(self, "args", ["program", "", "né", Buffer.of(0x61, 0xff)]),
      ...listCalls(self, "environ", ["A=1", "B="]),
    }),
  });
  t.deepEqual([machine.runtime.argumentCount(), machine.runtime.environmentCount()], [3n, 2n]);
  machine.collect("collectUnderStress");
  t.deepEqual(
    [0n, 1n, 2n].map((index) => machine.readString(machine.runtime.argumentAt(index))),
    ["", "né", "a\ufffd"],
  );
  t.is(machine.readBytes(machine.runtime.environmentAt(1n)).toString(), "B=");
});

test("sleeping shows the output first", (t) => {
  let seen;
  const machine = new Machine({
    wasi: (self) => ({
      poll_oneoff(subscription) {
        seen = [self.stdout, self.get64(subscription + 24)];
        return 0;
      },
    }),
  });
  machine.runtime.write(machine.string("before"));
  machine.runtime.sleep(25n);
  t.deepEqual(seen, ["before", 25_000_000n]);
});

/** `place` is `FILE:LINE`, and the marked part of `source` stands between « and ». No source makes a stripped site. */
function site(machine, place, source) {
  const [file, line] = place.split(":");
  const [before, marked] = (source ?? "«x»").split(/[«»]/).map((part) => [...part].length);
  const text = source === undefined ? 0 : machine.string(source.replace(/[«»]/g, ""), { isStatic: true });
  return machine.words(machine.name(file), text, Number(line), before + 1, marked);
}

function reportOf(machine, sites, hint = "") {
  for (const entry of sites) machine.runtime.addTrace(entry);
  const status = machine.statusOf(() => machine.runtime.report(machine.string("it failed"), machine.string(hint)));
  return status === 1 ? machine.stderr : `status ${status}`;
}

test("a report marks each call, and names each file", (t) => {
  const machine = new Machine();
  const again = site(machine, "a.aria:9", "  f«(x, y)»;");
  const sites = [
    site(machine, "a.aria:2", "return «x / y»;"),
    0,
    again,
    again,
    again,
    site(machine, "b.aria:115", "«g»"),
  ];
  t.is(
    reportOf(machine, sites, "try less"),
    `Error: it failed
     ╭─[a.aria:2:8]
     │
   2 │ return x / y;
     │        ──┬──
     │          ╰──── here
     │
   9 │   f(x, y);
     │    ───┬──
     │       ╰──── here
     │
     ⋮ 2 more calls
     │
     ├─[b.aria:115:1]
     │
 115 │ g
     │ ┬
     │ ╰── here
     │
     │ Hint: try less
─────╯
`,
  );
});

test("a stripped report lists the places", (t) => {
  const machine = new Machine();
  t.is(
    reportOf(machine, [site(machine, "a.aria:2"), site(machine, "b.aria:7")], "try less"),
    "Error: it failed\n    at a.aria:2:1\n    at b.aria:7:1\nHint: try less\n",
  );
});

test("a million frames make a short report that still shows every file", (t) => {
  const machine = new Machine();
  const [even, odd, buried] = ["a.aria:1", "a.aria:2", "b.aria:3"].map((place) => site(machine, place));
  const sites = Array.from({ length: 1e6 }, (_, index) => (index === 5000 ? buried : index % 2 ? odd : even));
  const lines = reportOf(machine, sites).trimEnd().split("\n");
  t.is(lines.length, 24);
  t.deepEqual(lines.slice(17, 20), ["    ⋮ 4984 more calls", "    at b.aria:3:1", "    ⋮ 994995 more calls"]);
});

test("a trace outlasts collections, and a frozen one does not change", (t) => {
  const machine = new Machine();
  const { runtime } = machine;
  runtime.addTrace(site(machine, "old.aria:1"));
  runtime.resetTrace();
  runtime.addTrace(site(machine, "a.aria:4"));
  runtime.freezeTrace();
  runtime.resetTrace();
  runtime.addTrace(site(machine, "new.aria:1"));
  machine.collect("collectUnderStress");
  t.deepEqual(
    [runtime.traceLength(), machine.readString(runtime.traceFile(0n)), runtime.traceLine(0n)],
    [1n, "a.aria", 4n],
  );
});

function colouredMachine(environment) {
  return new Machine({
    wasi: (self) => ({ fd_fdstat_get: streamOf(self, 2), ...listCalls(self, "environ", environment) }),
  });
}

test("NO_COLOR turns colour off unless it is empty", (t) => {
  const isColoured = (...environment) => reportOf(colouredMachine(environment), []).includes("\x1b[");
  t.deepEqual(
    [isColoured(), isColoured("A=1", "NO_COLOR=1"), isColoured("NO_COLOR="), isColoured("NO_COLORS=1")],
    [true, false, true, true],
  );
});

test("a report looks like the compiler's diagnostics", (t) => {
  for (const source of [
    "\tval x =\t«a\t+ b»;",
    'f("日本語🎉✅e\u0301", «"한글"», 1)',
    "bell\x07 \x1b[31m «x»",
    `${"a + ".repeat(100)}«${"b".repeat(9)}»${" + c".repeat(100)}`,
    `x = «${"b".repeat(300)}»`,
    "end«»",
  ]) {
    const [start, end] = [source.indexOf("«"), source.indexOf("»") - 1];
    const span = { file: { path: "a.aria", text: source.replace(/[«»]/g, "") }, start, end };
    const expected = renderDiagnostics([{ severity: "error", message: "it failed", span, hint: "h" }], {
      colour: false,
    });
    const [plain, coloured] = [new Machine(), colouredMachine([])].map((machine) =>
      reportOf(machine, [site(machine, "a.aria:1", source)], "h"),
    );
    t.is(plain, expected);
    t.is(stripVTControlCharacters(coloured), expected);
  }
});
