/** Structs, enums, mixins and extensions. Each is a run of attribute writes and inclusions. */
import {
  ABSENT,
  both,
  choose,
  constant,
  deferBody,
  give,
  hold,
  is,
  newFunction,
  read,
  sequence,
  slot,
  staticFunction,
  unless,
  variable,
} from "../../ir/build.js";
import { type CoreFunction, isStatic, type Node, type Ordinal, type StaticObject } from "../../ir/core.js";
import { HOLDER_KINDS, INCLUDING_KINDS, type Kind } from "../../ir/kinds.js";
import type { Expression, Member, Statement, TypeDeclaration } from "../ast.js";
import { type Scope, storedName } from "./context.js";
import { caseKey, lowerExpression } from "./expressions.js";
import { methodName } from "./operators.js";
import { asHolder } from "./places.js";
import { displayName } from "./prelude.js";
import { lowerFunction } from "./routines.js";

const KINDS: Readonly<Record<TypeDeclaration["kind"], Kind>> = {
  struct: "structType",
  enum: "enumType",
  mixin: "mixin",
};

type CaseMember = Extract<Member, { kind: "case" }>;

/** A holder whose members are being written. */
interface Target {
  readonly holder: Node;
  readonly name: string;
  readonly steps: Node[];
  /** Whether no code that could look at it has run yet. */
  unseen: boolean;
}

/** The static objects of a declaration that runs at most once. */
export interface StaticType {
  readonly type: StaticObject;
  readonly cases: ReadonlyMap<string, StaticObject>;
}

/** A repeated case keeps its first number and takes its last payload. */
function distinctCases({ members }: TypeDeclaration): CaseMember[] {
  return [
    ...new Map(members.filter((member) => member.kind === "case").map((member) => [member.name.text, member])).values(),
  ];
}

export function newStaticType(declaration: TypeDeclaration): StaticType {
  const name = declaration.name.text;
  const type: StaticObject = { kind: KINDS[declaration.kind], name, slots: { name: displayName(name) } };
  const cases = new Map<string, StaticObject>();
  distinctCases(declaration).forEach(({ name: { text }, payload }, index) => {
    const full = `${name}::${text}`;
    const found: StaticObject = {
      kind: "case",
      name: full,
      slots: { type, name: text, index: BigInt(index), value: null },
    };
    if (payload === undefined) {
      found.slots.value = { kind: "enum", name: full, slots: { case: found, payload: null } };
      found.slots.check = null;
    }
    cases.set(text, found);
  });
  return { type, cases };
}

function ordinalFor(scope: Scope, { unseen }: Target): Ordinal | undefined {
  return unseen ? scope.program.nextEarlyOrdinal() : scope.ordinal();
}

function write(scope: Scope, target: Target, name: string, value: Node): Node {
  return { kind: "setOwn", holder: target.holder, name: constant(name), value, ordinal: ordinalFor(scope, target) };
}

/** Whether evaluating the expression runs none of the program's functions and reads no case. */
function isInert(expression: Expression): boolean {
  if (expression.kind === "attribute") return isInert(expression.target);
  if (expression.kind !== "binary") return ["int", "float", "string", "name"].includes(expression.kind);
  return (
    isInert(expression.first) && expression.rest.every(({ operator, operand }) => operator === "|" && isInert(operand))
  );
}

/** Whether running the member could reveal that later members are still missing. */
function mayLook(member: Member): boolean {
  switch (member.kind) {
    case "method":
    case "operator":
      return false;
    case "values":
      return member.declarations.some(({ value }) => !["int", "float", "string"].includes(value.kind));
    case "include":
      return member.mixin.kind !== "name";
    case "case":
      return member.payload !== undefined && !isInert(member.payload);
    case "struct":
    case "enum":
    case "mixin":
      return member.members.some(mayLook);
  }
}

/** `bind` gives the type its name. `known` is given for the kernel's types, which code refers to directly. */
export function lowerTypeDeclaration(
  scope: Scope,
  declaration: TypeDeclaration,
  bind: (type: Node) => Node,
  known?: StaticType,
): Node {
  const { kind, members } = declaration;
  const name = displayName(declaration.name.text);
  const statics = known ?? (scope.once ? newStaticType(declaration) : undefined);
  const steps: Node[] = [];
  const holder = hold(
    steps,
    statics === undefined
      ? { kind: "make", made: KINDS[kind], slots: { name: constant(name) } }
      : constant(statics.type),
  );
  const target: Target = { holder, name, steps, unseen: kind === "struct" || !members.some(mayLook) };
  if (kind !== "struct") steps.push(bind(holder));
  const cases = distinctCases(declaration);
  for (const member of cases) addCaseHelpers(scope, target, member);
  for (const member of members) lowerMember(scope, target, member);
  const checks = new Map<Member, Node>();
  for (const member of members) {
    if (member.kind !== "case" || member.payload === undefined) continue;
    checks.set(
      member,
      hold(steps, scope.kernel("__requireCheckable", [lowerExpression(scope, member.payload)], member.payload.span)),
    );
  }
  cases.forEach((member, index) =>
    addCase(scope, target, member, index, checks.get(member), statics?.cases.get(member.name.text)),
  );
  if (kind === "struct") steps.push(bind(holder));
  return sequence([...steps, ABSENT]);
}

