// The phone's accelerometer: asking for it, listening to it, and judging it.

/** @typedef {{t: number, a: number[]}} Sample Seconds, and m/s² with gravity. */

const GRAVITY = 9.81;
const RATE_MIN_HZ = 20;
const NOISE_MAX = 0.35;

/** @returns {Promise<boolean>} iOS asks its user, and only during a press. */
export async function mayListen() {
  const motion = /** @type {{requestPermission?: () => Promise<string>} | undefined} */ (
    /** @type {unknown} */ (window.DeviceMotionEvent));
  return !motion || !motion.requestPermission || await motion.requestPermission() === "granted";
}

/**
 * @param {(samples: Sample[]) => Promise<unknown>} during Listening ends when this does.
 * @returns {Promise<Sample[]>}
 */
export async function listen(during) {
  /** @type {Sample[]} */
  const samples = [];
  /** @param {DeviceMotionEvent} event */
  const keep = (event) => {
    const a = event.accelerationIncludingGravity;
    if (a && a.x !== null && a.y !== null && a.z !== null) {
      samples.push({ t: event.timeStamp / 1000, a: [a.x, a.y, a.z] });
    }
  };
  window.addEventListener("devicemotion", keep);
  await during(samples);
  window.removeEventListener("devicemotion", keep);
  return samples;
}

/** @param {number[]} values */
function mean(values) {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/**
 * @param {Sample[]} samples Of a phone that lies still.
 * @returns {string} What is wrong, or nothing.
 */
export function faultAtRest(samples) {
  if (samples.length < 2) {
    return "This browser gives no motion data. Allow motion sensors in its settings, or use another phone.";
  }
  const rate = (samples.length - 1) / (samples[samples.length - 1].t - samples[0].t);
  const centre = [0, 1, 2].map((axis) => mean(samples.map(({ a }) => a[axis])));
  const noise = Math.sqrt(mean(samples.map(({ a }) => Math.hypot(...a.map((v, axis) => v - centre[axis])) ** 2)));
  if (rate < RATE_MIN_HZ) {
    return `The sensor is too slow: ${rate.toFixed(0)} readings a second. Switch power saving off.`;
  }
  if (noise > NOISE_MAX) {
    return "The readings shake too much. Lay the phone on a firm table, and do not touch it.";
  }
  if (Math.abs(Math.hypot(...centre) / GRAVITY - 1) > 0.1) {
    return "The sensor does not measure gravity correctly. Please use another phone.";
  }
  return "";
}

/**
 * At rest a sound axis may not change either, since browsers round its readings.
 * @param {Sample[]} samples Of a phone that is being tilted.
 * @returns {number} How many axes have moved.
 */
export function axesMoved(samples) {
  return [0, 1, 2].filter((axis) => samples.some(({ a }) => Math.abs(a[axis] - samples[0].a[axis]) > 1)).length;
}

/** @param {Sample[]} samples */
export function asTable(samples) {
  const rows = samples.map(({ t, a }) => [t - samples[0].t, ...a].map((value) => value.toFixed(4)).join());
  return ["t (s),ax (m/s2),ay (m/s2),az (m/s2)", ...rows].join("\n");
}
