/** The verbs, on top of a function that sends one request. */
export function clientOf(send) {
  const withBody = (method) => (url, body?, headers?) => send(method, url, body, headers);
  const withoutBody = (method) => (url, headers?) => send(method, url, undefined, headers);
  const get = withoutBody('GET');
  return {
    send,
    get,
    delete: withoutBody('DELETE'),
    post: withBody('POST'),
    put: withBody('PUT'),
    patch: withBody('PATCH'),

    /** Every item of a list, following its cursors. */
    async list(url) {
      const items = [];
      for (let cursor = ''; cursor !== null; ) {
        const { body } = await get(`${url}${url.includes('?') ? '&' : '?'}cursor=${cursor}`);
        items.push(...body.items);
        cursor = body.next_cursor;
      }
      return items;
    },
  };
}

/** Text and bytes go as they are, and anything else as JSON. */
export function encode(body, headers = {}) {
  if (body === undefined) return { headers };
  const isRaw = typeof body === 'string' || body instanceof Uint8Array;
  return {
    body: isRaw ? body : JSON.stringify(body),
    headers: { 'content-type': 'application/json', ...headers },
  };
}

export function decode(text, type) {
  return text && /json/.test(type) ? JSON.parse(text) : text;
}

export function cuts({ low_threshold, medium_threshold, high_threshold }) {
  return [low_threshold, medium_threshold, high_threshold];
}

export function thresholds(low_threshold, medium_threshold, high_threshold) {
  return { low_threshold, medium_threshold, high_threshold };
}

export const falsePositive = (risk_score, more = {}) => ({
  feedback_type: 'false_positive',
  risk_score,
  ...more,
});
export const miss = (risk_score, more = {}) => ({
  feedback_type: 'missed_detection',
  risk_score,
  ...more,
});
