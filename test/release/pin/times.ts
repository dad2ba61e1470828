export const HOUR = 3_600_000;
export const START = Date.parse('2025-03-01T00:00:00Z');
export const at = (hours) => new Date(START + Math.round(hours * HOUR)).toISOString();

/** Ten days of data end here, so a drift report's two default periods both hold some. */
export const NOW = at(240 + 12);
