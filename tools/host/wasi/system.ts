/**
 * What the WASI host needs from the world around it. Every operation blocks, and fails by throwing a `WasiError`.
 * Times are nanoseconds. A byte array that is passed in is a view of the module's memory: it must not be kept.
 */
import type { FileType } from "./definitions.js";

export interface System {
  /** The program's name, then its arguments. */
  readonly args: readonly string[];
  readonly env: Readonly<Record<string, string | undefined>>;
  readonly stdin: InputStream;
  readonly stdout: OutputStream;
  readonly stderr: OutputStream;
  readonly clock: Clock;
  /** The folders that the program starts with, as descriptors 3 and up. */
  readonly preopens: readonly Preopen[];
  fillRandom(bytes: Uint8Array): void;
}

export interface InputStream {
  readonly terminal: boolean;
  /** Waits for at least one byte, and gives the number read. Zero means the end of the input. */
  read(into: Uint8Array): number;
}

export interface OutputStream {
  readonly terminal: boolean;
  /** Asks the module, by the descriptor flag `SYNC`, to hand over each print at once instead of buffering it. */
  readonly eager: boolean;
  /** Takes all of the bytes. */
  write(bytes: Uint8Array): void;
}

export interface Clock {
  /** Since the Unix epoch. */
  realTime(): bigint;
  monotonicTime(): bigint;
  processorTime(): bigint;
  sleep(duration: bigint): void;
}

export interface Preopen {
  /** What the program is told the folder is called. */
  readonly name: string;
  readonly fileSystem: FileSystem;
  readonly path: string;
}

/**
 * Paths are a preopen's path, a slash and the program's text, never normalised. So it is the file system that decides
 * what `..` and links mean, and whether they may leave the preopened folder.
 */
export interface FileSystem {
  open(path: string, options: OpenOptions): OpenFile;
  status(path: string, followLinks: boolean): FileStatus;
  setTimes(path: string, followLinks: boolean, times: FileTimes): void;
  /** Without `.` and `..`. */
  list(path: string): FolderEntry[];
  createFolder(path: string): void;
  removeFolder(path: string): void;
  removeFile(path: string): void;
  rename(from: string, to: string): void;
  link(existing: string, followLinks: boolean, path: string): void;
  symlink(target: string, path: string): void;
  readLink(path: string): string;
}

export interface OpenOptions {
  readonly read: boolean;
  readonly write: boolean;
  readonly append: boolean;
  readonly create: boolean;
  readonly exclusive: boolean;
  readonly truncate: boolean;
  readonly folderOnly: boolean;
  readonly followLinks: boolean;
  readonly synchronous: boolean;
}

/** `offset` is undefined for a pipe or a device, which has no positions, and for a write that appends. */
export interface OpenFile {
  read(into: Uint8Array, offset: bigint | undefined): number;
  /** Gives the number of bytes written, which may be short. */
  write(bytes: Uint8Array, offset: bigint | undefined): number;
  status(): FileStatus;
  setSize(size: bigint): void;
  setTimes(times: FileTimes): void;
  sync(dataOnly: boolean): void;
  close(): void;
}

export interface FileTimes {
  readonly accessed: bigint;
  readonly modified: bigint;
}

export interface FileStatus extends FileTimes {
  readonly device: bigint;
  readonly inode: bigint;
  readonly type: FileType;
  readonly links: bigint;
  readonly size: bigint;
  readonly changed: bigint;
}

export interface FolderEntry {
  readonly name: string;
  readonly type: FileType;
  readonly inode: bigint;
}
