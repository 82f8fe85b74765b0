/** The host's side of `aria_host_1`. Released modules depend on these very bytes. */
import { chmodSync, statSync } from "node:fs";
import { release } from "node:os";
import { join } from "node:path";
import test from "ava";
import { serviceImports } from "../dist/tools/host/services/bridge.js";
import { nodeServices } from "../dist/tools/host/services/node.js";
import { temporaryFolder } from "./support/index.js";

const texts = (reply) => reply?.map(String);

function connect(services, request) {
  const memory = new WebAssembly.Memory({ initial: 1 });
  const imports = serviceImports(services, () => memory);
  const size = Buffer.from(memory.buffer).write(request, 16, "latin1");
  return { memory, take: imports.take_reply, size: imports.call_service(16, size) };
}

test("a request and its reply are rows of sized fields, and memory may grow between them", (t) => {
  const services = { platform: (request) => [...request.toReversed(), Uint8Array.of(0xff)] };
  const { memory, take, size } = connect(services, "\x08\0\0\0platform\x02\0\0\0\xc3\xa9\0\0\0\0");
  memory.grow(1);
  take(65536);
  t.is(Buffer.from(memory.buffer, 65536, size).toString("latin1"), "\0\0\0\0\x02\0\0\0\xc3\xa9\x01\0\0\0\xff");
});

test("a service that is missing, unknown or unwilling is not available", (t) => {
  t.is(connect({}, "\x08\0\0\0platform").size, -1);
  t.is(connect({}, "\x08\0\0\0toString").size, -1);
  t.is(connect({ platform: () => undefined }, "\x08\0\0\0platform").size, -1);
});

test("a command runs in the program's folder, with its environment and the changes to it", (t) => {
  const folder = temporaryFolder(t);
  const { process: run } = nodeServices({ A: "given", B: "given" }, folder);
  const reply = run(["echo $A $B; pwd >&2; exit 3", "B", "first", "B", "last"]);
  t.deepEqual(texts(reply), ["ok", "3", "given last\n", `${folder}\n`]);
});

test("a shell that cannot start gives a WASI error number", (t) => {
  const folder = temporaryFolder(t, { plain: "" });
  const errorFor = (SHELL) => nodeServices({ SHELL }).process(["true"]);
  t.deepEqual(errorFor(join(folder, "absent")), ["error", "44"]);
  t.deepEqual(errorFor(""), ["error", "44"]);
  t.deepEqual(errorFor(join(folder, "plain")), ["error", "2"]);
  t.deepEqual(errorFor(join(folder, "plain/inside")), ["error", "54"]);
  t.deepEqual(nodeServices({}).process([`: ${"x".repeat(4_000_000)}`]), ["error", "1"]);
});

test("the time zone follows a change to TZ", (t) => {
  const { time_zone } = nodeServices({ TZ: "AAA3:30" });
  t.deepEqual(time_zone([]), ["-210", "AAA"]);
  t.deepEqual(time_zone(["TZ", "BBB-2"]), ["120", "BBB"]);
});

(process.platform === "linux" ? test : test.skip)("the platform has the kernel's release", (t) => {
  t.deepEqual(nodeServices({}).platform([]), ["linux", release()]);
});

test("birth times and permissions are those of files in the program's folder", (t) => {
  const folder = temporaryFolder(t, { from: "", to: "" });
  const { birth_time, copy_permissions } = nodeServices({}, folder);
  const { birthtimeMs } = statSync(join(folder, "from"), { bigint: true });
  t.deepEqual(birth_time(["from"]), birthtimeMs === 0n ? undefined : [String(birthtimeMs)]);
  t.is(birth_time(["absent/../from"]), undefined);
  chmodSync(join(folder, "from"), 0o751);
  t.deepEqual(copy_permissions(["from", join(folder, "to")]), []);
  t.is(statSync(join(folder, "to")).mode & 0o7777, 0o751);
});
