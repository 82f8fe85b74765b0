/** The choice of a front end. */
import { ari } from "./ari/front-end.js";
import { aria } from "./aria/front-end.js";
import type { FrontEnd } from "./front-end.js";

export const FRONT_ENDS: readonly FrontEnd[] = [aria, ari];

/** A file's extension picks its language. One that no language claims, such as a script without any, is Aria. */
export function frontEndOf(path: string): FrontEnd {
  return FRONT_ENDS.find(({ name }) => path.endsWith(`.${name}`)) ?? aria;
}
