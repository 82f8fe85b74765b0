/** What must hold of the boundary between JavaScript and Aria, however the module is built. */
import { readFileSync } from "node:fs";
import { inspect } from "node:util";
import { runInNewContext } from "node:vm";
import test from "ava";
import { AriaError, buildEmbedded, load } from "./embedding.js";

const SOURCE = readFileSync(new URL("../embedding/boundary.aria", import.meta.url), "utf8");
const lineOf = (text) => SOURCE.split("\n").findIndex((line) => line.includes(text)) + 1;

function caught(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error("nothing was thrown");
}

/** For the builds that take too long for every run. */
export function testBoundaryInCI(options) {
  if (process.env.CI) testBoundary(options);
  else test.skip("the boundary holds in this build too (set CI to run)", () => {});
}

/** Declares the tests for a build with these options. */
export function testBoundary(options) {
  let module;
  test.before(async () => {
    module = await buildEmbedded(SOURCE, options);
  });
  const start = (given) => load({ module, ...given });
  const check = (title, body) => test(title, async (t) => body(t, (await start()).exports));
  testValues(check);
  testHandles(check, start);
  testErrors(check);
  testHost(start);
  testProcess(start);
}

function testValues(check) {
  check("plain values come back as they went", (t, { same }) => {
    const texts = ["", "ascii", "é€😀\0", "\ufeffmarked", "long ".repeat(20_000)];
    const numbers = [0, -1, 2.5, NaN, Infinity, -Infinity, 1e300, Number.MAX_SAFE_INTEGER, Number.MIN_SAFE_INTEGER];
    const values = [undefined, true, false, ...texts, ...numbers, 2n ** 63n - 1n, -(2n ** 63n), -(2n ** 53n)];
    for (const value of values) t.is(same(value), value);
    t.deepEqual(same([values, [[]]]), [values, [[]]]);
    const map = new Map([
      [1, [null]],
      ["a", new Map([[true, 2.5]])],
    ]);
    t.deepEqual(same(map), new Map(map).set(1, [undefined]));
  });

  check("an Int is a number when that is exact", (t, { same, successor }) => {
    t.is(same(5n), 5);
    t.is(successor(Number.MAX_SAFE_INTEGER), 2n ** 53n);
    t.is(successor(2 ** 60), 2n ** 60n + 1n);
    t.is(successor(-(2n ** 53n)), Number.MIN_SAFE_INTEGER);
    t.throws(() => same(2n ** 63n), { instanceOf: RangeError, message: /64 bits/ });
  });

  check("a whole number is an Int unless the annotation wants a Float", (t, aria) => {
    t.deepEqual(
      [3, 3.5, 2 ** 63].map((x) => aria.type_of(x)),
      ["type<Int>", "type<Float>", "type<Float>"],
    );
    t.deepEqual(
      [aria.float_type(3), aria.label_type(3), aria.number_type(3)],
      ["type<Float>", "type<Float>", "type<Int>"],
    );
    t.deepEqual(aria.gather(3, 4, "a"), [1.5, [4, "a"]]);
    t.is(aria.scaler(3)(0.5), 1.5);
    t.is(aria.body("a", 1).push(2).x, 3);
  });

  check("containers arrive as List, Map and Box", (t, { same, lookup, corner, length }) => {
    t.is(lookup(new Map([["k", 4]]), "k"), 4);
    t.deepEqual(same(new Float64Array([1.5, 2])), [1.5, 2]);
    t.deepEqual(corner({ x: 1, inner: Object.assign(Object.create(null), { y: "b" }) }), [1, "b"]);
    t.deepEqual(corner(runInNewContext("({ x: new Map([[1, [2]]]), inner: { y: 3 } })")), [new Map([[1, [2]]]), 3]);
    t.is(length("a😀\ud800"), 3);
  });

  check("arguments are checked and defaults are filled in", (t, { greet, successor, invert, length, position }) => {
    t.deepEqual(
      [greet("a"), greet("a", undefined), greet("a", "Hi"), invert(true)],
      ["Hello, a", "Hello, a", "Hi, a", false],
    );
    for (const call of [
      () => successor(1.5),
      () => successor("1"),
      () => invert(0),
      () => length([]),
      () => greet(NaN),
    ]) {
      t.throws(call, { instanceOf: AriaError, message: "unexpected type in argument 1" });
    }
    t.throws(() => position({ x: 1 }), { instanceOf: AriaError, message: "unexpected type" });
    t.throws(() => greet("a", "b", "c"), { message: "argument count mismatch, 2 expected, 3 actual" });
    t.is(caught(() => greet()).trace[0].line, lineOf("func greet"));
  });

  check("a value that cannot cross is a clear error", (t, aria) => {
    const [list, object, map] = [[], {}, new Map()];
    list.push([list]);
    object.self = object;
    map.set(1, { map });
    for (const value of [list, object, map]) t.throws(() => aria.same(value), { message: /contains itself/ });
    t.throws(() => aria.same([new Date()]), { instanceOf: TypeError, message: /an instance of Date cannot be passed/ });
    t.throws(() => aria.same(Symbol()), { instanceOf: TypeError, message: /a symbol/ });
    t.throws(() => aria.same(new Array(2 ** 30)), { instanceOf: RangeError, message: /this big/ });
    t.throws(aria.cyclic_list, { instanceOf: AriaError, message: /contains itself/ });
    t.throws(aria.cyclic_map, { instanceOf: AriaError, message: /contains itself/ });
    t.deepEqual(aria.shared(), [[1], [1]]);
  });

  check("values nest 500 deep in both directions, and no deeper", (t, { nested, same }) => {
    const deepest = nested(500);
    t.is(JSON.stringify(same(deepest)).length, 1000);
    t.throws(() => nested(501), { message: /nested too deeply/ });
    t.throws(() => same([deepest]), { instanceOf: RangeError, message: /nested this deeply/ });
  });

  check("functions cross in both directions", (t, { apply, scaler, same, is_same, pusher, body }) => {
    const double = (x) => x * 2;
    t.is(apply(double, 4), 8);
    t.is(apply(scaler(3), 0.5), 1.5);
    t.is(same(double), double);
    t.deepEqual([is_same(double, double), is_same(double, () => {})], [true, false]);
    t.deepEqual([0.5, 1.5].map(scaler(2)), [1, 3]);
    t.is(pusher(body("a", 1))(2, 3).x, 7);
    t.is(
      apply((f) => f(2), scaler(5)),
      10,
    );
  });
}

