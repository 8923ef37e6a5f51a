// Requests to the venue's public HTTP API.

const READ_TIMEOUT_MS = 8000;

/** The venue, or a form before it, said no. The message is a code and then the reason. */
export class Refusal extends Error {
  constructor(code, reason) {
    super(`${code}: ${reason}`);
  }
}

export class NoAnswer extends Error {}

/** A template tag that escapes each value as one segment of a path. */
export function path(parts, ...values) {
  // A browser resolves these two as folders, however they are escaped.
  const dots = values.find((value) => value === "." || value === "..");
  if (dots) throw new Refusal("INVALID_REQUEST", `a browser cannot put the id "${dots}" in a URL`);
  return String.raw(parts, ...values.map(encodeURIComponent));
}

export function withQuery(route, query) {
  const given = Object.entries(query).filter(([, value]) => value !== "" && value !== undefined);
  return given.length ? `${route}?${new URLSearchParams(given)}` : route;
}

export function get(route, query = {}) {
  return request(withQuery(route, query), { signal: AbortSignal.timeout(READ_TIMEOUT_MS) });
}

/** No timeout: a long advance of the clock answers when it is done. */
export function send(method, route, body = {}) {
  const headers = { "Content-Type": "application/json" };
  return request(route, { method, headers, body: JSON.stringify(body) });
}

async function request(url, options) {
  let response, answer;
  try {
    response = await fetch(url, options);
    answer = await response.json();
  } catch (cause) {
    throw new NoAnswer("The venue did not answer.", { cause });
  }
  if (!response.ok) throw new Refusal(answer.code, answer.message);
  return answer;
}

/** Lets a bug through to the browser's console instead of passing it off as the venue's doing. */
export function rethrowBug(error) {
  if (!(error instanceof Refusal || error instanceof NoAnswer)) throw error;
}
