import type { Segment } from "./link.js";

export class RegionFull extends Error {
  override readonly message = "static data outgrew the room that was planned for it";
}

/** A stretch of the module's initial memory, filled from its start. */
export class Region {
  private bytes = new Uint8Array(1024);
  private view = new DataView(this.bytes.buffer);
  private taken: number;
  end: number;

  constructor(
    readonly start: number,
    readonly limit = Infinity,
  ) {
    this.end = this.taken = start;
  }

  /** Gives the address of `size` zero bytes. */
  reserve(size: number, alignment: number): number {
    const address = Math.ceil(this.end / alignment) * alignment;
    if (address + size > this.limit) throw new RegionFull();
    this.end = address + size;
    if (this.end - this.start > this.bytes.length) {
      const grown = new Uint8Array(2 * (this.end - this.start));
      grown.set(this.bytes);
      this.bytes = grown;
      this.view = new DataView(grown.buffer);
    }
    return address;
  }

  /** Writes the low `size` bytes of a number's bits. */
  write(address: number, size: number, bits: bigint): void {
    const offset = address - this.start;
    if (size === 8) this.view.setBigUint64(offset, BigInt.asUintN(64, bits), true);
    else if (size === 4) this.view.setUint32(offset, Number(BigInt.asUintN(32, bits)), true);
    else if (size === 1) this.bytes[offset] = Number(bits);
  }

  writeWords(address: number, words: Readonly<Record<number, number>>): void {
    for (const [offset, word] of Object.entries(words))
      this.view.setUint32(address - this.start + Number(offset), word >>> 0, true);
  }

  writeBytes(address: number, bytes: Uint8Array): void {
    this.bytes.set(bytes, address - this.start);
  }

  segment(from = this.start, to = this.end): Segment {
    return { address: from, bytes: this.bytes.subarray(from - this.start, to - this.start) };
  }

  /** What has been reserved since the last call. */
  takeNew(): Segment {
    const fresh = this.segment(this.taken);
    this.taken = this.end;
    return fresh;
  }
}
