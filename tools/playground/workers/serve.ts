/** The worker's side of page/remote.ts. */
import { messageOf } from "../../host/failure.js";
import type { Reply, Request } from "./protocol.js";

type Handlers<Calls> = {
  [Name in keyof Calls]: Calls[Name] extends (argument: infer Argument) => infer Result
    ? (argument: Argument) => Result | Promise<Result>
    : never;
};

export function reply(message: Reply): void {
  postMessage(message);
}

export function serve<Calls>(handlers: Handlers<Calls>): void {
  async function answer({ name, argument }: Request): Promise<void> {
    try {
      const handler = handlers[name as keyof Calls] as (argument: unknown) => unknown;
      reply({ kind: "result", value: await handler(argument) });
    } catch (error) {
      reply({ kind: "failure", message: messageOf(error) });
    }
  }
  addEventListener("message", (event: MessageEvent<Request>) => void answer(event.data));
}
