export const MAX_LOG_BYTES = 500 * 2 ** 20;
export const MAX_LOG_LINES = 5_000_000;
export const MAX_LOG_MINUTES = 2_000_000;
export const MAX_LOG_CLIENTS = 1_000_000;
export const MAX_LOG_LINE_LENGTH = 65_536;
