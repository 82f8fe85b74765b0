/**
 * Generates programs full of loops, indices and divisors, and compares the checker's verdict on each line with runs of
 * the reference evaluator.
 *
 * A program has two forms with the same lines. The checker gets the plain one, whose inputs it cannot know. The traced
 * one has literals for inputs, prints the number of each statement before and after it, and gives up on a loop or
 * recursion that starts with small values and goes round far more often than any of those allows.
 */
import fc from "fast-check";
import { evaluate, parseModule } from "../../dist/tools/fuzz/reference/evaluate.js";
import { checkSources, summarize } from "./check.js";

const INTS = ["a", "b", "c", "box.n"];
const LISTS = ["p", "q"];
const SMALL = [-3, -2, -1, 0, 0, 1, 1, 2, 2, 3, 4, 7];
const HUGE = ["9223372036854775807", "9223372036854775805", "(-9223372036854775807 - 1)", "4611686018427387904"];
const MOST_ROUNDS = 150;
const IS_SMALL = [...INTS, "p.len()", "q.len()"].map((name) => `${name} < 12 && ${name} > -12`).join(" && ");
const PARAMETERS = "a, b, c, p, q, box";

class Writer {
  plain = [];
  traced = [];
  names = [...INTS];
  /** The lines of the `for` loops over lists, and those of the statements that can fail. */
  walks = [];
  simple = new Set();

  constructor(random) {
    this.random = random;
    this.isWide = this.chance(0.3);
  }

  chance = (probability) => this.random.nextDouble() < probability;
  pick = (items) => items[this.random.nextInt(0, items.length - 1)];
  choose = (...options) => this.pick(options)();
  constant = () => String(this.isWide && this.chance(0.3) ? this.pick(HUGE) : this.pick(SMALL));
  name = () => this.pick(this.chance(0.5) ? this.names.slice(-2) : this.names);
  atom = () => this.choose(this.name, this.name, this.name, this.constant, () => `${this.pick(LISTS)}.len()`);

  get line() {
    return this.plain.length + 1;
  }

  add(plain, traced = plain) {
    this.plain.push(plain);
    this.traced.push(traced);
  }

  int() {
    return this.choose(
      this.atom,
      this.atom,
      () => `(${this.atom()} ${this.pick(["+", "-"])} ${this.pick([1, 1, 2])})`,
      () => `(${this.int()} ${this.pick(["+", "-", "+", "-", "*", "&"])} ${this.atom()})`,
      () => `(${this.int()} ${this.pick(["/", "%", ">>", "*"])} ${this.pick([1, 2, 2, 3])})`,
    );
  }

  test() {
    const comparison = () => `${this.name()} ${this.pick(["<", "<", "<=", ">", ">=", "==", "!="])} ${this.int()}`;
    return this.chance(0.75) ? comparison() : `${comparison()} ${this.pick(["&&", "&&", "||"])} ${comparison()}`;
  }

  statement(text) {
    this.simple.add(this.line);
    this.add(text, `println(${this.line}); ${text} println(${-this.line});`);
  }

  hazard(index = this.chance(0.6) ? this.name() : this.int(), list = this.pick(LISTS)) {
    return this.choose(
      () => `${this.pick(INTS)} = ${list}[${index}];`,
      () => `${list}[${index}];`,
      () => `${list}[${index}];`,
      () =>
        `assert ${index} ${this.pick(["<", "<=", "!=", ">=", ">"])} ${this.pick([this.atom(), 0, -1, `${list}.len()`])};`,
      () => `${list}[${index}] = ${this.int()};`,
      () => `${this.pick(INTS)} = ${this.atom()} ${this.pick(["/", "%"])} ${index};`,
      () => `(${index} ${this.pick(["<=", ">="])} ${this.atom()} ? Maybe::Some(1) : Maybe::None)!;`,
    );
  }

  change() {
    return this.choose(
      () => `${this.pick(INTS)} = ${this.int()};`,
      () => `${this.pick(INTS)} ${this.pick(["+=", "-="])} ${this.pick([1, 1, 2])};`,
      () => `${this.pick(LISTS)}.append(${this.atom()});`,
      () => this.pick(["p.drop();", "q.drop();", "p = q;", "q = p;", "q = [a, 1];", "box = Box() { .n = c };"]),
    );
  }

