const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** Up to this size, a loop over ASCII costs less than a call of the encoder or the decoder. */
const SHORT_TEXT = 24;

/** A text in the form that is quickest to copy. Its length is its size in bytes. */
export type Encoded = string | Uint8Array;

export function encode(text: string): Encoded {
  let plain = text.length <= SHORT_TEXT;
  for (let at = 0; plain && at < text.length; at++) plain = text.charCodeAt(at) < 0x80;
  return plain ? text : encoder.encode(text);
}

/** A module's memory. Growth detaches every view, and addresses arrive signed, so all access goes through here. */
export class Memory {
  source!: WebAssembly.Memory;
  #bytes = new Uint8Array();

  get bytes(): Uint8Array {
    return this.#bytes.length > 0 ? this.#bytes : (this.#bytes = new Uint8Array(this.source.buffer));
  }

  view(address: number): DataView {
    return new DataView(this.bytes.buffer, address >>> 0);
  }

  range(address: number, size: number): Uint8Array {
    return this.bytes.subarray(address >>> 0, (address >>> 0) + size);
  }

  readText(address: number, size: number): string {
    const { bytes } = this;
    let text = "";
    for (let at = address >>> 0; size <= SHORT_TEXT && text.length < size && bytes[at] < 0x80; at++) {
      text += String.fromCharCode(bytes[at]);
    }
    return text.length === size ? text : decoder.decode(this.range(address, size));
  }

  write(address: number, text: Encoded): void {
    const { bytes } = this;
    if (typeof text !== "string") bytes.set(text, address >>> 0);
    else for (let at = 0; at < text.length; at++) bytes[(address >>> 0) + at] = text.charCodeAt(at);
  }
}
