/** Counted after unpacking. */
export const MAX_UPLOAD_BYTES = 200 * 2 ** 20;
