/** Programs that recurse without end, with the kinds of frame that are hardest to estimate. */
const list = (count, item, separator = ", ") => Array.from({ length: count }, (_, at) => item(at)).join(separator);

/** `count` values that are all needed after `middle` has run. Loads, since an engine could compute anything else later. */
const holding = (count, from, middle) =>
  `${list(count, (at) => `val v${at} = ${from}[${at % 2}] * ${from}[${at}];`, " ")} ${middle} ` +
  `return ${list(count, (at) => `v${at}`, " + ")};`;

const DATA = `val zero = cmdline_arguments().len() - 1;
val ints = List.filled(zero, 5000), floats = List.filled(zero.float(), 5000);
func touch() { ints[0] = zero; floats[0] = 0.0; }`;

const passing = (count, from) => {
  const parameters = list(count, (at) => `p${at}`);
  const rotated = list(count, (at) => `p${(at + 1) % count}`);
  return [
    `(${parameters}) = SELF(${rotated}) + ${list(count, (at) => `p${at}`, " + ")};`,
    list(count, (at) => `${from}[${at}]`),
  ];
};

/** The rest of a function's declaration, in which SELF is its name, and the arguments that start it. */
export const SMALL_FRAMES = {
  plain: ["(n) = SELF(n + 1) + 1;", "zero"],
  allocating: ["(n) = [SELF([n][0])][0] + 1;", "zero"],
  catching: ["(n) { try { return SELF(n + 1) / n; } catch e { throw e; } }", "zero"],
  closure: ["(n) = (|| => SELF(n + 1))() + 1;", "zero"],
  variadic: ["(...) = SELF(varargs[0], 1, 2.5) + 1;", "zero"],
  operator: ["(n) { struct S { operator +(m) = this + m + 1; } return alloc(S) + n; }", "zero"],
  printing: ["(n) { val l = [n]; l.append(l); return prettyprint(l); }", "zero"],
  equality: ["(n) { val l = [n]; l.append(l); return l == l; }", "zero"],
  sorting: ["(n) { [2, n].quicksort_with_comparator(|a, b| => SELF(n) == a); }", "zero"],
  formatting: ['(n) = "{0:.300}".format(floats[n] + 0.1).len() + SELF(n);', "zero"],
  looping: [
    `(n) { val s = 0.5; for x in floats { s += SELF(n) ${list(30, (at) => `+ x * (floats[n] + ${at}.5)`, " ")}; } return s; }`,
    "zero",
  ],
  ints: [`(n) { ${holding(40, "ints", "touch(); v0 += SELF(n);")} }`, "zero"],
  floats: [`(n) { ${holding(40, "floats", "touch(); v0 += SELF(n);")} }`, "zero"],
  intParameters: passing(40, "ints"),
  floatParameters: passing(40, "floats"),
  wideCall: [
    `(n) { if n < 0 { wide(${list(100, () => "n")}); } return SELF(n + 1) + 1; }
func wide(${list(100, (at) => `p${at}`)}) { if p0 < 0 { wide(${list(100, (at) => `p${(at + 1) % 100} + 1`)}); } println(p0); }`,
    "zero",
  ],
};

export const LARGE_FRAMES = {
  manyInts: [`(n) { ${holding(1000, "ints", "touch(); v0 += SELF(n);")} }`, "zero"],
  manyFloats: [`(n) { ${holding(1000, "floats", "touch(); v0 += SELF(n);")} }`, "zero"],
  manyParameters: passing(990, "ints"),
  largeLeaf: [
    `(n) = leaf() + SELF(n) + leaf();\nfunc leaf() { ${holding(2000, "floats", "ints.append(1); ints.drop(); touch();")} }`,
    "zero",
  ],
};

/** One program for all the `frames`, whose argument says which to run. */
export function recursing(frames) {
  const entries = Object.entries(frames);
  const functions = entries.map(([name, [rest]]) => `func ${name}_${rest.replaceAll("SELF", `${name}_`)}`);
  const starts = entries.map(
    ([name, [, args]]) => `if cmdline_arguments()[0] == "${name}" { println(${name}_(${args})); }`,
  );
  return [DATA, ...functions, 'println("start");', ...starts].join("\n");
}
