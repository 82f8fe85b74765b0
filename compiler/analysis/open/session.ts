/**
 * The open mode's analysis, kept alive from one input of a session to the next.
 *
 * What it finds out about an instance never depends on the rest of the program, so an instance that has settled is
 * never run again, and its compiled code serves all later inputs.
 */
import type { CoreFunction, CoreProgram } from "../../ir/core.js";
import type { Procedure } from "../../ir/graph.js";
import type { RuntimeImage } from "../../runtime-image.js";
import { Analysis } from "../analysis.js";
import type { Frame } from "../frame.js";
import type { Instance } from "../instance.js";
import { callPrimitive } from "../intrinsics.js";
import { OpenModel } from "./model.js";

class SessionModel extends OpenModel {
  /** Most of the library is never called, so each of its functions waits for its first call. */
  protected override expose(code: CoreFunction): void {
    if (!code.library) this.compileForTable(code);
  }

  /** A later input can read any name. */
  override skipsWrite(): boolean {
    return false;
  }

  checkpoint(frame: Frame, place: "function" | "loop"): void {
    if (!frame.instance.code.library) callPrimitive(frame, "pollInProgram", []);
    else if (place === "loop") callPrimitive(frame, "pollInLibrary", []);
  }
}

export class SessionAnalysis extends Analysis {
  override readonly model: SessionModel = new SessionModel(this);
  private taken = 0;

  constructor(program: CoreProgram, runtime: RuntimeImage["functions"]) {
    super(program, runtime, true);
  }

  /** An instance would run again if a call came at an earlier epoch than its own. */
  override newInstance(code: CoreFunction, creator: Instance | undefined): Instance {
    const instance = super.newInstance(code, creator);
    instance.epoch = 0;
    return instance;
  }

  analyzeEntry(code: CoreFunction): Procedure {
    const { procedure } = this.feed(this.newInstance(code, undefined), [this.types.absent], 0);
    this.finish();
    return procedure;
  }

  analyzeForTable(code: CoreFunction): Procedure {
    this.model.compileForTable(code);
    this.finish();
    return this.indirect.get(code) as Procedure;
  }

  /** The procedures for the table that have been added since the last call. */
  takeIndirect(): Procedure[] {
    const fresh = [...this.indirect.values()].slice(this.taken);
    this.taken = this.indirect.size;
    return fresh;
  }
}
