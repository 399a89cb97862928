/** @file Energy, β and the acceptance rate against step. The server chooses the steps. */

import { BLUE, GREEN, INK } from "queens/palette.js";
import { axis, plot } from "queens/plot.js";

/** A redraw costs more than a frame of the queens, so there are fewer of them. */
const REDRAW_MS = 250;
/** A rate over fewer steps than this is mostly noise. */
const RATE_WINDOW = 200;

/**
 * The share of moves accepted over the latest steps before each sample.
 * @param {Sample[]} samples
 */
function acceptRates(samples) {
  let from = 0;
  return samples.map(({ step, accepted }, at) => {
    while (from + 1 < at && step - samples[from + 1].step >= RATE_WINDOW) from++;
    return at > 0 ? (accepted - samples[from].accepted) / (step - samples[from].step) : null;
  });
}

export class Curve {
  #holder;
  /** @type {Sample[]} */
  #samples = [];
  /** @type {Sample[]} Those, and then the chain as it stands. */
  #shown = [];
  #isLog = false;
  #drawnAt = -Infinity;
  /** plotly.js keeps a zoom for as long as this stays the same. */
  #revision = 1;

  /** @param {HTMLElement} holder */
  constructor(holder) {
    this.#holder = holder;
    this.draw();
    new ResizeObserver(() => Plotly.Plots.resize(holder)).observe(holder);
  }

  clear() {
    [this.#samples, this.#shown] = [[], []];
    this.#revision++;
    this.draw();
  }

  /** @param {Frame} frame */
  add(frame) {
    this.#samples.push(...frame.samples);
    const isSampled = this.#samples.at(-1)?.step === frame.step;
    this.#shown = isSampled ? this.#samples : [...this.#samples, frame];
    if (performance.now() - this.#drawnAt > REDRAW_MS) this.draw();
  }

  get acceptRate() {
    return acceptRates(this.#shown).at(-1);
  }

  /** @param {boolean} isLog */
  set logarithmic(isLog) {
    this.#isLog = isLog;
    this.#revision++;
    this.draw();
  }

  draw() {
    const x = this.#shown.map(({ step }) => step);
    const type = this.#isLog ? "log" : "linear";
    /** @type {(name: string, y: (number | null)[], yaxis: string, color: string) => import("queens/plot.js").Trace} */
    const line = (name, y, yaxis, color) => ({
      name,
      x,
      y,
      yaxis,
      mode: "lines",
      line: { color, width: 1.5 },
    });
    const traces = [
      line(
        "energy",
        this.#shown.map(({ energy }) => energy),
        "y",
        BLUE,
      ),
      line(
        "β",
        this.#shown.map(({ beta }) => beta),
        "y2",
        INK,
      ),
      line("accepted", acceptRates(this.#shown), "y3", GREEN),
    ];
    plot(this.#holder, traces, {
      uirevision: this.#revision,
      margin: { l: 60, r: 12, t: 8, b: 40 },
      xaxis: axis("step", { type, anchor: "y3", rangemode: "nonnegative" }),
      yaxis: axis("energy", { domain: [0.48, 1], rangemode: x.length ? "tozero" : "nonnegative" }),
      yaxis2: axis("β", { domain: [0.24, 0.43], rangemode: "nonnegative" }),
      yaxis3: axis("accepted", { domain: [0, 0.19], rangemode: "nonnegative", tickformat: "~%" }),
    });
    this.#drawnAt = performance.now();
  }
}
