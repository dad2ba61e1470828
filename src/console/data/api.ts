/** How the console talks to the service. Views go through `load.ts` to read, and `action.ts` to write. */

export class ApiError extends Error {
  /** 0 where no answer came. */
  readonly status: number;

  constructor(status: number, message: string) {
    super(message);
    this.status = status;
  }
}

/** Whether the service could not answer just now, so that asking again may help. */
export function isOutage(error: unknown): boolean {
  return error instanceof ApiError && [0, 429, 502, 503, 504].includes(error.status);
}

export function hasStatus(error: unknown, status: number): boolean {
  return error instanceof ApiError && error.status === status;
}

const STALE =
  'Not done: this has been changed meanwhile. Look at it again, and repeat if you still want to.';

/** How long to wait for an answer: as a rule, and for an upload or a long computation. */
const PATIENCE = { seconds: 20, longSeconds: 600 };

/** Fired on `window` when the service wants a key, or another one. */
export const KEY_NEEDED = 'key-needed';

/** Kept for this tab only. */
export const key = {
  get: (): string | null => sessionStorage.getItem('api-key'),
  set: (secret: string): void => sessionStorage.setItem('api-key', secret),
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

export interface Options {
  readonly etag?: string;
  /** Refuses to replace anything. */
  readonly isNew?: boolean;
  readonly isDownload?: boolean;
  /** Whether it may take minutes. Uploads and downloads always may. */
  readonly isLong?: boolean;
  readonly signal?: AbortSignal;
  readonly onProgress?: (share: number) => void;
}

/** By XMLHttpRequest, since fetch cannot tell how far an upload is. */
export function exchange<T>(
  method: string,
  target: string,
  body?: object,
  { etag, isNew, isDownload, isLong, signal, onProgress }: Options = {},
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

    const seconds = isLong || isFile || isDownload ? PATIENCE.longSeconds : PATIENCE.seconds;
    const timer = setTimeout(() => request.abort(), 1000 * seconds);
    signal?.addEventListener('abort', () => request.abort());
    request.onloadend = () => clearTimeout(timer);
    request.onabort = () =>
      reject(new ApiError(0, `The service has not answered in ${seconds} seconds.`));
    request.onerror = () => reject(new ApiError(0, 'The service cannot be reached.'));
    request.onload = async () => {
      const { status, response } = request;
      const problem =
        isDownload && status >= 400
          ? await new Response(response).json().catch(() => null)
          : response;
      if (status === 401) dispatchEvent(new Event(KEY_NEEDED));
      const message = status === 412 ? STALE : (problem?.detail ?? `Error ${status}`);
      if (status >= 400) reject(new ApiError(status, message));
      else if (response === null && status !== 204)
        reject(new ApiError(0, 'The answer is not from the service. Is a proxy in the way?'));
      else resolve({ value: response, etag: request.getResponseHeader('etag') ?? undefined });
    };
    request.send(isFile ? body : body && JSON.stringify(body));
  });
}

export async function get<T>(target: string, options?: Options): Promise<T> {
  return (await exchange<T>('GET', target, undefined, options)).value;
}

/** The most items that the service gives in one page. */
export const MAX_PAGE = 1000;
