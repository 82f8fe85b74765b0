/** The worker that runs one program. */
import { runInBrowser } from "../../host/browser.js";
import { Outbox } from "./outbox.js";
import type { ProgramCalls } from "./protocol.js";
import { reply, serve } from "./serve.js";

serve<ProgramCalls>({
  async run(job) {
    const outbox = new Outbox((printed) => reply({ kind: "printed", printed }));
    const start = performance.now();
    const status = await runInBrowser(job, {
      eager: true,
      print: (stream, text) => outbox.print({ stream, text }),
      idle: () => outbox.offer(),
    });
    const milliseconds = performance.now() - start;
    outbox.flush();
    return { status, milliseconds };
  },
});
