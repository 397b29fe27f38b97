// Leads a patient from the sensor's test to the walk's summary.
import { asTable, axesMoved, faultAtRest, listen, mayListen } from "./motion.js";

/** @typedef {{walk_s: number, self_check: boolean, bytes_max: number}} Terms */
/** @typedef {{stored: boolean, steps: number, cadence_spm: number, walking_s: number}} Summary */
/** @typedef {{table: string, started: number}} Walk */

const COUNTDOWN_S = 8;
const TILTING_S = 10;
const RETRY_S = 15;

const token = location.hash.slice(1);
const storageKey = `walk-${token}`;
/** @type {Terms} */
let terms;
/** @type {AudioContext | undefined} */
let audio;
let retryTimer = 0;

/** @param {string} id */
function element(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * @param {string} id Of the section.
 * @param {Record<string, string>} texts By the ids of their elements.
 */
function show(id, texts = {}) {
  clearTimeout(retryTimer);
  for (const [name, text] of Object.entries(texts)) {
    element(name).textContent = text;
  }
  for (const section of document.querySelectorAll("section")) {
    section.hidden = section.id !== id;
  }
  /** @type {HTMLElement} */ (element(id).querySelector("h1")).focus();
}

/**
 * @param {string} fault
 * @param {string} advice
 * @param {(() => void) | null} retry
 */
function trouble(fault, advice, retry) {
  show("trouble", { fault, advice: advice[0].toUpperCase() + advice.slice(1) + (advice.endsWith(".") ? "" : ".") });
  element("retry").hidden = !retry;
  element("retry").onclick = retry;
}

/** @param {number} seconds */
function wait(seconds) {
  return new Promise((resolve) => setTimeout(resolve, 1000 * seconds));
}

/**
 * @param {number} hz
 * @param {number} seconds
 * @param {number} delay
 */
function tone(hz, seconds, delay = 0) {
  if (audio) {
    const oscillator = new OscillatorNode(audio, { frequency: hz });
    oscillator.connect(audio.destination);
    oscillator.start(audio.currentTime + delay);
    oscillator.stop(audio.currentTime + delay + seconds);
  }
}

/**
 * @param {string} path
 * @param {string | Blob} [body]
 * @returns {Promise<{status: number, json: any}>} The status is 0 if no answer came.
 */
async function ask(path, body) {
  try {
    const method = body === undefined ? "GET" : "POST";
    const response = await fetch(path, { method, body, headers: { Authorization: `Bearer ${token}` } });
    return { status: response.status, json: await response.json() };
  } catch (error) {
    return { status: 0, json: { error: "the clinic cannot be reached" } };
  }
}

/**
 * A private window may have no storage; the walk then lasts as long as the page.
 * @param {(storage: Storage) => string | null | void} use
 */
function withStorage(use) {
  try {
    return use(localStorage) || null;
  } catch (error) {
    return null;
  }
}

/** @param {Summary} summary */
function showResult(summary) {
  const found = summary.steps > 0;
  show("result", {
    outcome: found ? "Thank you" : "No walking was found",
    summary: found
      ? `You took ${summary.steps} steps in ${summary.walking_s.toFixed(0)} seconds, ` +
        `at ${summary.cadence_spm.toFixed(0)} steps a minute.`
      : "Please try again, with the phone held firmly at your waist.",
    receipt: summary.stored ? "Your clinic has received this recording." : "Nothing has been stored.",
  });
}

/**
 * @param {string} query
 * @param {string | Blob} body
 */
async function send(query, body) {
  show("sending");
  const { status, json } = await ask(`api/walk?${query}`, body);
  if (status === 200 || status === 413 || status === 422) {
    withStorage((storage) => storage.removeItem(storageKey));
  }
  if (status === 200) {
    showResult(json);
  } else if (status === 403) {
    trouble("This link does not work", json.error, null);
  } else if (status === 413 || status === 422) {
    trouble("This recording cannot be used", json.error, welcome);
  } else {
    const retry = () => send(query, body);
    trouble("Not sent yet", `${json.error}. The recording is still on this phone, and will be sent again.`, retry);
    retryTimer = window.setTimeout(retry, 1000 * RETRY_S);
  }
}

/** @param {Walk} walk */
function sendWalk(walk) {
  return send(`started=${walk.started}`, walk.table);
}

/**
 * @param {string} phase
 * @param {number} seconds
 * @param {boolean} ticking
 */
async function count(phase, seconds, ticking) {
  const end = performance.now() + 1000 * seconds;
  show("walking", { phase });
  for (let left = seconds; left > 0; left--) {
    element("clock").textContent = String(left);
    if (ticking) {
      tone(660, 0.1);
    }
    await wait((end - performance.now()) / 1000 - (left - 1));
  }
}

/** A locked phone gives no motion. */
async function keepAwake() {
  const lock = /** @type {{wakeLock?: {request: (type: string) => Promise<{release: () => void}>}}} */ (navigator).wakeLock;
  return lock ? lock.request("screen").catch(() => null) : null;
}

async function record() {
  audio = audio || new AudioContext();
  audio.resume();
  const awake = keepAwake();
  await count("Put the phone at your waist", COUNTDOWN_S, true);
  tone(990, 0.8);
  const started = Math.floor(Date.now() / 1000);
  const samples = await listen(() => count("Walk", terms.walk_s, false));
  [0, 0.3, 0.6].forEach((delay) => tone(990, 0.15, delay));
  awake.then((lock) => lock && lock.release());
  if (samples.length < 10 * terms.walk_s) {
    trouble("The recording was interrupted", "Keep this page open and the screen on while you walk.", () => show("wear"));
    return;
  }
  const walk = { table: asTable(samples), started };
  if (!terms.self_check) {
    withStorage((storage) => storage.setItem(storageKey, JSON.stringify(walk)));
  }
  await sendWalk(walk);
}

/** @returns {Promise<string>} What is wrong, or nothing. */
async function sensorFault() {
  if (!await mayListen().catch(() => false)) {
    return "This page may not use the motion sensor. Close the browser, open the link again, and allow it.";
  }
  show("testing", { "test-step": "Leave the phone still…" });
  await wait(1);
  const fault = faultAtRest(await listen(() => wait(2)));
  if (fault) {
    return fault;
  }
  show("testing", { "test-step": "Now pick it up, and tilt it every way." });
  const tilted = await listen(async (samples) => {
    for (let i = 0; i < 5 * TILTING_S && axesMoved(samples) < 3; i++) {
      await wait(0.2);
    }
  });
  return axesMoved(tilted) < 3 ? "One direction of the sensor seems stuck. Tilt it further, or use another phone." : "";
}

async function test() {
  const fault = await sensorFault();
  if (fault) {
    trouble("The test failed", fault, welcome);
  } else {
    show("wear", { seconds: String(terms.walk_s) });
  }
}

function sendFile() {
  const input = /** @type {HTMLInputElement} */ (element("file"));
  const file = input.files && input.files[0];
  if (file && file.size > terms.bytes_max) {
    trouble("This file is too large", "Send a recording of a few minutes.", welcome);
  } else if (file) {
    send(`name=${encodeURIComponent(file.name)}`, file);
  }
  input.value = "";
}

function welcome() {
  show("welcome", {
    purpose: terms.self_check
      ? "This is a self-check. You see your steps and pace, and nothing is stored."
      : "Your phone measures a short walk, and sends it to your clinic. Only its motion is sent, never where you are.",
  });
}

async function begin() {
  const { status, json } = await ask("api/link");
  const kept = withStorage((storage) => storage.getItem(storageKey));
  if (status !== 200) {
    trouble(status === 403 ? "This link does not work" : "No connection", json.error, status === 403 ? null : begin);
    return;
  }
  terms = json;
  if (kept) {
    await sendWalk(JSON.parse(kept));
  } else {
    welcome();
  }
}

element("test").onclick = test;
element("start").onclick = record;
element("again").onclick = welcome;
element("file").onchange = sendFile;
window.addEventListener("hashchange", () => location.reload());
begin();
