// The WASI calls, made directly on a memory as a module would make them.
import * as fs from "node:fs";
import { join } from "node:path";
import test from "ava";
import { nodeClock } from "../../dist/tools/host/node/clock.js";
import { nodeFileSystem } from "../../dist/tools/host/node/file-system.js";
import { memoryInput, MemoryOutput } from "../../dist/tools/host/node/streams.js";
import { Errno } from "../../dist/tools/host/wasi/definitions.js";
import { createWasi } from "../../dist/tools/host/wasi/index.js";
import { temporaryFolder } from "../support/index.js";

const [RESULT, VECTORS, BUFFER, TEXTS] = [0, 256, 1024, 8192];
const FOLDER = 3;
const [READ, WRITE] = [2n, 64n];
const [CREATE, DIRECTORY, EXCLUSIVE, TRUNCATE] = [1, 2, 4, 8];

function setUp(t, files = {}, overrides = {}) {
  const folder = temporaryFolder(t, files);
  const memory = new WebAssembly.Memory({ initial: 1 });
  const system = {
    args: [],
    env: {},
    stdin: memoryInput(Buffer.from("input")),
    stdout: new MemoryOutput(),
    stderr: new MemoryOutput(),
    clock: nodeClock,
    preopens: [{ name: "/café", fileSystem: nodeFileSystem, path: folder }],
    fillRandom: (bytes) => bytes.fill(7),
    ...overrides,
  };
  const { imports: call, close } = createWasi(system, () => memory);
  t.teardown(close);
  const bytes = () => Buffer.from(memory.buffer);
  const u32 = (address = RESULT) => bytes().readUInt32LE(address);
  const u64 = (address = RESULT) => bytes().readBigUInt64LE(address);
  const textAt = (address, length) => bytes().toString("utf8", address, address + length);
  let free = TEXTS;
  function text(content) {
    const length = Buffer.from(content).copy(bytes(), free);
    free += length;
    return [free - length, length];
  }
  function vectors(...buffers) {
    buffers.flat().forEach((word, index) => bytes().writeUInt32LE(word, VECTORS + index * 4));
    return [VECTORS, buffers.length];
  }
  const tryOpen = (path, rights, { open = 0, flags = 0, follow = 1, at = FOLDER } = {}) =>
    call.path_open(at, follow, ...text(path), open, rights, 0n, flags, RESULT);
  function open(...parameters) {
    t.is(tryOpen(...parameters), 0);
    return u32();
  }
  function read(fd, length = 100) {
    t.is(call.fd_read(fd, ...vectors([BUFFER, length]), RESULT), 0);
    return textAt(BUFFER, u32());
  }
  const write = (fd, ...parts) => call.fd_write(fd, ...vectors(...parts.map(text)), RESULT);
  const content = (name) => fs.readFileSync(join(folder, name), "utf8");
  return { folder, memory, system, call, bytes, u32, u64, textAt, text, vectors, tryOpen, open, read, write, content };
}

test("has all 46 functions of preview 1, and its error numbers", (t) => {
  t.is(Object.keys(setUp(t).call).length, 46);
  t.like(Errno, { AGAIN: 6, BADF: 8, EXIST: 20, ISDIR: 31, NOENT: 44, NOSPC: 51, PIPE: 64, NOTCAPABLE: 76 });
});

test("arguments and environment are counted in bytes", (t) => {
  const { call, u32, textAt } = setUp(t, {}, { args: ["p", "é", ""], env: { A: "b=c", UNSET: undefined } });
  call.args_sizes_get(0, 4);
  t.deepEqual([u32(0), u32(4)], [3, 6]);
  call.args_get(0, BUFFER);
  t.deepEqual([u32(0), u32(4), u32(8), textAt(BUFFER, 6)], [BUFFER, BUFFER + 2, BUFFER + 5, "p\0é\0\0"]);
  call.environ_sizes_get(0, 4);
  call.environ_get(8, BUFFER);
  t.deepEqual([u32(0), textAt(BUFFER, u32(4))], [1, "A=b=c\0"]);
});

