export interface Request {
  readonly client: string;
  readonly time: number;
  readonly method?: string;
  readonly path?: string;
  readonly status?: number;
  readonly bytes?: number;
}

const AGENT = 'Mozilla/5.0 (X11; Linux x86_64; rv:128.0) Gecko/20100101 Firefox/128.0';

/** A line in the combined format, with its line end. */
export function logLine(request: Request): string {
  const { client, time, method = 'GET', path = '/', status = 200, bytes = 512 } = request;
  const [, day, month, year, clock] = new Date(time).toUTCString().split(' ');
  const stamp = `${day}/${month}/${year}:${clock} +0000`;
  return `${client} - - [${stamp}] "${method} ${path} HTTP/1.1" ${status} ${bytes} "-" "${AGENT}"\n`;
}
