/** One request. A reader fills the same object again for each line. */
export interface LogLine {
  format: string;
  /** Its number among the log's clients, or −1 if it names none. */
  client: number;
  /** The start of its minute; NaN if its time is none. */
  minute: number;
  status: number;
  bytes: number;
  isDelete: boolean;
  /** A hash of the path without its query string. */
  path: number;
  /** A hash of what else tells it from other lines, such as its second. */
  print: number;
}

export function blankLine(): LogLine {
  const minute = Number.NaN;
  return {
    format: 'common',
    client: -1,
    minute,
    status: 0,
    bytes: 0,
    isDelete: false,
    path: 0,
    print: 0,
  };
}