test("preopens are named, and end with BADF", (t) => {
  const { call, u32, textAt } = setUp(t);
  t.is(call.fd_prestat_get(FOLDER, 0), 0);
  t.is(call.fd_prestat_dir_name(FOLDER, BUFFER, u32(4)), 0);
  t.is(textAt(BUFFER, u32(4)), "/café");
  t.is(call.fd_prestat_dir_name(FOLDER, BUFFER, 2), Errno.NAMETOOLONG);
  t.deepEqual([call.fd_prestat_get(4, 0), call.fd_prestat_get(0, 0)], [Errno.BADF, Errno.BADF]);
});

test("standard streams read and write, but do not seek", (t) => {
  const { call, system, read, write, u32 } = setUp(t);
  t.deepEqual([read(0, 2), read(0), read(0)], ["in", "put", ""]);
  t.deepEqual([write(1, "a", "", "bc"), u32(), system.stdout.text()], [0, 3, "abc"]);
  t.deepEqual([write(0, "a"), write(9, "a"), call.fd_seek(1, 0n, 0, RESULT)], [Errno.BADF, Errno.BADF, Errno.SPIPE]);
});

test("only a terminal is a character device", (t) => {
  const { call, bytes } = setUp(t, {}, { stderr: { terminal: true, eager: false, write() {} } });
  const typeAndFlags = (fd) => [call.fd_fdstat_get(fd, 0), bytes()[0], bytes()[2]];
  t.deepEqual(typeAndFlags(1), [0, 0, 16]);
  t.deepEqual(typeAndFlags(2), [0, 2, 0]);
});

test("an address outside the memory is FAULT until the memory grows", (t) => {
  const { call, memory, bytes } = setUp(t);
  t.deepEqual([call.random_get(65535, 1), call.random_get(65535, 2), call.random_get(-1, 1)], [0, 21, 21]);
  memory.grow(1);
  t.deepEqual([call.random_get(65535, 2), bytes()[65536]], [0, 7]);
});

test("addresses above 2 GiB arrive negative, and work", (t) => {
  const { call, memory, system, vectors } = setUp(t);
  memory.grow(40000);
  new Uint8Array(memory.buffer, 2 ** 31 + 8, 2).set([104, 105]);
  t.is(call.fd_write(1, ...vectors([2 ** 31 + 8, 2]), (2 ** 31) | 0), 0);
  t.deepEqual([system.stdout.text(), new Uint8Array(memory.buffer, 2 ** 31, 1)[0]], ["hi", 2]);
});

test("reads, writes and seeks share one position, which pread and pwrite leave alone", (t) => {
  const { call, open, read, write, u64, u32, vectors, text, textAt, content } = setUp(t, { f: "0123456789" });
  const fd = open("f", READ | WRITE);
  t.is(read(fd, 2), "01");
  write(fd, "ab");
  call.fd_pwrite(fd, ...vectors(text("X"), text("Y")), 8n, RESULT);
  call.fd_pread(fd, ...vectors([BUFFER, 1], [BUFFER + 1, 50]), 7n, RESULT);
  t.is(textAt(BUFFER, u32()), "7XY");
  t.deepEqual([call.fd_tell(fd, RESULT), u64()], [0, 4n]);
  t.deepEqual([call.fd_seek(fd, -1n, 1, RESULT), u64()], [0, 3n]);
  t.deepEqual([call.fd_seek(fd, -4n, 1, RESULT), call.fd_seek(fd, 0n, 3, RESULT)], [Errno.INVAL, Errno.INVAL]);
  t.deepEqual([call.fd_seek(fd, 2n, 2, RESULT), u64(), read(fd)], [0, 12n, ""]);
  write(fd, "!");
  t.is(content("f"), "01ab4567XY\0\0!");
});

