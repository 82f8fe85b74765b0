/** The characters that numbers are written with. */
export const PLUS: u32 = 0x2b;
export const MINUS: u32 = 0x2d;
export const POINT: u32 = 0x2e;
export const ZERO: u32 = 0x30;
export const UPPER_A: u32 = 0x41;
export const LOWER_A: u32 = 0x61;
export const LOWER_B: u32 = 0x62;
export const LOWER_E: u32 = 0x65;
export const LOWER_O: u32 = 0x6f;
export const LOWER_X: u32 = 0x78;

/** @inline */
export function byteAt(address: usize): u32 {
  return load<u8>(address);
}

/**
 * The byte in lower case if it is a letter. Any other byte gives no letter.
 * @inline
 */
export function letterAt(address: usize): u32 {
  return byteAt(address) | 0x20;
}

/**
 * The value of a decimal digit. Any other byte gives more than 9.
 * @inline
 */
export function digitAt(address: usize): u32 {
  return byteAt(address) - ZERO;
}

/** @inline */
export function isSignAt(address: usize): bool {
  return byteAt(address) == PLUS || byteAt(address) == MINUS;
}
