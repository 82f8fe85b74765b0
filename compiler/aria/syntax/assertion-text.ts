import type { Expression, Parameter, Routine, Write } from "../ast.js";

/** An expression as the message of a failed assertion shows it, in the layout of the original interpreter. */
export function assertionText(expression: Expression): string {
  switch (expression.kind) {
    case "int":
    case "float": {
      // Blanks and comments may lie between a sign and its digits.
      const { file, start, end } = expression.span;
      return file.text.slice(start, end).replace(/\s|#[^\n]*/g, "");
    }
    case "string":
      return expression.value;
    case "name":
      return expression.name.text;
    case "group":
      return `(${assertionText(expression.inner)})`;
    case "list":
      return `[${listText(expression.items)}]`;
    case "lambda":
      return lambdaText(expression.routine);
    case "prefix":
      return expression.operator + assertionText(expression.operand);
    case "binary": {
      let text = assertionText(expression.first);
      for (const { operator, operand } of expression.rest) {
        const spaced = operator === "==" || operator === "!=" || operator === "isa";
        text += (spaced ? ` ${operator} ` : operator) + assertionText(operand);
      }
      return text;
    }
    case "conditional":
      return `${assertionText(expression.test)} ? ${assertionText(expression.then)} : ${assertionText(expression.otherwise)}`;
    case "fallback":
      return `${assertionText(expression.value)} ?? ${assertionText(expression.otherwise)}`;
    case "attribute":
      return `${assertionText(expression.target)}.${expression.name.text}`;
    case "call":
      return `${assertionText(expression.callee)}(${listText(expression.args)})`;
    case "index":
      return `${assertionText(expression.target)}[${listText(expression.indices)}]`;
    case "case": {
      const payload = expression.payload === undefined ? "" : `(${assertionText(expression.payload)})`;
      return `${assertionText(expression.target)}::${expression.name.text}${payload}`;
    }
    case "writes":
      return `${assertionText(expression.target)}{${expression.writes.map(writeText).join(", ")}}`;
    case "propagate":
      return `${assertionText(expression.target)}?`;
    case "force":
      return `${assertionText(expression.target)}!`;
    case "sigil":
      return `${assertionText(expression.target)}@${expression.name.text}`;
  }
}

function listText(expressions: readonly Expression[]): string {
  return expressions.map(assertionText).join(",");
}

function writeText(write: Write): string {
  if (write.kind === "index") return `[${listText(write.indices)}] = ${assertionText(write.value)}`;
  return write.shorthand ? `.${write.name.text}` : `.${write.name.text} = ${assertionText(write.value)}`;
}

function lambdaText({ parameters, variadic, body, concise }: Routine): string {
  const head = parameters.map(parameterText).concat(variadic ? ["..."] : []);
  const [first] = body;
  const result = concise && first.kind === "return" ? first.value : undefined;
  return `|${head.join(",")}| => ${result === undefined ? "{...}" : assertionText(result)}`;
}

function parameterText({ name, annotation, fallback }: Parameter): string {
  const annotated = annotation === undefined ? name.text : `${name.text} : ${assertionText(annotation)}`;
  return fallback === undefined ? annotated : `${annotated} = ${assertionText(fallback)}`;
}
