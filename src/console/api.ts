import { DEFAULT_USER } from '../domain/shared/names.ts';
import type { Calibration, Page } from './types.ts';

/** How the console talks to the service. */

export class ApiError extends Error {
  readonly status: number;

  constructor(status: number, message: string) {
    super(message);
    this.status = status;
  }
}

const STALE =
  'Not done: this has been changed meanwhile. Look at it again, and repeat if you still want to.';

/** Fired on `window` when the service wants a key, or another one. */
export const KEY_NEEDED = 'key-needed';

/** Kept for this tab only. */
export const key = {
  get: (): string | null => sessionStorage.getItem('api-key'),
  set: (secret: string): void => sessionStorage.setItem('api-key', secret),
  forget: (): void => sessionStorage.removeItem('api-key'),
};

export type Query = Readonly<Record<string, string | number | boolean | undefined>>;

/** A path under `api/`, with those parameters that have a value. */
export function url(path: string, query: Query = {}): string {
  const given = Object.entries(query).filter(([, value]) => value !== undefined && value !== '');
  const search = new URLSearchParams(given.map(([name, value]) => [name, String(value)]));
  return `api/${path}${given.length > 0 ? `?${search}` : ''}`;
}

export interface Tagged<T> {
  readonly value: T;
  readonly etag: string | undefined;
}

interface Options {
  readonly etag?: string;
  /** Refuses to replace anything. */
  readonly isNew?: boolean;
  readonly isDownload?: boolean;
  readonly onProgress?: (share: number) => void;
}

/** By XMLHttpRequest, since fetch cannot tell how far an upload is. */
export function exchange<T>(
  method: string,
  target: string,
  body?: object,
  { etag, isNew, isDownload, onProgress }: Options = {},
): Promise<Tagged<T>> {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open(method, target);
    request.responseType = isDownload ? 'blob' : 'json';
    const isFile = body instanceof Blob;
    const headers = {
      'x-api-key': key.get(),
      'if-match': etag,
      'if-none-match': isNew && '*',
      'content-type': body && (isFile ? 'application/octet-stream' : 'application/json'),
    };
    for (const [name, value] of Object.entries(headers)) {
      if (value) request.setRequestHeader(name, value);
    }
    if (onProgress) request.upload.onprogress = ({ loaded, total }) => onProgress(loaded / total);
    request.onerror = () => reject(new ApiError(0, 'The service cannot be reached'));
    request.onload = async () => {
      const { status, response } = request;
      const problem =
        isDownload && status >= 400
          ? await new Response(response).json().catch(() => null)
          : response;
      if (status === 401) dispatchEvent(new Event(KEY_NEEDED));
      const message = status === 412 ? STALE : (problem?.detail ?? `Error ${status}`);
      if (status >= 400) reject(new ApiError(status, message));
      else resolve({ value: response, etag: request.getResponseHeader('etag') ?? undefined });
    };
    request.send(isFile ? body : body && JSON.stringify(body));
  });
}

export async function send<T>(method: string, target: string, body?: object): Promise<T> {
  return (await exchange<T>(method, target, body)).value;
}

export const get = <T>(target: string): Promise<T> => send<T>('GET', target);

/** The most items that the service gives in one page. */
export const MAX_PAGE = 1000;

/** The first page of a list: by default the largest that there is. */
export async function list<T>(path: string, query: Query = {}): Promise<T[]> {
  return (await get<Page<T>>(url(path, { limit: MAX_PAGE, ...query }))).items;
}

/** Every page of it. */
export async function listAll<Listed extends Page<unknown>>(
  path: string,
  query: Query = {},
): Promise<Listed> {
  const pageAt = (cursor?: string) => get<Listed>(url(path, { ...query, limit: MAX_PAGE, cursor }));
  const first = await pageAt();
  for (let page = first; page.next_cursor !== null; first.items.push(...page.items))
    page = await pageAt(page.next_cursor);
  return first;
}

export function calibrationUrl(user: string): string {
  return url('calibrations/-', { exact: user });
}

/** Fails for a calibration that does not exist, which other calls would create. So it goes first. */
export function readCalibration(user: string): Promise<Tagged<Calibration>> {
  return exchange('GET', user === DEFAULT_USER ? url('calibration') : calibrationUrl(user));
}

/** The default one comes first, also before its first use. */
export async function listUsers(): Promise<string[]> {
  const { items } = await listAll<Page<Calibration>>('calibrations');
  return [...new Set([DEFAULT_USER, ...items.map(({ user_id }) => user_id).sort()])];
}
