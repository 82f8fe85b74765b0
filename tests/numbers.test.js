import test from "ava";
import { seededRandom, TextRuntime } from "./support/text-runtime.js";

const runtime = new TextRuntime();
const scratch = new DataView(new ArrayBuffer(8));

function fromBits(bits) {
  scratch.setBigUint64(0, bits);
  return scratch.getFloat64(0);
}

function toBits(number) {
  scratch.setFloat64(0, number);
  return scratch.getBigUint64(0);
}

/** Every power of two with its neighbours, the powers of ten, everyday numbers and random bit patterns. */
function sampleFloats(count) {
  const random = seededRandom(count);
  const samples = [0, 0.1, 0.3, 0.1 + 0.2, 1 / 3, 5e-324, 1e-323, 1e23, 2 ** 53 + 2, Number.MAX_VALUE];
  for (let exponent = 1n; exponent < 2047n; exponent++) {
    for (const step of [-1n, 0n, 1n]) samples.push(fromBits((exponent << 52n) + step));
  }
  for (let power = -323; power <= 308; power++) samples.push(Number(`1e${power}`));
  for (let bits = 1n; bits < 300n; bits++) samples.push(fromBits(bits));
  for (let round = 0; round < count; round++) {
    const bits = (BigInt(random(0x7ff00000)) << 32n) | BigInt(random(2 ** 32));
    samples.push(fromBits(bits), random(1e6) / 10 ** random(8), random(1e9) / (1 + random(1e4)));
    samples.push(2 ** (44 + random(9)) + random(1e6) / 2 ** random(8));
  }
  return samples;
}

/** The exact value of a Float that is not negative, as `digits / 10^decimals`. */
function exactDecimal(number) {
  const bits = toBits(number);
  const exponent = Math.max(Number(bits >> 52n), 1) - 1075;
  const significand = bits - (BigInt(exponent + 1074) << 52n);
  if (exponent >= 0) return { digits: significand << BigInt(exponent), decimals: 0 };
  return { digits: significand * 5n ** BigInt(-exponent), decimals: -exponent };
}

function withPoint(digits, decimals) {
  if (decimals <= 0) return digits + "0".repeat(-decimals);
  const padded = digits.padStart(decimals + 1, "0");
  return `${padded.slice(0, -decimals)}.${padded.slice(-decimals)}`;
}

/** JavaScript's shortest form breaks a tie towards the even digit, but a stated precision breaks it upwards, like Aria. */
function expectedScientific(number) {
  const shortest = number.toExponential();
  const nearest = number.toExponential(shortest.split("e")[0].replace(".", "").length - 1);
  return (Number(nearest) === number ? nearest : shortest).replace("+", "");
}

function expectedPlain(number) {
  const [mantissa, power] = expectedScientific(number).split("e");
  const digits = mantissa.replace(".", "");
  return withPoint(digits, digits.length - 1 - Number(power));
}

function expectedFixed(number, wanted) {
  const { digits, decimals } = exactDecimal(number);
  const unit = 10n ** BigInt(decimals);
  const scaled = digits * 10n ** BigInt(wanted);
  const twiceRest = (scaled % unit) * 2n;
  const below = scaled / unit;
  const roundsUp = twiceRest > unit || (twiceRest === unit && below % 2n === 1n);
  return withPoint(String(below + (roundsUp ? 1n : 0n)), wanted);
}

const styled = (number, style) => runtime.text("floatToStyledString", number, style);
const parse = (text) => runtime.call("floatFromDecimal", text, 0n, BigInt(text.length));

test("Floats print with the fewest digits, and the nearest of those", (t) => {
  const wrong = sampleFloats(10000).filter(
    (number) =>
      runtime.text("floatToString", number) !== expectedPlain(number) ||
      styled(-number, ".e") !== `-${expectedScientific(number)}`,
  );
  t.deepEqual(wrong, []);
});

test("a tie between two shortest forms goes to the larger magnitude", (t) => {
  t.is(runtime.text("floatToString", 2 ** 50 + 0.25), "1125899906842624.3");
  t.is(runtime.text("floatToString", -(2 ** 50) - 0.25), "-1125899906842624.3");
});

test("special values and negative zero look alike in every style", (t) => {
  for (const style of ["", ".0", ".e"]) {
    t.deepEqual(
      [Infinity, -Infinity, NaN, -0].map((number) => styled(number, style)),
      ["inf", "-inf", "NaN", style === ".e" ? "-0e0" : "-0"],
    );
  }
});

test("a fixed number of decimals is exact, with ties to even", (t) => {
  const random = seededRandom(1);
  const cases = sampleFloats(1000).map((number) => [number, random(4) === 0 ? random(1200) : random(20)]);
  for (let eighths = 0; eighths < 100; eighths++) cases.push([eighths / 8, 0], [eighths / 8, 1], [eighths / 8, 2]);
  cases.push([fromBits(2n ** 53n - 1n), 65535], [Number.MAX_VALUE, 65535], [999999999.5, 0]);
  const wrong = cases.filter(
    ([number, decimals]) => styled(-number, `.${decimals}`) !== `-${expectedFixed(number, decimals)}`,
  );
  t.deepEqual(wrong, []);
});

