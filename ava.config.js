import { availableParallelism } from "node:os";

export default {
  files: ["tests/**/*.test.js"],
  // A test file mostly waits for one compiler thread or one child process, so each core can take a file.
  concurrency: Math.min(availableParallelism(), 8),
  timeout: "3m",
};
