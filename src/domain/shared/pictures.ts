import type { Metadata } from './event-log.ts';

/** With this, a message with all its links fits the smallest limit of the chat tools. */
const MAX_URL_LENGTH = 800;

/** Where the demo serves the pictures that it draws, relative to the console. */
export const DEMO_PICTURES = /^demo\/pictures\/[\w-]+\.svg$/;

/** What a chat tool could take for markup, a mention or the end of a link. */
const UNSAFE = /[^\w\-.~:/?=&%+,;]/g;

/**
 * The picture and the clip that an event's metadata names, if they may be shown. Whoever posts events
 * must not get people's phones to call any address, so each has to be on one of `origins`.
 */
export function mediaOf(metadata: Metadata, origins: readonly string[]) {
  function allowed(given: unknown): string | undefined {
    const url = typeof given === 'string' && /^https?:/i.test(given) ? URL.parse(given) : null;
    if (!url || url.username || url.password || !origins.includes(url.origin)) return undefined;
    const rest = (url.pathname + url.search).replace(UNSAFE, percentEncoded);
    return url.origin.length + rest.length > MAX_URL_LENGTH ? undefined : url.origin + rest;
  }
  return { image_url: allowed(metadata.image_url), clip_url: allowed(metadata.clip_url) };
}

/** A parsed URL holds only printable ASCII. */
function percentEncoded(character: string): string {
  return `%${character.charCodeAt(0).toString(16).toUpperCase()}`;
}