function testHandles(check, start) {
  check("a handle has the fields and methods of its value", (t, { body, position, pair, body_type, same }) => {
    const moon = body("moon", 1.5);
    t.deepEqual({ ...moon }, { name: "moon", x: 1.5, hits: 0, path: [1.5] });
    t.deepEqual([moon.title(), moon.DIMENSIONS, moon.missing, `${moon}`], ["the moon", 2, undefined, "Body moon"]);
    t.deepEqual(["push" in moon, "x" in moon, "y" in moon, inspect(moon)], [true, true, false, "[Aria Body]"]);
    same(moon).push(1, 2);
    t.deepEqual([position(moon), moon.hits], [3.5, 1]);
    t.throws(() => moon.push(), { message: "argument count mismatch, 2 expected, 1 actual" });
    t.deepEqual(JSON.parse(JSON.stringify(pair())), { left: 1, right: [2] });
    t.is(body_type().new("sun", 0.5).title(), "the sun");
    t.is(same({ "any name": 4 })["any name"], 4);
  });

  check("a module is a handle without members", (t, { library, type_of }) => {
    t.deepEqual([type_of(library()), library().aria, Object.keys(library())], ["type<Module>", undefined, []]);
  });

  check("a field can be assigned a value of the type that it has", (t, { body }) => {
    const moon = Object.assign(body("moon", 1.5), { name: "sun", x: 3, hits: 4 });
    t.deepEqual([moon.title(), moon.push(0.5).x, moon.hits], ["the sun", 3.5, 5]);
    t.throws(() => (moon.hits = 0.5), { instanceOf: AriaError, message: "unexpected type" });
    for (const name of ["path", "other", "push"]) t.throws(() => (moon[name] = 1), { message: /cannot be assigned/ });
  });

  check("an enum value shows its case and payload", (t, { shape }) => {
    const [circle, dot] = [shape(2), shape(0)];
    t.deepEqual([circle.case, circle.payload, circle.is_Circle(), circle.unwrap_Circle()], ["Circle", 2, true, 2]);
    t.deepEqual([dot.case, dot.payload, inspect(dot)], ["Dot", undefined, "[Aria Shape::Dot]"]);
  });

  check("handles and kept functions survive collections", (t, { body, keep, kept_values, same }) => {
    const bodies = Array.from({ length: 60 }, (_, at) => body(`body ${at}`, at));
    bodies.forEach((one, at) => (at % 2 === 0 ? keep(() => at) : one.dispose()));
    const later = Array.from({ length: 60 }, (_, at) => (same(() => "x".repeat(at)), body("later", -at)));
    for (let round = 0; round < 40; round++) same("x".repeat(100_000));
    kept_values().forEach((f, at) => t.deepEqual([f(), bodies[at * 2].name], [at * 2, `body ${at * 2}`]));
    t.is(later[59].x, -59);
  });

  test("a disposed or foreign handle is refused", async (t) => {
    const [{ exports, dispose }, other] = [await start(), await start()];
    const [moon, scale, resource] = [exports.body("moon", 1), exports.scaler(2), exports.resource()];
    t.throws(() => other.exports.same(moon), { instanceOf: TypeError, message: /another instance/ });
    t.throws(() => other.dispose(moon), { instanceOf: TypeError });
    t.is(other.exports.apply(scale, 2), 4);
    const { push } = moon;
    for (const handle of [moon, moon, scale, scale]) handle.dispose();
    t.is(resource.dispose(), "its own");
    dispose(resource);
    for (const use of [() => moon.x, () => push(1), () => scale(1), () => exports.same(moon), () => `${resource}`]) {
      t.throws(use, { instanceOf: TypeError, message: /disposed/ });
    }
    const sun = exports.body("sun", 1);
    const disposing = Object.defineProperty({}, "x", { enumerable: true, get: () => sun.dispose() });
    t.throws(() => exports.same([sun, disposing]), { instanceOf: AriaError, message: /disposed/ });
  });
}

