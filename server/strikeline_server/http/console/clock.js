// Market time, in milliseconds. A real clock runs on between readings; a manual one stands.

import { state } from "./state.js";

let reading = 0;
let readAt = 0;

export const isManual = () => state.venue?.clock === "manual";

export function now() {
  return isManual() || !state.live ? reading : reading + performance.now() - readAt;
}

export function setTime(time) {
  reading = Date.parse(time);
  readAt = performance.now();
}

/** A time that has been seen to pass. Answers can arrive out of order, so it never goes back. */
export function noteTime(time) {
  if (Date.parse(time) > now()) setTime(time);
}

/** Takes a fresh reading, which also corrects a real clock that has drifted ahead. */
export function readTime(time) {
  if (isManual()) noteTime(time);
  else setTime(time);
}
