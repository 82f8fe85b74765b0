import { deflateSync } from "node:zlib";
import test from "ava";
import { fromFragment, LARGEST_PROGRAM_BYTES, LINK_PREFIX, toFragment } from "../../dist/tools/playground/page/link.js";
import { KEPT_CHARACTERS, KEPT_LINES, Transcript } from "../../dist/tools/playground/transcript.js";
import { Outbox } from "../../dist/tools/playground/workers/outbox.js";

const out = (text) => ({ stream: "stdout", text });
const err = (text) => ({ stream: "stderr", text });

function kept(...pieces) {
  const transcript = new Transcript();
  for (const piece of pieces) transcript.add(piece);
  return transcript.read();
}

test("a transcript keeps all up to its limits, and the end beyond them", (t) => {
  t.deepEqual(kept(out("a"), out("b"), err("c")), { pieces: [out("ab"), err("c")], cut: false });
  const lines = "x\n".repeat(KEPT_LINES);
  t.deepEqual(kept(out(lines)), { pieces: [out(lines)], cut: false });
  t.deepEqual(kept(out(`first\n${lines}`)), { pieces: [out(lines)], cut: true });
  const long = "x".repeat(KEPT_CHARACTERS - 1);
  t.deepEqual(kept(out(long), err("!")), { pieces: [out(long), err("!")], cut: false });
  t.deepEqual(kept(out(`y${long}`), err("!")), { pieces: [out(long), err("!")], cut: true });
  t.deepEqual(kept(out(`🙂${long}`)), { pieces: [out(long)], cut: true });
});

test("the outbox sends prints at once until they flood, and then as time allows", (t) => {
  const sent = [];
  let time = 0;
  const outbox = new Outbox(
    (printed) => sent.push(printed),
    () => time,
  );
  outbox.print(out("first"));
  t.deepEqual(sent, [{ pieces: [out("first")], cut: false }]);
  for (let line = 0; line < 100_000; line++) outbox.print(out(`${line}\n`));
  const { length } = sent;
  t.true(length <= 5000);
  time += 10;
  outbox.offer();
  t.is(sent.length, length + 1);
  t.true(sent.at(-1).cut && sent.at(-1).pieces[0].text.endsWith("99998\n99999\n"));
});

test("a link holds a program up to the limit, and nothing else", async (t) => {
  const empty = { language: "ari", text: "", args: "", input: "" };
  const largest = { ...empty, text: "x".repeat(LARGEST_PROGRAM_BYTES - JSON.stringify(empty).length) };
  t.deepEqual(await fromFragment(await toFragment(largest)), largest);

  const larger = { ...largest, args: "x" };
  const linkTo = (value) => LINK_PREFIX + deflateSync(JSON.stringify(value)).toString("base64url");
  await t.throwsAsync(toFragment(larger), { message: /too large/ });
  await t.throwsAsync(fromFragment(linkTo(larger)), { message: /too large/ });
  for (const link of [LINK_PREFIX, `${LINK_PREFIX}%%`, linkTo(null), linkTo({ ...empty, language: "c" })]) {
    await t.throwsAsync(fromFragment(link), { message: /damaged/ });
  }
});
