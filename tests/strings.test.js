import test from "ava";
import { seededRandom, TextRuntime } from "./support/text-runtime.js";

const MIXED = ["a", "b", " ", "é", "ß", "日", "😀"];

function randomText(random, alphabet, length) {
  return Array.from({ length }, () => alphabet[random(alphabet.length)]).join("");
}

const sizeOf = (text) => BigInt(Buffer.byteLength(text));

function* everyCharacter(end = 0x110000) {
  for (let code = 0; code < end; code++) if (code < 0xd800 || code > 0xdfff) yield String.fromCodePoint(code);
}

test("Strings that share buffers and tables never disturb each other", (t) => {
  const random = seededRandom(1);
  for (let round = 0; round < 40; round++) {
    const runtime = new TextRuntime();
    const alphabet = round % 4 === 0 ? ["a", "b"] : MIXED;
    const fresh = () => {
      const text = randomText(random, alphabet, random(random(4) === 0 ? 90 : 6));
      return { address: runtime.string(text), characters: [...text] };
    };
    const made = [fresh()];
    const pick = () => made.at(-1 - random(random(5) === 0 ? made.length : 1));
    const join = (left, right) => ({
      address: runtime.call("stringConcat", left.address, right.address),
      characters: [...left.characters, ...right.characters],
    });
    const slice = ({ address, characters }) => {
      const from = random(2) * random(characters.length >> 1);
      const to = characters.length - random(2) * random(characters.length >> 1);
      const offsets = [from, to].map((index) => runtime.call("stringOffset", address, BigInt(index)));
      return { address: runtime.call("stringSlice", address, ...offsets), characters: characters.slice(from, to) };
    };
    const wrong = [];
    for (let step = 0; step < 150; step++) {
      const choice = random(20);
      if (choice < 10) made.push(join(pick(), fresh()));
      else if (choice < 16) made.push(join(fresh(), pick()));
      else made.push(choice < 19 ? slice(pick()) : join(pick(), pick()));
      for (const { address, characters } of [pick(), made[random(made.length)]]) {
        const index = random(characters.length);
        if (characters.length === 0) continue;
        if (runtime.text("stringCharacter", address, BigInt(index)) !== characters[index]) wrong.push({ step, index });
      }
    }
    t.deepEqual(wrong, []);
    t.true(made.every(({ address, characters }) => runtime.read(address) === characters.join("")));
  }
});

for (const [name, grow] of Object.entries({
  appending: (runtime, text, piece) => runtime.call("stringConcat", text, piece),
  prepending: (runtime, text, piece) => runtime.call("stringConcat", piece, text),
  enclosing: (runtime, text, piece) => runtime.call("stringConcat", runtime.call("stringConcat", piece, text), piece),
  "appending while indexing": (runtime, text, piece, step) => {
    const longer = runtime.call("stringConcat", text, piece);
    runtime.call("stringOffset", text, BigInt(step >> 1));
    return longer;
  },
})) {
  test(`${name} in a loop allocates a bounded amount at each step`, (t) => {
    const runtime = new TextRuntime();
    const steps = 10000;
    const piece = runtime.string("é");
    let text = piece;
    for (let step = 0; step < steps; step++) text = grow(runtime, text, piece, step);
    t.is(runtime.read(text), "é".repeat(1 + steps * (name === "enclosing" ? 2 : 1)));
    t.true(runtime.allocated() < steps * 100);
  });
}

test("a slice shares the bytes of its owner only if it is a good part of them", (t) => {
  const runtime = new TextRuntime();
  const text = runtime.string("x".repeat(4000));
  t.is(runtime.ownerOf(runtime.call("stringSlice", text, 1n, 3000n)), text);
  t.not(runtime.ownerOf(runtime.call("stringSlice", text, 1n, 300n)), text);
});

test("search agrees with indexOf", (t) => {
  const runtime = new TextRuntime();
  const random = seededRandom(2);
  const wrong = [];
  for (let round = 0; round < 10000; round++) {
    const alphabet = [["a", "b"], [..."aaaaaaaaaaaaaaab"], MIXED][round % 3];
    const [text, part] = [100, 8].map((longest) => randomText(random, alphabet, random(longest)));
    const from = random(Number(sizeOf(text)) + 1);
    const found = runtime.call("stringFind", text, part, BigInt(from));
    if (found !== BigInt(Buffer.from(text).indexOf(part, from))) wrong.push({ text, part, from });
  }
  t.deepEqual(wrong, []);
});

test("search is right in text where nearly every place nearly fits", (t) => {
  const runtime = new TextRuntime();
  const random = seededRandom(3);
  for (let round = 0; round < 200; round++) {
    const unit = ["a", "ab", "aab"][round % 3];
    const runs = (count, shortest) => Array.from({ length: count }, () => unit.repeat(shortest + random(4)));
    const part = runs(2 + random(3), 100).join("c");
    const text = unit.repeat(500) + runs(30, 100).join("c");
    t.is(runtime.call("stringFind", text, part, 0n), BigInt(text.indexOf(part)));
  }
});

