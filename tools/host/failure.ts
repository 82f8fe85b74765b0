/** An error that is complete as one line for the user. Anything else that is thrown is a fault of ours. */
export class Failure extends Error {
  override readonly name = "Failure";
}

/** Goes by name, because the class does not survive the passage between threads or bundles. */
export function isFailure(error: unknown): error is Error {
  return error instanceof Error && error.name === "Failure";
}

/** The first line of what was thrown. */
export function messageOf(error: unknown): string {
  return (error instanceof Error ? error.message : String(error)).split("\n")[0];
}
