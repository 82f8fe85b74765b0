/**
 * A file system that no path can leave. It follows each `..` and link itself, one name at a time, and hands the
 * operating system only paths that have neither. Like wasmtime, it refuses every link with an absolute target.
 */
import { lstatSync, readlinkSync } from "node:fs";
import { join, sep, win32 } from "node:path";
import { systemCall } from "../host/node/errors.js";
import { nodeFileSystem } from "../host/node/file-system.js";
import { Errno, WasiError } from "../host/wasi/definitions.js";
import type { FileSystem } from "../host/wasi/system.js";

/** As on Linux. */
const MOST_LINKS = 40;

function refuse(errno: number): never {
  throw new WasiError(errno);
}

/** Windows gives a meaning to these characters, and to some names, that a single name must not have. */
function isPlainName(name: string): boolean {
  return sep !== win32.sep || !/[\\:]|[. ]$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i.test(name);
}

/** `root` is a real path. The last name need not exist. */
function resolveWithin(root: string, path: string, followLast: boolean): string {
  const reached: string[] = [];
  const pending = path.split("/").reverse();
  let links = 0;
  for (let name = pending.pop(); name !== undefined; name = pending.pop()) {
    if (name === "" || name === ".") continue;
    if (name === "..") {
      if (reached.pop() === undefined) refuse(Errno.PERM);
      continue;
    }
    if (!isPlainName(name)) refuse(Errno.PERM);
    const place = join(root, ...reached, name);
    if (pending.length === 0 && !followLast) return place;
    const found = systemCall(() => lstatSync(place, { throwIfNoEntry: false }));
    if (found?.isSymbolicLink() === true) {
      if (++links > MOST_LINKS) refuse(Errno.LOOP);
      const target = systemCall(() => readlinkSync(place)).replaceAll(sep, "/");
      if (target.startsWith("/")) refuse(Errno.PERM);
      pending.push(...target.split("/").reverse());
    } else if (found === undefined) {
      // Closing slashes stay, since only a folder may be made under such a name.
      return pending.every((rest) => rest === "") ? place + sep.repeat(pending.length) : refuse(Errno.NOENT);
    } else {
      if (pending.length > 0 && !found.isDirectory()) refuse(Errno.NOTDIR);
      reached.push(name);
    }
  }
  return join(root, ...reached);
}

/** Paths are relative to `root`. No call follows a link that has appeared at the last name since it was resolved. */
export function confinedFileSystem(root: string, readOnly: boolean): FileSystem {
  const toRead = (path: string, follow = false): string => resolveWithin(root, path, follow);
  const toChange = (path: string, follow = false): string => (readOnly ? refuse(Errno.ROFS) : toRead(path, follow));
  /** The folder's own entry lies outside it. */
  function entry(path: string): string {
    const place = toChange(path);
    return place === root ? refuse(Errno.PERM) : place;
  }
  return {
    open(path, options) {
      const changes = options.write || options.append || options.create || options.truncate;
      const place = (changes ? toChange : toRead)(path, options.followLinks && !options.exclusive);
      return nodeFileSystem.open(place, { ...options, followLinks: false });
    },
    status: (path, follow) => nodeFileSystem.status(toRead(path, follow), false),
    setTimes: (path, follow, times) => nodeFileSystem.setTimes(toChange(path, follow), false, times),
    list: (path) => nodeFileSystem.list(toRead(path, true)),
    readLink: (path) => nodeFileSystem.readLink(toRead(path)),
    createFolder: (path) => nodeFileSystem.createFolder(toChange(path)),
    removeFolder: (path) => nodeFileSystem.removeFolder(entry(path)),
    removeFile: (path) => nodeFileSystem.removeFile(entry(path)),
    rename: (from, to) => nodeFileSystem.rename(entry(from), entry(to)),
    // Aria has no way to make links, and one that led outside could mislead other programs.
    link: () => refuse(Errno.PERM),
    symlink: () => refuse(Errno.PERM),
  };
}
