/** Arithmetic on absolute paths that use `/`. The first part of such a path is empty, or a drive such as `C:`. */

function partsOf(path: string): string[] {
  const [root, ...rest] = path.split("/");
  const parts = [root];
  for (const part of rest) {
    if (part === ".." && parts.length > 1) parts.pop();
    else if (part !== ".." && part !== "." && part !== "") parts.push(part);
  }
  return parts;
}

export function joinPath(folder: string, relative: string): string {
  return partsOf(`${folder}/${relative}`).join("/");
}

/** The folders that hold a file, the nearest first. */
export function foldersAbove(path: string): string[] {
  const parts = partsOf(path);
  return parts.slice(1).map((_, index) => parts.slice(0, -1 - index).join("/"));
}

/** The way from a folder to a file, or undefined if it leads through the root and so spells out the absolute path. */
export function relativePath(folder: string, path: string): string | undefined {
  const from = partsOf(folder);
  const to = partsOf(path);
  let shared = 0;
  while (shared < from.length && from[shared] === to[shared]) shared++;
  if (shared < Math.min(2, from.length)) return undefined;
  return "../".repeat(from.length - shared) + to.slice(shared).join("/");
}