  block(depth, inLoop) {
    for (let count = this.random.nextInt(1, 3); count > 0; count--) {
      const nested = [this.branch, this.guarded, this.whileLoop, this.countedLoop, this.forLoop, this.attempt];
      if (depth > 0 && this.chance(0.6)) this.pick(nested).call(this, depth - 1, inLoop);
      else if (inLoop && this.chance(0.15)) this.add(`if ${this.test()} { ${this.pick(["break", "continue"])}; }`);
      else if (this.chance(0.4)) this.guarded();
      else this.statement(this.chance(0.2) ? this.hazard() : this.change());
    }
  }

  branch(depth, inLoop) {
    this.add(`if ${this.test()} {`);
    this.block(depth, inLoop);
    this.add("} else {");
    if (this.chance(0.5)) this.block(depth, inLoop);
    this.add("}");
  }

  /** A hazard behind a test that nearly protects it. */
  guarded() {
    const [name, list] = [this.name(), this.pick(LISTS)];
    this.add(
      `if ${name} ${this.pick([">=", ">"])} ${this.pick([0, 0, -1])} && ${name} ${this.pick(["<", "<", "<="])} ${list}.len() {`,
    );
    if (this.chance(0.4)) this.statement(this.change());
    this.statement(this.hazard(this.chance(0.7) ? name : `${name} ${this.pick(["+", "-"])} 1`, list));
    this.add("}");
  }

  attempt(depth, inLoop) {
    this.add("try {");
    this.block(depth, inLoop);
    this.add("} catch e {", '} catch e { println("failed");');
    this.block(0, inLoop);
    this.add("}");
  }

  loop(head, body) {
    const { line } = this;
    const count = `r${line} += 1; if r${line} > ${MOST_ROUNDS} { if s${line} { println("spun ${line}"); } exit(0); }`;
    this.add(`${head} {`, `val r${line} = 0, s${line} = ${IS_SMALL}; ${head} { ${count}`);
    body();
    this.add("}", `} if r${line} > 1 { println("left ${line}"); }`);
  }

  whileLoop(depth) {
    this.loop(`while ${this.test()}`, () => this.block(depth, true));
  }

  countedLoop(depth) {
    const name = `i${this.line}`;
    const isUp = this.chance(0.6);
    const [near, far] = [this.pick(["0", "0", "1", this.atom()]), this.pick(["p.len()", "p.len() - 1", this.int()])];
    const operator = this.pick(isUp ? ["<", "<", "<=", "!="] : [">", ">=", ">=", "!="]);
    this.add(`val ${name} = ${isUp ? near : far};`);
    this.names.push(name);
    this.loop(`while ${name} ${operator} ${isUp ? far : near}`, () => {
      if (this.chance(0.5)) this.statement(this.hazard(name, "p"));
      this.block(depth, true);
      this.statement(`${name} ${isUp === this.chance(0.95) ? "+=" : "-="} ${this.pick([1, 1, 1, 1, 2, "a"])};`);
    });
    if (this.chance(0.3)) this.statement(this.hazard(name, "p"));
    this.names.pop();
  }

  forLoop(depth) {
    const name = `x${this.line}`;
    const isRange = this.chance(0.5);
    if (!isRange) this.walks.push(this.line);
    this.loop(`for ${name} in ${isRange ? `0.to(${this.pick(LISTS)}.len())` : this.pick(LISTS)}`, () => {
      this.names.push(name);
      this.block(depth, true);
      this.names.pop();
    });
  }

  program() {
    this.add("import aria.range.int_extension;", "val calls = 0, small = false;");
    this.recursion = this.line + 2;
    const count = `calls += 1; if calls > ${MOST_ROUNDS} { if small { println("spun ${this.recursion}"); } exit(0); }`;
    this.add(`func f(${PARAMETERS}) {`, `func f(${PARAMETERS}) { ${count}`);
    const [name, isUp] = [this.pick(["a", "b"]), this.chance(0.5)];
    const stops = `${name} ${this.pick(isUp ? [">=", ">", "=="] : ["<=", "<", "=="])} ${this.atom()}`;
    this.add(`if ${stops} { return ${this.atom()}; } ${this.chance(0.3) ? this.change().replace("drop", "len") : ""}`);
    const next = (other) => (other === name ? `${name} ${isUp ? "+" : "-"} 1` : this.chance(0.8) ? other : this.int());
    this.add(`c = f(${["a", "b", "c"].map(next).join(", ")}, p, q, box);`);
    this.block(1, false);
    this.add("return c; }");
    const inputs = "val a = INPUT, b = INPUT, c = INPUT, p = LIST, q = LIST, box = Box() { .n = INPUT };";
    this.add(
      `func main() { ${inputs.replace(/INPUT|LIST/g, (what) => (this.chance(0.7) ? what : this.literal(what)))}`,
    );
    this.block(2, false);
    if (this.chance(0.5)) this.add(`a = f(${PARAMETERS});`, `small = ${IS_SMALL}; a = f(${PARAMETERS});`);
    this.block(2, false);
    this.add("}");
    this.add("func input() = Int.parse(readln(0)) ?? 0;", "");
    this.add("func list() = List.from_function(|_| => input(), input());", "");
    return this;
  }

