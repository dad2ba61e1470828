import { addressOf, firstAddressIn } from '../addresses.ts';

/**
 * Finds the clients in a line of the common format. Before its time stand `address - user`, and
 * before those anything: a prefix of syslog's, Docker's, grep's or a logger's, or a virtual host.
 */

/** RFC 5424's header, whose host and empty fields look like `address - -`. */
const SYSLOG_HEADER = /^\s*(?:<\d+>)?1 \S+T\S+ \S+ \S+ \S+ \S+ (?:-|\[.*?\]) /;
/** A comma binds a list of forwarded addresses into one word, and so do quotes. */
const WORD = /"[^"]*"|(?:[^\s|,"]|, ?)+|\|/g;
/** Such as `access.log:12:`, `INFO:werkzeug:` or `client=`. */
const GLUED = /^.*=|^.*[^\da-f:.][^:]*:(?:\d+:(?=[\d.]+$))?|^\d+:(?=[\d.]+$)/i;

function addressIn(word = ''): string | undefined {
  const bare = word.replace(/^[("']+|[)"']+$/g, '');
  if (bare.length > 1024 || !/[.:]/.test(bare)) return undefined;
  return firstAddressIn(bare) ?? firstAddressIn(bare.replace(GLUED, ''));
}

/** `who` is all that stands before the time. An empty name means that the line has no client. */
export function clientIn(who: string, isForwarded: boolean): string {
  const plain = /^([\d.]+) - \S+$/.exec(who);
  if (plain) return plain[1] as string;
  const words = who.replace(SYSLOG_HEADER, '').match(WORD) ?? [];

  // The first, since the user after it may call itself anything, `1.2.3.4 - -` too.
  const place = words.findIndex((word, i) => words[i + 1] === '-' && addressIn(word));
  if (place < 0) return looseClientIn(words);
  const before = words[place - 1] ?? '';
  const isList = /^"|,/.test(before);
  const forwarded =
    ((isList || isForwarded) && addressIn(before)) ||
    (isForwarded && words[place + 3] === '-' && addressIn(words[place + 2]));
  return forwarded || (addressIn(words[place]) as string);
}

/** Where the client is a host name, or the fields after it are not the usual two. */
function looseClientIn(all: readonly string[]): string {
  const endOfPrefix = all.findLastIndex(
    (word, i) => i < all.length - 1 && /[:|]$/.test(word) && !addressOf(word),
  );
  const words = all.slice(endOfPrefix + 1);
  const named = words.findLast((word, i) => word !== '-' && words[i + 1] === '-');
  const addresses = (words.length > 2 ? words.slice(0, -2) : words).map(addressIn);
  const name = addresses.findLast(Boolean) ?? named ?? words.at(-3) ?? words[0] ?? '';
  return name.replace(/^"(.*)"$|^([^:]+):\d+$/, '$1$2');
}

/**
 * The forwarded address in what follows the size. The referrer and the user agent come first, and
 * an address with a port further on is an upstream server's.
 */
export function forwardedIn(rest: string): string | undefined {
  const fields = rest.match(/(?:\w+=)?"(?:[^"\\]|\\.)*"|(?:[^\s,]|, ?)+/g) ?? [];
  const hasAgent = fields.length > 1 && fields.slice(0, 2).every((one) => one.startsWith('"'));
  const field = fields
    .slice(hasAgent ? 2 : 0)
    .find((one, i) => firstAddressIn(one) && (i === 0 || !/\.\d+:\d|\]:\d/.test(one)));
  return field && firstAddressIn(field);
}
