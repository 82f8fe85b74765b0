/** Trims the name section of a binary module, which Binaryen can only keep or drop as a whole. */

const PREAMBLE_SIZE = 8;
const FUNCTION_NAMES = 1;
const GLOBAL_NAMES = 7;
const CUSTOM_SECTION = 0;
const NAME_SECTION_TITLE: Buffer = Buffer.from("\x04name");

/** Sections and their subsections have the same form: an id, a size, and the content. */
interface Section {
  readonly id: number;
  readonly content: Buffer;
}

function readSections(bytes: Buffer): Section[] {
  const sections: Section[] = [];
  for (let position = 0; position < bytes.length;) {
    const id = bytes[position++];
    let size = 0;
    for (let shift = 0, byte = 0x80; byte >= 0x80; shift += 7) {
      byte = bytes[position++];
      size |= (byte & 0x7f) << shift;
    }
    sections.push({ id, content: bytes.subarray(position, position + size) });
    position += size;
  }
  return sections;
}

function encodeSize(size: number): number[] {
  return size < 0x80 ? [size] : [(size & 0x7f) | 0x80, ...encodeSize(size >>> 7)];
}

function writeSections(start: Buffer, sections: readonly Section[]): Buffer {
  const parts = sections.flatMap(({ id, content }) => [Buffer.of(id, ...encodeSize(content.length)), content]);
  return Buffer.concat([start, ...parts]);
}

function trim({ id, content }: Section): Section {
  if (id !== CUSTOM_SECTION || content.indexOf(NAME_SECTION_TITLE) !== 0) return { id, content };
  const subsections = readSections(content.subarray(NAME_SECTION_TITLE.length));
  const kept = subsections.filter((subsection) => [FUNCTION_NAMES, GLOBAL_NAMES].includes(subsection.id));
  return { id, content: writeSections(NAME_SECTION_TITLE, kept) };
}

/** Linking needs the names of functions and globals. The others are mere numbers, which every program would carry. */
export function withLinkNamesOnly(binary: Uint8Array): Uint8Array {
  const bytes = Buffer.from(binary);
  return writeSections(bytes.subarray(0, PREAMBLE_SIZE), readSections(bytes.subarray(PREAMBLE_SIZE)).map(trim));
}
