/** @file One run on the server. The next frame is asked for only when the last one has come. */

import { GONE, refusalOf, route } from "queens/live/server.js";

/** After a pause, as in a hidden tab, at most this much time is made up. */
const LONGEST_GAP_MS = 500;
/** More than any machine takes in one frame. */
const FLAT_OUT = 1e9;
const NO_SOCKET = "The server answers, but no WebSocket reaches it. A proxy must pass those on.";

/**
 * @typedef {object} Watcher
 * @property {() => number} speed in steps a second
 * @property {(frame: Frame) => void} onFrame
 * @property {(message: string) => void} onError
 */

export class Run {
  #socket = new WebSocket(route("run", "ws"));
  #watcher;
  #isOver = false;
  #lastTick = performance.now();
  /** Steps that are due. At low speeds, they take many ticks to reach one. */
  #owed = 0;

  /**
   * @param {object} form
   * @param {Watcher} watcher
   */
  constructor(form, watcher) {
    this.#watcher = watcher;
    // A socket does not say why it failed to open.
    this.#socket.onclose = async () => this.#fail((await refusalOf(form)) ?? NO_SOCKET);
    this.#socket.onopen = () => {
      this.#socket.onclose = () => this.#fail(GONE);
      if (this.#isOver) this.stop();
      else this.#send(form);
    };
    this.#socket.onmessage = ({ data }) => this.#receive(JSON.parse(data));
  }

  /** The watcher hears nothing after this. */
  stop() {
    this.#isOver = true;
    // Closing a socket that is still connecting counts as an error, so `onopen` does it.
    if (this.#socket.readyState === WebSocket.OPEN) this.#socket.close();
  }

  /** @param {unknown} message */
  #send(message) {
    this.#socket.send(JSON.stringify(message));
  }

  /** @param {string} message */
  #fail(message) {
    if (!this.#isOver) this.#watcher.onError(message);
    this.stop();
  }

  /** @param {Frame | {error: string}} reply */
  #receive(reply) {
    if (this.#isOver) return;
    if ("error" in reply) return this.#fail(reply.error);
    if (reply.ending) this.stop();
    requestAnimationFrame(() => this.#tick());
    this.#watcher.onFrame(reply);
  }

  #tick() {
    if (this.#isOver) return;
    const now = performance.now();
    const seconds = Math.min(Math.max(now - this.#lastTick, 1), LONGEST_GAP_MS) / 1000;
    this.#lastTick = now;
    this.#owed += Math.min(this.#watcher.speed() * seconds, FLAT_OUT);
    const steps = Math.floor(this.#owed);
    this.#owed -= steps;
    if (steps > 0) this.#send(steps);
    else requestAnimationFrame(() => this.#tick());
  }
}