function testErrors(check) {
  check("an exception has its message, value and trace", (t, { outer_divide, raise, body }) => {
    const error = caught(() => outer_divide(1));
    t.true(error instanceof AriaError && error instanceof Error);
    t.like(error, { name: "AriaError", message: "division by zero", status: undefined });
    t.is(error.value.case, "DivisionByZero");
    t.deepEqual(error.trace, [
      { file: "main.aria", line: lineOf("func divide"), column: 31 },
      { file: "main.aria", line: lineOf("func outer_divide"), column: 35 },
    ]);
    t.regex(error.stack, /^AriaError: division by zero\n {4}at main\.aria:\d+:31\n/);
    t.notRegex(error.stack, /wasm-function/);
    t.deepEqual(caught(() => raise([1, "a"])).value, [1, "a"]);
    t.is(caught(() => raise(body("moon", 1))).value.name, "moon");
    t.is(caught(() => raise(body("moon", 1))).message, "Body moon");
  });

  check("a JavaScript exception can be caught in Aria, and comes back as itself", (t, { attempt, apply }) => {
    const error = new RangeError("too far");
    const thrower = (value) => () => {
      throw value;
    };
    t.deepEqual(attempt(thrower(error)).slice(0, 3), ["host", "RangeError", "too far"]);
    t.is(attempt(thrower(error))[3], error);
    t.deepEqual(attempt(thrower("text")), ["host", "", "text", "text"]);
    t.deepEqual(attempt(thrower(undefined)), ["host", "", "undefined", undefined]);
    t.is(attempt(thrower(Object.create(null)))[2], "unknown error");
    t.regex(attempt(async () => {})[2], /an instance of Promise/);
    const uncaught = caught(() => apply(() => apply(thrower(error), 0), 0));
    t.true(uncaught instanceof AriaError && uncaught.cause === error && uncaught.value === error);
    t.is(uncaught.message, "RangeError: too far");
  });

  check("an Aria exception passes through JavaScript unchanged", (t, aria) => {
    t.deepEqual(
      aria.attempt(() => aria.raise([1])),
      ["aria", [1]],
    );
    t.is(aria.attempt(() => aria.divide(1, 0))[1].case, "DivisionByZero");
    t.throws(() => aria.attempt(() => aria.check(false)), { instanceOf: AriaError, message: "assertion failed: flag" });
    t.like(
      caught(() => aria.attempt(() => aria.leave(3))),
      { status: 3, message: "the program exited with status 3" },
    );
  });

  check("the instance stays sound after errors of every kind", (t, aria) => {
    const moon = aria.body("moon", 1);
    const bounce = () => aria.apply(bounce, 0);
    for (let round = 1; round <= 3; round++) {
      const overflow = caught(() => aria.forever(0));
      t.like(overflow, { message: "stack overflow", status: 1, trace: [{ line: lineOf("func forever") }] });
      t.is(caught(bounce).message, "stack overflow");
      t.is(
        aria.apply(() => caught(() => aria.forever(0)).message + caught(() => aria.leave(2)).status, 0),
        "stack overflow2",
      );
      for (const fail of [aria.cyclic_map, () => aria.check(false), () => aria.leave(0)]) t.throws(fail);
      t.deepEqual(
        [aria.count(), moon.push(1).x, caught(() => aria.outer_divide(1)).trace.length],
        [round, round + 1, 2],
      );
    }
  });
}