test("appending writes at the end wherever the position is", (t) => {
  const { call, open, read, write, u64, content } = setUp(t, { f: "old" });
  const fd = open("f", READ | WRITE, { flags: 1 });
  t.is(read(fd, 1), "o");
  write(fd, "new");
  t.deepEqual([content("f"), call.fd_tell(fd, RESULT), u64()], ["oldnew", 0, 6n]);
});

test("open flags and rights", (t) => {
  const { call, open, tryOpen, write, vectors, content } = setUp(t, { f: "old", "d/g": "" });
  t.is(tryOpen("absent", READ), Errno.NOENT);
  t.is(tryOpen("f", WRITE, { open: CREATE | EXCLUSIVE }), Errno.EXIST);
  t.is(tryOpen("f", READ, { open: DIRECTORY }), Errno.NOTDIR);
  t.is(tryOpen("d", WRITE), Errno.ISDIR);
  t.is(write(open("f", READ), ""), Errno.BADF);
  t.is(call.fd_read(open("d", READ), ...vectors([BUFFER, 1]), RESULT), Errno.ISDIR);
  t.is(call.fd_read(open("f", WRITE, { open: TRUNCATE }), ...vectors([BUFFER, 1]), RESULT), Errno.BADF);
  open("new", WRITE, { open: CREATE, at: open("d", READ) });
  t.deepEqual([content("f"), content("d/new")], ["", ""]);
});

test("paths mean what they mean to the operating system", (t) => {
  const { folder, open, tryOpen, read } = setUp(t, { f: "top", "a/f": "inner", "a/b/g": "", "\ufeffx": "marked" });
  fs.symlinkSync("a/b", join(folder, "link"));
  t.is(read(open("link/../f", READ)), "inner");
  t.is(read(open("\ufeffx", READ)), "marked");
  t.is(tryOpen("link", READ, { follow: 0 }), Errno.LOOP);
  const refusals = ["absent/../f", "f/", "", "a\0b", Buffer.of(0xff), "/f"].map((path) => tryOpen(path, READ));
  t.deepEqual(refusals, [Errno.NOENT, Errno.NOTDIR, Errno.NOENT, Errno.INVAL, Errno.ILSEQ, Errno.NOTCAPABLE]);
});

test("descriptors are closed, reused and renumbered", (t) => {
  const { call, open, read } = setUp(t, { a: "A", b: "B" });
  const [a, b] = [open("a", READ), open("b", READ)];
  t.deepEqual([call.fd_renumber(b, a), read(a), call.fd_close(b)], [0, "B", Errno.BADF]);
  t.is(open("a", READ), b);
});

test("sizes and times are read and set", (t) => {
  const { call, folder, open, u64, text } = setUp(t, { f: "12345" });
  const fd = open("f", WRITE);
  t.deepEqual([call.fd_filestat_set_size(fd, 2n), call.fd_allocate(fd, 1n, 2n), call.fd_sync(fd)], [0, 0, 0]);
  t.is(call.fd_filestat_set_times(fd, 5_000_000_000n, 1n, 1), 0);
  t.is(call.path_filestat_set_times(FOLDER, 1, ...text("f"), 1n, 7_500_000_000n, 4), 0);
  t.is(call.fd_filestat_set_times(fd, 0n, 0n, 3), Errno.INVAL);
  t.is(call.path_filestat_get(FOLDER, 1, ...text("f"), 0), 0);
  const { dev, ino } = fs.statSync(join(folder, "f"), { bigint: true });
  t.deepEqual([0, 8, 16, 24, 32, 40, 48].map(u64), [dev, ino, 4n, 1n, 3n, 5_000_000_000n, 7_500_000_000n]);
});

