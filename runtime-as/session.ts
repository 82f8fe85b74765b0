/** What the host of a REPL needs in order to go on after an input has ended the program. */
import { forgetExhaustion, isExhausted } from "./heap";
import { ENDED_BY_ERROR, ENDED_BY_EXHAUSTION, ENDED_BY_EXIT } from "./layout";
import { failing, resumeOutput } from "./output";
import { thawTrace } from "./report/trace";

/** Forgets that the program has ended, and gives one of the ENDED_ constants. Does not allocate. */
export function recover(): i32 {
  const reason = isExhausted ? ENDED_BY_EXHAUSTION : failing ? ENDED_BY_ERROR : ENDED_BY_EXIT;
  forgetExhaustion();
  resumeOutput();
  thawTrace();
  return reason;
}