function addCase(
  scope: Scope,
  target: Target,
  { name }: CaseMember,
  index: number,
  check: Node | undefined,
  known: StaticObject | undefined,
): void {
  const { steps, holder } = target;
  const slots = { type: holder, name: constant(name.text), index: constant(BigInt(index)) };
  const found = hold(steps, known === undefined ? { kind: "make", made: "case", slots } : constant(known));
  const fill = (name: string, value: Node): void => {
    if (known === undefined || !(name in known.slots))
      steps.push({ kind: "setSlot", target: found, slot: name, value });
  };
  fill("check", check ?? ABSENT);
  fill("value", check === undefined ? { kind: "make", made: "enum", slots: { case: found, payload: ABSENT } } : ABSENT);
  steps.push(write(scope, target, caseKey(name.text), found));
}

function addCaseHelpers(scope: Scope, target: Target, { name: { text }, payload }: CaseMember): void {
  const add = (name: string, result: (self: Node, isCase: Node) => Node): void => {
    const self = variable("this");
    const isCase = both(is(read(self), "enum"), { kind: "isCase", value: read(self), name: text });
    const code = newFunction({ name: `${target.name}.${name}`, title: `<function ${name}>`, parameters: [self] });
    deferBody(code, () => give(result(read(self), isCase)));
    target.steps.push(write(scope, target, name, constant(staticFunction(code))));
  };
  add(`is_${text}`, (_, isCase) => isCase);
  if (payload === undefined) return;
  add(`unwrap_${text}`, (self, isCase) =>
    choose(isCase, slot(self, "payload"), scope.kernel("__fatal", [constant("assertion failed: false")])),
  );
}

function noteBuiltinMethod({ module, program }: Scope, holder: Node, name: string, code: CoreFunction): void {
  if (module !== program.kernel || holder.kind !== "constant" || !isStatic(holder.value)) return;
  const { builtinMethods } = program;
  builtinMethods.epoch = program.now;
  if (holder.value.instances === undefined || code.onType) return;
  builtinMethods.byName.set(
    name,
    (builtinMethods.byName.get(name) ?? new Map<StaticObject, CoreFunction>()).set(holder.value, code),
  );
}

function lowerMember(scope: Scope, target: Target, member: Member): void {
  const { steps, holder } = target;
  switch (member.kind) {
    case "method":
    case "operator": {
      const name = member.kind === "method" ? member.name.text : methodName(member.operator, member.reverse);
      const receiver = member.kind === "method" && member.onType ? "This" : "this";
      const code = lowerFunction(scope.module, member.routine, {
        name,
        span: member.span,
        receiver,
        owner: target.name,
      });
      steps.push(write(scope, target, storedName(name), constant(staticFunction(code))));
      noteBuiltinMethod(scope, holder, name, code);
      return;
    }
    case "values":
      for (const { name, value } of member.declarations)
        steps.push(write(scope, target, storedName(name.text), lowerExpression(scope, value)));
      return;
    case "include": {
      const mixin = hold(steps, lowerExpression(scope, member.mixin));
      steps.push(unless(both(is(mixin, "mixin"), is(holder, ...INCLUDING_KINDS)), scope.unexpectedType(member.span)));
      steps.push({ kind: "include", holder, mixin, ordinal: ordinalFor(scope, target) });
      return;
    }
    case "struct":
    case "enum":
    case "mixin":
      steps.push(
        lowerTypeDeclaration(scope, member, (type) => write(scope, target, storedName(member.name.text), type)),
      );
      return;
    case "case":
      return;
  }
}

export function lowerExtension(
  scope: Scope,
  { target, members, span }: Extract<Statement, { kind: "extension" }>,
): Node {
  const steps: Node[] = [];
  const value = hold(steps, lowerExpression(scope, target));
  const isKnown = value.kind === "constant" && isStatic(value.value) && HOLDER_KINDS.includes(value.value.kind);
  const holder = members.length === 0 || isKnown ? value : hold(steps, asHolder(scope, value, span));
  const name = target.kind === "name" || target.kind === "attribute" ? displayName(target.name.text) : "extension";
  for (const member of members) lowerMember(scope, { holder, name, steps, unseen: false }, member);
  return sequence([...steps, ABSENT]);
}