test("equality, order and prefixes look at every byte and no further", (t) => {
  const runtime = new TextRuntime();
  for (let size = 0; size < 40; size++) {
    const stem = "s".repeat(size);
    const texts = [stem, `${stem}a`, `${stem}é`, `${stem}a${stem}`, `a${stem}`];
    for (const left of texts) {
      for (const right of texts) {
        const order = Math.sign(Number(runtime.call("stringCompare", left, right)));
        t.is(order, Buffer.compare(Buffer.from(left), Buffer.from(right)));
        t.is(runtime.call("stringEqual", left, right) === 1, left === right);
        t.is(runtime.call("stringHasAt", left, right, 0n) === 1, left.startsWith(right));
        t.is(runtime.call("stringHasAt", left, right, sizeOf(left) - sizeOf(right)) === 1, left.endsWith(right));
      }
    }
  }
});

test("the hash is 31 h + b over the bytes, wrapping", (t) => {
  const runtime = new TextRuntime();
  const random = seededRandom(4);
  for (let length = 0; length < 60; length++) {
    const text = randomText(random, MIXED, length);
    const expected = Buffer.from(text).reduce((hash, byte) => BigInt.asIntN(64, hash * 31n + BigInt(byte)), 0n);
    t.is(runtime.call("stringHash", text), expected);
  }
});

test("repetition and the builder give the text of their pieces", (t) => {
  const runtime = new TextRuntime();
  const random = seededRandom(5);
  let builder = runtime.call("builderNew");
  let expected = "";
  for (let round = 0; round < 200; round++) {
    const piece = randomText(random, MIXED, random(20));
    const count = random(40) - 2;
    t.is(runtime.text("stringRepeat", piece, BigInt(count)), piece.repeat(Math.max(count, 0)));
    builder = runtime.call("builderAppend", builder, piece);
    builder = runtime.call("builderAppendSlice", builder, `é${piece}日`, 2n, 2n + sizeOf(piece));
    expected += piece + piece;
    t.is(runtime.text("builderText", builder), expected);
  }
});

test("trimming removes exactly Unicode's white space", (t) => {
  const runtime = new TextRuntime();
  const wrong = [...everyCharacter(0x10000)].filter((character) => {
    const text = `${character}é${character}`;
    return runtime.text("stringTrim", text, 1, 1) !== (/\p{White_Space}/u.test(character) ? "é" : text);
  });
  t.deepEqual(wrong, []);
  t.is(runtime.text("stringTrim", " a ", 1, 0), "a ");
  t.is(runtime.text("stringTrim", " a ", 0, 1), " a");
  t.is(runtime.text("stringTrim", " \u3000 ", 1, 1), "");
});

test("every character changes case as it does in JavaScript", (t) => {
  const runtime = new TextRuntime();
  const ascii = [...everyCharacter(0x80)];
  for (const text of [[...everyCharacter()].join(""), ascii.join(""), ...ascii, ""]) {
    t.true(runtime.text("stringUppercase", text) === text.toUpperCase());
    t.true(runtime.text("stringLowercase", text) === text.toLowerCase());
  }
});

test("a sigma is final where it is in JavaScript", (t) => {
  const runtime = new TextRuntime();
  const neighbours = [...everyCharacter()].filter((character) => /[\p{Cased}\p{Case_Ignorable}\p{P}]/u.test(character));
  const text = neighbours.map((other) => `${other}Σ a${other}Σ aΣ${other} aΣ${other}a `).join("");
  for (const sample of [text, "Σ", "aΣ", "'Σ", "aΣ'", "ΣΣ"]) {
    t.true(runtime.text("stringLowercase", sample) === sample.toLowerCase());
  }
});

test("code points at the edges of each size survive encoding", (t) => {
  const runtime = new TextRuntime();
  for (const code of [0, 0x7f, 0x80, 0x7ff, 0x800, 0xd7ff, 0xe000, 0xffff, 0x10000, 0x10ffff]) {
    t.is(runtime.text("stringFromCodePoint", BigInt(code)), String.fromCodePoint(code));
    t.is(runtime.call("stringCodePoint", `a${String.fromCodePoint(code)}`, 1n), BigInt(code));
  }
});

test("strict and lossy decoding agree with TextDecoder", (t) => {
  const runtime = new TextRuntime();
  const random = seededRandom(6);
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  const edges = [0, 0x7f, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc1, 0xc2, 0xdf, 0xe0, 0xed, 0xef, 0xf0, 0xf4, 0xf5];
  const wrong = [];
  for (let round = 0; round < 20000; round++) {
    const noise = Array.from({ length: random(6) }, () => edges[random(edges.length)]);
    const inside = Uint8Array.of(...Buffer.from("x".repeat(random(20))), ...noise);
    // The bytes around the range would complete a character, and must not be looked at.
    const range = [runtime.bytes([0xc3, ...inside, 0x80, 0x80]), 1n, BigInt(1 + inside.length)];
    const expected = decoder.decode(inside);
    const valid = Buffer.from(expected).equals(inside);
    if (runtime.text("stringFromBytesLossy", ...range) !== expected) wrong.push(inside);
    if (runtime.call("bytesAreUtf8", ...range) !== Number(valid)) wrong.push(inside);
  }
  t.deepEqual(wrong, []);
});