test("a malformed Float style is the default one", (t) => {
  for (const style of [".", ".+", "2", "8.2", ".2f", ".-1", ".65536", ".ee", ".4294967297"]) {
    t.is(styled(1.256, style), "1.256", style);
  }
  t.is(styled(1.256, ".+002"), "1.26");
});

test("decimals are read as the nearest Float", (t) => {
  const random = seededRandom(2);
  const digits = (count) => Array.from({ length: count }, () => random(10)).join("");
  const texts = sampleFloats(2000).map(String);
  for (let round = 0; round < 10000; round++) {
    texts.push(`${random(2) ? "-" : ""}${digits(1 + random(22))}.${digits(random(22))}e${random(700) - 360}`);
  }
  texts.push("1e309", "1.797693134862315807e308", "1.797693134862315808e308", "2.4e-324", "2.5e-324", "-0", "0e999");
  texts.push(`0.${"0".repeat(5000)}7e5001`, `${"9".repeat(5000)}e-5323`, "1e99999999999999999999", "1e-9999999999999");
  t.deepEqual(
    texts.filter((text) => !Object.is(parse(text), Number(text))),
    [],
  );
});

test("a decimal at or just beside the middle of two Floats rounds the right way", (t) => {
  const texts = sampleFloats(300)
    .filter((number, index) => index % 5 === 0 && number < Number.MAX_VALUE)
    .flatMap((number) => {
      const [low, high] = [number, fromBits(toBits(number) + 1n)].map(exactDecimal);
      const middle = [low, high].reduce(
        (sum, part) => sum + part.digits * 5n * 10n ** BigInt(1200 - part.decimals),
        0n,
      );
      return [middle - 1n, middle, middle + 1n].map((digits) => `${digits}e-1201`);
    });
  t.deepEqual(
    texts.filter((text) => parse(text) !== Number(text)),
    [],
  );
});

test("the fault in a Float is its first byte that does not fit", (t) => {
  const faults = {
    "": 0,
    "-": 1,
    ".": 1,
    "-.": -1,
    e5: -1,
    "+1": 0,
    "1.2.": 3,
    "1e": 2,
    "1E-": 3,
    "1e+-2": 3,
    "1.e2": -1,
  };
  for (const [text, fault] of Object.entries(faults)) t.is(runtime.call("floatFault", text), BigInt(fault), text);
});

test("the remainder of Floats is exact", (t) => {
  const random = seededRandom(3);
  const samples = sampleFloats(3000);
  const pick = () => samples[random(samples.length)] * (random(2) ? 1 : -1);
  const special = [0, -0, 1, -3, 5e-324, Infinity, -Infinity, NaN];
  const pairs = special.flatMap((dividend) => special.map((divisor) => [dividend, divisor]));
  for (let round = 0; round < 30000; round++) pairs.push([pick(), pick()]);
  t.deepEqual(
    pairs.filter(
      ([dividend, divisor]) => !Object.is(runtime.call("floatRemainder", dividend, divisor), dividend % divisor),
    ),
    [],
  );
});

function sampleInts() {
  const edges = [];
  for (let power = 1n; power <= 2n ** 63n; power *= 2n) edges.push(power);
  for (let power = 1n; power <= 2n ** 63n; power *= 10n) edges.push(power);
  return edges.flatMap((edge) => [edge - 1n, edge, -edge, 1n - edge]).map((number) => BigInt.asIntN(64, number));
}

test("Ints print in decimal and hexadecimal, padded to a width", (t) => {
  for (const number of sampleInts()) {
    const hexadecimal = BigInt.asUintN(64, number).toString(16);
    const padded = number < 0n ? `-${String(-number).padStart(11, "0")}` : String(number).padStart(12, "0");
    t.is(runtime.text("intToString", number), String(number));
    t.is(runtime.text("intToStyledString", number, "+12"), padded);
    t.is(runtime.text("intToStyledString", number, "x"), hexadecimal);
    t.is(runtime.text("intToStyledString", number, "9X"), hexadecimal.toUpperCase().padStart(9, "0"));
  }
});

test("Ints are read in every base", (t) => {
  const read = (text, base) => runtime.call("intFromDigits", `[${text}]`, 1n, BigInt(text.length + 1), BigInt(base));
  sampleInts().forEach((number, index) => {
    const base = 2 + (index % 35);
    t.is(read(BigInt.asUintN(64, number).toString(base), base), number);
    t.is(read(String(number), 0), number);
    t.is(read(`-0X${BigInt.asUintN(64, -number).toString(16).toUpperCase()}`, 0), number);
  });
});

test("only letters and digits below the base are digits", (t) => {
  for (const base of [2, 10, 11, 36]) {
    for (let code = 0; code < 0x200; code++) {
      const character = String.fromCharCode(code);
      const end = BigInt(1 + Buffer.byteLength(character));
      const expected = Number.isNaN(parseInt(character, base)) ? 1n : -1n;
      t.is(runtime.call("intFault", `1${character}`, 0n, end, BigInt(base)), expected);
    }
  }
});
