/** Drives the regex engine in the runtime directly, in the way that lib/aria/string/regex.aria does. */
import { Machine } from "./machine.js";

export class RegexRuntime extends Machine {
  // These live on the shadow stack, and there is a collection before every call, so they move.
  #program = this.push(0);
  #cache = this.push(0);

  /** Makes `pattern` the one to search with. Gives the error message if it does not compile. */
  compile(pattern, { asciiShorthands = false } = {}) {
    this.collect();
    const operands = [this.string(pattern), asciiShorthands, this.runtime.regexProperties()];
    this.set32(this.stackBase, this.runtime.regexCompile(...operands));
    this.set32(this.stackBase + 8, this.runtime.newBytes(0n));
    if (this.readBytes(this.#program()).length > 0) return undefined;
    return this.readString(this.runtime.regexError(...operands));
  }

  /** Like `compile`, but throws the message. */
  use(pattern, options) {
    const message = this.compile(pattern, options);
    if (message !== undefined) throw new Error(message);
    return this;
  }

  test(text) {
    return this.runtime.regexTest(...this.prepare(), this.string(text)) !== 0;
  }

  /** The start and end of each match, in bytes. */
  spans(text) {
    const words = this.readBytes(this.runtime.regexMatches(...this.prepare(), this.string(text)));
    const spanAt = (offset) => [words.readInt32LE(offset), words.readInt32LE(offset + 4)];
    return Array.from({ length: words.length / 8 }, (_, index) => spanAt(index * 8));
  }

  matches(text) {
    const bytes = Buffer.from(text);
    return this.spans(text).map(([start, end]) => bytes.toString("utf8", start, end));
  }

  replace(text, template) {
    return this.readString(this.runtime.regexReplace(...this.prepare(), this.string(text), this.string(template)));
  }

  prepare() {
    this.collect();
    this.set32(this.stackBase + 8, this.runtime.regexCache(this.#program(), this.#cache()));
    return [this.#program(), this.#cache()];
  }
}
