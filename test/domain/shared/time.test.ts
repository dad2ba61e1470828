import { expect, test } from 'vitest';
import { parseRange, parseTime } from '../../../src/domain/shared/time.ts';

// The first four are the examples of RFC 3339, section 5.8.
test.each([
  ['1985-04-12T23:20:50.52Z', Date.UTC(1985, 3, 12, 23, 20, 50, 520)],
  ['1996-12-19T16:39:57-08:00', Date.UTC(1996, 11, 20, 0, 39, 57)],
  ['1990-12-31T23:59:60Z', Date.UTC(1990, 11, 31, 23, 59, 59, 999)],
  ['1937-01-01T12:00:27.87+00:20', Date.UTC(1937, 0, 1, 11, 40, 27, 870)],
  ['2024-02-29 10:00:00.123999z', Date.UTC(2024, 1, 29, 10, 0, 0, 123)],
])('%s is read', (text, time) => {
  expect(parseTime(text)).toBe(time);
});

test.each([
  '2026-02-30T00:00:00Z',
  '2026-01-01T24:00:00Z',
  '2026-01-01T00:00:00',
  '2026-01-01T00:00:00+25:00',
  '9999-12-31T23:00:00-05:00',
  '2026-01-01',
  '1 January 2026',
])('%s is not a time', (text) => {
  expect(parseTime(text)).toBeNaN();
});

test('a date at the end of a range stands for its whole day', () => {
  expect(parseRange('2026-03-01', '2026-03-01')).toEqual({
    from: Date.UTC(2026, 2, 1),
    to: Date.UTC(2026, 2, 2) - 1,
  });
});
