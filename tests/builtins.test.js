import test from "ava";
import { runSource } from "./support/index.js";

test("readln consumes a line that is not UTF-8, and goes on after it", async (t) => {
  const source = `try { readln(""); } catch error { println(error); } println(readln(""));`;
  const { stdout } = await runSource(source, { input: Buffer.from("a\xff\n next \r\n", "latin1") });
  t.is(stdout, "operation failed: stream did not contain valid UTF-8\nnext\n");
});
