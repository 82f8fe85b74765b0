/** How a function prints. The language fixes this text, which is rebuilt from the syntax tree. */
import type { Block, Expression, Of } from "../ast.js";

export function functionText({ parameters, variadic, body }: Of<"function">): string {
  const shown = parameters.map(({ name, hint, fallback }, at) => {
    const dots = variadic && at === parameters.length - 1 ? "..." : "";
    return dots + name.text + (hint === undefined ? "" : `:${hint.text}`) + optional(" = ", fallback && [fallback]);
  });
  return `fn  (${shown.join(", ")}) -> ${block(body)}`;
}

const block = (statements: Block): string => statements.map(text).join("");
const list = (items: readonly Expression[]): string => items.map(text).join(", ");
const optional = (before: string, part: Block | undefined): string => (part === undefined ? "" : before + block(part));

function text(expression: Expression): string {
  switch (expression.kind) {
    case "literal":
      return expression.text;
    case "nil":
    case "break":
    case "continue":
      return expression.kind;
    case "placeholder":
      return "_";
    case "atom":
      return `:${expression.name}`;
    case "name":
      return expression.name.text;
    case "array":
      return `Array(${list(expression.items)})`;
    case "dictionary":
      return `[${expression.entries.map(([key, value]) => `${text(key)} => ${text(value)}`).join(", ")}]`;
    case "declare":
      return `${expression.keyword} ${expression.name.text} = ${text(expression.value)}`;
    case "assign": {
      const { name, index, value } = expression;
      return `${name.text}${index === undefined ? "" : `[${text(index)}]`} = ${text(value)}`;
    }
    case "prefix":
      return `(${expression.operator}${text(expression.operand)})`;
    case "binary":
      return expression.rest.reduce(
        (left, { operator, operand }) => `(${left} ${operator} ${text(operand)})`,
        text(expression.first),
      );
    case "logical": {
      const { first, rest } = expression;
      const tail = rest.map(
        ({ operator, operand }, at) => ` ${operator} ${at < rest.length - 1 ? "(" : ""}${text(operand)}`,
      );
      return `(${text(first)}${tail.join("")}${")".repeat(rest.length)}`;
    }
    case "is":
    case "as":
      return `(${text(expression.value)} ${expression.kind} ${expression.type.text})`;
    case "call":
      return `${text(expression.callee)}(${list(expression.args)})`;
    case "pipe":
      return `${text(expression.value)} |> ${text(expression.target)}`;
    case "index":
      return `${text(expression.target)}[${text(expression.index)}]`;
    case "member":
      return `${expression.module.text}->${expression.name.text}`;
    case "if":
      return `if ${text(expression.test)} then ${block(expression.then)}${optional(" else ", expression.otherwise)}`;
    case "switch": {
      const { subject, cases, otherwise } = expression;
      const arms = cases.map(({ values, body }) => `case ${list(values)} then ${block(body)}`);
      if (otherwise !== undefined) arms.push(`default ${block(otherwise)}`);
      return `switch${optional(" ", subject && [subject])} -> ${arms.join("; ")}`;
    }
    case "for": {
      const { variables, subject, body } = expression;
      const names = variables.map((name) => name.text).join(", ");
      return `for ${subject === undefined ? "" : `(${names} in ${text(subject)}) `}-> ${block(body)}`;
    }
    case "function":
      return functionText(expression);
    case "module":
      return `module ${expression.name.text} -> ${block(expression.body)}`;
    case "import":
      return `import ${expression.path}`;
    case "return":
      return `return${optional(" ", expression.value && [expression.value])}`;
  }
}
