/** Modules written by hand, to put the host in situations that the compiler should never cause. */
import loadWabt from "wabt";

const wabt = await loadWabt();

/** The bytes of a module in the text format, with `description` as its `aria` section if there is one. */
export function assemble(text, description) {
  const code = wabt.parseWat("test.wat", text).toBinary({}).buffer;
  if (description === undefined) return Buffer.from(code);
  const section = Buffer.from(`\x04aria${JSON.stringify(description)}`);
  return Buffer.concat([code, Buffer.of(0, section.length), section]);
}

/**
 * A module that runs `body`, which may call `(call $lines FD COUNT)` to write "line\n" COUNT times, one write each.
 * A failed write ends it with the error's number as its status.
 */
export function moduleRunning(body, description = {}) {
  const text = `(module
    (import "wasi_snapshot_preview1" "fd_write" (func $write (param i32 i32 i32 i32) (result i32)))
    (import "wasi_snapshot_preview1" "proc_exit" (func $exit (param i32)))
    (memory (export "memory") 1)
    (data (i32.const 0) "\\10\\00\\00\\00\\05\\00\\00\\00........line\\n")
    (func $lines (param $fd i32) (param $count i32) (local $error i32)
      (loop $again
        (local.set $error (call $write (local.get $fd) (i32.const 0) (i32.const 1) (i32.const 8)))
        (if (local.get $error) (then (call $exit (local.get $error))))
        (br_if $again (local.tee $count (i32.sub (local.get $count) (i32.const 1))))))
    (func $start (export "_start") ${body}))`;
  return assemble(text, { interface: 1, target: "wasi", ...description });
}
