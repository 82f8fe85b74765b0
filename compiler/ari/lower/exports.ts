/** The functions that a host calls: plain ones for any host, and those behind the JavaScript loader. */
import { answer, blame, catching, newExport, reportingFailure, resume, startExport } from "../../aria/lower/exports.js";
import { DISPOSE_EXPORT, FUNCTION_EXPORT_PREFIX, HANDLE_EXPORT, RESUME_EXPORT } from "../../bridge.js";
import { ABSENT, call, choose, give, sequence, using } from "../../ir/build.js";
import type { CoreExport, Node } from "../../ir/core.js";
import { type Exported, plainType } from "../exports.js";
import { type ProgramContext, RoutineContext } from "./context.js";
import { load } from "./names.js";

const runtime = (name: string): Node => ({ kind: "runtime", name, args: [] });

/** The program has no `main`, so `_start` has nothing left to do once the entry has run. */
export function lowerExports(program: ProgramContext, functions: readonly Exported[], loader: boolean): CoreExport[] {
  const context = new RoutineContext(program, program.resolution.root.routine);
  const own = functions.map((exported) => (loader ? bridgedExport : plainExport)(context, exported));
  const services = loader ? loaderServices(context, functions.length > 0) : [];
  return [startExport(program.support.kernel, ABSENT), ...services, ...own];
}

function valueOf(context: RoutineContext, { binding }: Exported): Node {
  return load(context, binding, () => context.call("notCallable", [ABSENT]));
}

function plainExport(context: RoutineContext, exported: Exported): CoreExport {
  const { support } = context;
  const { name } = exported.binding;
  const { parameters, result } = exported.node;
  const types = parameters.flatMap(({ hint }) => plainType(hint) ?? []);
  // The function has checked its hint already, but the open mode knows nothing of what a call gives.
  const known = (value: Node): Node =>
    result === undefined
      ? value
      : choose(support.hasType(value, result.text), value, context.call("__unexpectedType", []));
  return newExport(support.kernel, name.text, types, (args) => {
    const body = using(call(valueOf(context, exported), args, name.span), (held) =>
      sequence([runtime("flush"), give(known(held))]),
    );
    return sequence([resume(), reportingFailure(support.kernel, body)]);
  });
}

function bridgedExport(context: RoutineContext, exported: Exported): CoreExport {
  const { name } = exported.binding;
  return newExport(context.support.kernel, FUNCTION_EXPORT_PREFIX + name.text, ["i32"], ([count]) =>
    catching(answer(context.call("callFromHost", [valueOf(context, exported), count])), (failure) =>
      sequence([blame(failure, name.span), answer(context.call("sendFailure", [failure]))]),
    ),
  );
}

/** Only Functions become handles, so the only action on a handle is a call. */
function loaderServices(context: RoutineContext, hasHandles: boolean): CoreExport[] {
  const { kernel } = context.support;
  const resuming = newExport(kernel, RESUME_EXPORT, [], () => give(runtime("resume")));
  if (!hasHandles) return [resuming];
  return [
    resuming,
    newExport(kernel, HANDLE_EXPORT, ["i32", "i32", "i32"], ([, id, count]) =>
      catching(answer(context.call("callHandle", [id, count])), (failure) =>
        answer(context.call("sendFailure", [failure])),
      ),
    ),
    newExport(kernel, DISPOSE_EXPORT, ["i32"], ([id]) => sequence([context.call("dispose", [id]), give(ABSENT)])),
  ];
}