test("folders and links are made, renamed and removed", (t) => {
  const { call, folder, text, u32, u64, textAt, content } = setUp(t, { f: "text" });
  const at = (path) => [FOLDER, ...text(path)];
  t.deepEqual([call.path_create_directory(...at("d")), call.path_create_directory(...at("d"))], [0, Errno.EXIST]);
  t.is(call.path_rename(...at("f"), ...at("d/g")), 0);
  t.is(call.path_symlink(...text("d/g"), ...at("soft")), 0);
  t.is(call.path_link(FOLDER, 1, ...text("soft"), ...at("hard")), 0);
  t.deepEqual([call.path_readlink(...at("soft"), BUFFER, 2, RESULT), textAt(BUFFER, u32())], [0, "d/"]);
  t.deepEqual([call.path_filestat_get(FOLDER, 0, ...text("soft"), 0), u64(16)], [0, 7n]);
  t.is(call.path_remove_directory(...at("d")), Errno.NOTEMPTY);
  t.deepEqual([call.path_unlink_file(...at("d/g")), call.path_remove_directory(...at("d"))], [0, 0]);
  t.deepEqual([fs.readdirSync(folder).sort(), content("hard")], [["hard", "soft"], "text"]);
});

test("a listing read through a small buffer gives each entry once, even while entries are removed", (t) => {
  const names = Array.from({ length: 30 }, (_, index) => `fichier-é-${index}`);
  const { call, folder, u32, u64, textAt } = setUp(t, Object.fromEntries(names.map((name) => [name, ""])));
  const seen = [];
  for (let cookie = 0n, used = 100; used === 100;) {
    t.is(call.fd_readdir(FOLDER, BUFFER, 100, cookie, RESULT), 0);
    used = u32();
    for (let at = BUFFER; at + 24 <= BUFFER + used && at + 24 + u32(at + 16) <= BUFFER + used;) {
      seen.push(textAt(at + 24, u32(at + 16)));
      if (u32(at + 20) === 4) fs.rmSync(join(folder, seen.at(-1)));
      cookie = u64(at);
      at += 24 + u32(at + 16);
    }
  }
  t.deepEqual(seen.sort(), [".", "..", ...names].sort());
});

test("a short write is reported as such, and the next buffer is not written", (t) => {
  const written = [];
  const file = { status: () => ({ type: 4 }), write: (bytes) => written.push(bytes[0]) && 1, close() {} };
  const { open, write, u32 } = setUp(t, {}, { preopens: [{ name: ".", path: ".", fileSystem: { open: () => file } }] });
  t.deepEqual([write(open("f", WRITE), "ab", "c"), u32(), written], [0, 1, [97]]);
});

test("poll_oneoff sleeps until the earliest clock, and not at all if a descriptor is ready", (t) => {
  const slept = [];
  const { call, bytes, u32, u64 } = setUp(t, {}, { clock: { monotonicTime: () => 100n, sleep: (d) => slept.push(d) } });
  function poll(...subscriptions) {
    subscriptions.forEach(({ type = 0, subject = 1, timeout = 0n, flags = 0 }, index) => {
      const record = bytes().subarray(VECTORS + index * 48);
      record.writeBigUInt64LE(BigInt(index), 0);
      record.writeUInt8(type, 8);
      record.writeUInt32LE(subject, 16);
      record.writeBigUInt64LE(timeout, 24);
      record.writeUInt16LE(flags, 40);
    });
    t.is(call.poll_oneoff(VECTORS, BUFFER, subscriptions.length, RESULT), 0);
    return { events: u32(), first: u64(BUFFER), errno: bytes().readUInt16LE(BUFFER + 8), slept: slept.splice(0) };
  }
  t.deepEqual(poll({ timeout: 50n }, { timeout: 130n, flags: 1 }), { events: 1, first: 1n, errno: 0, slept: [30n] });
  t.deepEqual(poll({ timeout: 50n }, { type: 1, subject: 0 }), { events: 1, first: 1n, errno: 0, slept: [] });
  t.deepEqual(poll({ type: 2, subject: 9 }), { events: 1, first: 0n, errno: Errno.BADF, slept: [] });
  t.is(call.poll_oneoff(VECTORS, BUFFER, 0, RESULT), Errno.INVAL);
});