  literal(what) {
    return what === "INPUT" ? this.constant() : `[${Array.from({ length: this.random.nextInt(0, 4) }, this.constant)}]`;
  }
}

class Programs extends fc.Arbitrary {
  generate = (random) => new fc.Value(new Writer(random).program(), undefined);
}

/** The lines that a report is at or points to. */
function linesOf(report) {
  return [/:(\d+) /, /wrong at line (\d+)/].flatMap((pattern) => pattern.exec(report)?.[1] ?? []).map(Number);
}

function contradiction(writer, reports, { stdout, ending }) {
  const says = (line, pattern) => reports.some((report) => pattern.test(report) && linesOf(report).includes(line));
  const isCertain = (line) =>
    reports.some((report) => report.includes(`:${line} error:`) && !/cannot (prove|end|finish)/.test(report));
  // The search for errors takes it that no counter starts at the very end of the Ints without its knowing.
  const mayWrapAtOnce = writer.isWide && reports.some((report) => report.includes("cannot end"));
  const events = [...stdout.split("\n").slice(0, -1), ...(ending === "threw" || ending === "fatal" ? ["failed"] : [])];
  if (ending === "finished" && reports.some((report) => report.includes("the program cannot finish")))
    return "the program finishes";
  for (const [at, event] of events.entries()) {
    const [word, number] = event.split(" ");
    const before = Number(events[at - 1]);
    if (word === "failed") {
      // What no statement is blamed for is a list that shrank under a loop, or a failure on its way out of a call.
      const suspects = before > 0 ? [before] : writer.walks;
      if (!suspects.some((line) => says(line, /./))) return `line ${suspects} fails, but was proved`;
    }
    if (word === "spun" && !writer.isWide && !says(Number(number), / ends?\b/)) return `line ${number} does not end`;
    if (word === "left" && reports.some((report) => report.includes(`the loop at line ${number},`)))
      return `the loop at line ${number} finishes`;
    if (Number(event) < 0 && !mayWrapAtOnce && isCertain(-Number(event))) return `line ${-Number(event)} can succeed`;
    if (
      word === "left" &&
      reports.some(
        (report) => report.includes(`:${number} error: this loop cannot end`) && !/cannot finish/.test(report),
      ) &&
      !writer.isWide
    )
      return `the loop at line ${number} ends`;
  }
  return undefined;
}

/** Gives what is wrong with the verdicts on one program, if anything, and how many of its hazards were proved. */
export function tryProgram(seed, runs = 24) {
  const [writer] = fc.sample(new Programs(), { seed, numRuns: 1 });
  const source = writer.plain.join("\n").replaceAll("INPUT", "input()").replaceAll("LIST", "list()");
  const reports = checkSources({ "main.aria": source }, { prove: true })
    .filter(({ severity }) => severity === "error")
    .map(summarize);
  const passed = new Set();
  let failures = 0;
  for (let run = 0; run < runs; run++) {
    const traced = writer.traced.join("\n").replace(/INPUT|LIST/g, (what) => writer.literal(what));
    const outcome = evaluate([parseModule(traced)]);
    for (const event of outcome.stdout.split("\n")) passed.add(-Number(event));
    failures += outcome.status;
    const fault = outcome.ending === "undecided" ? undefined : contradiction(writer, reports, outcome);
    if (fault !== undefined) return { fault: [`seed ${seed}: ${fault}`, ...reports, traced].join("\n") };
  }
  const flagged = new Set(reports.flatMap(linesOf));
  const proved = [...passed].filter(
    (line) => writer.simple.has(line) && /[[!]|assert/.test(writer.plain[line - 1]) && !flagged.has(line),
  );
  return { proved: proved.length, failures };
}
