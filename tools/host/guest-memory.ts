import { Errno, WasiError } from "./wasi/definitions.js";

/**
 * A module's memory as its host functions see it. Addresses arrive as signed integers and may lie outside the memory,
 * and growth detaches every view, so all access goes through here. A view is good until the module runs again.
 */
export class GuestMemory {
  #view: DataView = new DataView(new ArrayBuffer(0));
  #bytes: Uint8Array = new Uint8Array(0);

  constructor(private readonly memory: () => WebAssembly.Memory) {}

  bytes(address: number, length: number): Uint8Array {
    const start = this.#locate(address, length >>> 0);
    return new Uint8Array(this.#view.buffer, start, length >>> 0);
  }

  /** A view of the structure of `length` bytes at `address`. */
  record(address: number, length: number): DataView {
    const start = this.#locate(address, length);
    return new DataView(this.#view.buffer, start, length);
  }

  text(address: number, length: number): string {
    const bytes = this.bytes(address, length);
    try {
      return new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes);
    } catch {
      throw new WasiError(Errno.ILSEQ);
    }
  }

  write(address: number, bytes: Uint8Array): void {
    this.bytes(address, bytes.length).set(bytes);
  }

  readUint32(address: number): number {
    const start = this.#locate(address, 4);
    return this.#view.getUint32(start, true);
  }

  writeUint32(address: number, value: number): void {
    const start = this.#locate(address, 4);
    this.#view.setUint32(start, value, true);
  }

  writeUint64(address: number, value: bigint): void {
    const start = this.#locate(address, 8);
    this.#view.setBigUint64(start, value, true);
  }

  #locate(address: number, length: number): number {
    const start = address >>> 0;
    // A detached array has length zero, so this one test also notices growth.
    if (start + length >= this.#bytes.length) {
      const { buffer } = this.memory();
      this.#bytes = new Uint8Array(buffer);
      this.#view = new DataView(buffer);
      if (start + length > buffer.byteLength) throw new WasiError(Errno.FAULT);
    }
    return start;
  }
}
