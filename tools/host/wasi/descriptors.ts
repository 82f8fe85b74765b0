/** The table of a program's open streams, files and folders. */
import { Errno, WasiError } from "./definitions.js";
import type { FileType } from "./definitions.js";
import type { FileSystem, FolderEntry, InputStream, OpenFile, OutputStream, System } from "./system.js";

export interface FileDescriptor {
  readonly kind: "file";
  readonly file: OpenFile;
  readonly type: FileType;
  readonly readable: boolean;
  readonly writable: boolean;
  readonly flags: number;
  /** Kept here because Node cannot seek. Undefined for a pipe or a device. */
  position: bigint | undefined;
}

export interface FolderDescriptor {
  readonly kind: "folder";
  readonly fileSystem: FileSystem;
  readonly path: string;
  readonly preopenName?: string;
  /** The listing that `fd_readdir` cookies index, so that changes to the folder never skip or repeat an entry. */
  listing?: readonly FolderEntry[];
}

export type Descriptor =
  | { readonly kind: "input"; readonly stream: InputStream }
  | { readonly kind: "output"; readonly stream: OutputStream }
  | FileDescriptor
  | FolderDescriptor;

export class DescriptorTable {
  readonly #slots: (Descriptor | undefined)[];

  constructor(system: System) {
    this.#slots = [
      { kind: "input", stream: system.stdin },
      { kind: "output", stream: system.stdout },
      { kind: "output", stream: system.stderr },
      ...system.preopens.map(({ name, fileSystem, path }): Descriptor => ({
        kind: "folder",
        fileSystem,
        path,
        preopenName: name,
      })),
    ];
  }

  get(fd: number): Descriptor {
    const descriptor = this.#slots[fd];
    if (descriptor === undefined) throw new WasiError(Errno.BADF);
    return descriptor;
  }

  file(fd: number): FileDescriptor {
    const descriptor = this.get(fd);
    if (descriptor.kind !== "file") throw new WasiError(Errno.BADF);
    return descriptor;
  }

  folder(fd: number): FolderDescriptor {
    const descriptor = this.get(fd);
    if (descriptor.kind !== "folder") throw new WasiError(Errno.NOTDIR);
    return descriptor;
  }

  /** Gives the lowest free number, as POSIX does. */
  add(descriptor: Descriptor): number {
    const free = this.#slots.indexOf(undefined);
    const fd = free < 0 ? this.#slots.length : free;
    this.#slots[fd] = descriptor;
    return fd;
  }

  close(fd: number): void {
    const descriptor = this.get(fd);
    this.#slots[fd] = undefined;
    if (descriptor.kind === "file") descriptor.file.close();
  }

  renumber(from: number, to: number): void {
    const descriptor = this.get(from);
    if (from === to) return;
    this.close(to);
    this.#slots[to] = descriptor;
    this.#slots[from] = undefined;
  }

  closeAll(): void {
    this.#slots.forEach((descriptor, fd) => descriptor && this.close(fd));
  }
}