function testHost(start) {
  test("calls nest in both directions while memory grows and objects move", async (t) => {
    class Host {
      names = [];

      step(depth, body) {
        const below = exports.descend(depth);
        this.names.push(body.name);
        return below;
      }
    }
    const host = new Host();
    const { exports } = await start({ host });
    const levels = Array.from({ length: 61 }, (_, at) => `level ${at}`);
    t.deepEqual(exports.descend(60), levels);
    t.deepEqual(host.names, levels.slice(1));
    t.deepEqual(exports.offered(), [true, false]);
  });

  test("a host function that was not given is an ordinary missing attribute", async (t) => {
    const { exports } = await start({ host: { step: "not a function" } });
    t.throws(() => exports.descend(1), { instanceOf: AriaError, message: "identifier 'step' not found" });
  });
}

function testProcess(start) {
  test("instances are independent", async (t) => {
    const [first, second] = [await start(), await start()];
    t.deepEqual([first.exports.count(), first.exports.count(), second.exports.count()], [1, 2, 1]);
    first.close();
    t.throws(first.exports.count, { message: /has been closed/ });
    t.is(second.exports.count(), 2);
  });

  test("run calls main with its arguments, and gives the status", async (t) => {
    const [out, errors] = [[], []];
    const { run, exports } = await start({ stdout: (text) => out.push(text), stderr: (text) => errors.push(text) });
    t.deepEqual([run(["é", "b"]), run(["a"]), run(), run(["c", "d"])], [1, 7, 0, 1]);
    t.deepEqual(out, ["[é, b]\n", "[a]\n", "[]\n", "[c, d]\n"]);
    t.regex(errors[0], /^Error: too many\n.*main\.aria:\d+:9/);
    t.deepEqual(errors, [errors[0], errors[0]]);
    t.is(caught(() => exports.outer_divide(1)).trace.length, 2);
    t.throws(() => run([1]), { instanceOf: TypeError });
  });

  test("streams and the environment are the ones that were given", async (t) => {
    let printed = "";
    const stdout = (text) => (printed += text);
    const pieces = ["on", new TextEncoder().encode("e\ntwo\n")];
    const { exports } = await start({ stdout, stdin: () => pieces.shift(), env: { NAME: "é", GONE: undefined } });
    t.deepEqual([exports.ask(), exports.ask(), exports.ask()], ["one", "two", ""]);
    t.deepEqual(
      ["NAME", "GONE", "PATH"].map((name) => exports.variable(name)),
      ["é", "unset", "unset"],
    );
    const long = "€".repeat(50_000);
    exports.say(long);
    t.is(printed, `? ? ? ${long}`);
    t.is((await start({ stdout, stdin: "line" })).exports.ask(), "line");
  });

  test("a stream's callback can throw and dispose, but not call back", async (t) => {
    let action;
    const { exports } = await start({ stdout: () => action() });
    action = exports.count;
    t.throws(() => exports.say("a"), { message: /cannot be called from the callback/ });
    action = exports.scaler(2).dispose;
    exports.say("a");
    t.is(exports.scaler(3)(exports.count()), 3);
  });
}
