/** @file Energy, β and the acceptance rate against step, in bounded memory. */

import { BLUE, GREEN, INK } from "queens/palette.js";
import { axis, plot } from "queens/plot.js";

const MAX_POINTS = 1000;
/** A redraw costs more than a frame of the queens, so there are fewer of them. */
const REDRAW_MS = 250;
/** A rate over fewer steps than this is mostly noise. */
const RATE_WINDOW = 200;

/** @typedef {Pick<Frame, "step" | "energy" | "beta" | "accepted">} Sample */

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
  #drawnAt = -Infinity;

  /** @param {HTMLElement} holder */
  constructor(holder) {
    this.#holder = holder;
    this.draw();
    new ResizeObserver(() => Plotly.Plots.resize(holder)).observe(holder);
  }

  clear() {
    this.#samples = [];
    this.draw();
  }

  /** @param {Frame} frame */
  add({ step, energy, beta, accepted }) {
    if (this.#samples.length >= MAX_POINTS) this.#thin(step / (MAX_POINTS / 2));
    this.#samples.push({ step, energy, beta, accepted });
    if (performance.now() - this.#drawnAt > REDRAW_MS) this.draw();
  }

  get acceptRate() {
    return acceptRates(this.#samples).at(-1);
  }

  /** @param {number} gap the least between the samples that stay */
  #thin(gap) {
    let next = 0;
    this.#samples = this.#samples.filter(({ step }) => {
      const stays = step >= next;
      if (stays) next = step + gap;
      return stays;
    });
  }

  draw() {
    const x = this.#samples.map(({ step }) => step);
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
        this.#samples.map(({ energy }) => energy),
        "y",
        BLUE,
      ),
      line(
        "β",
        this.#samples.map(({ beta }) => beta),
        "y2",
        INK,
      ),
      line("accepted", acceptRates(this.#samples), "y3", GREEN),
    ];
    plot(this.#holder, traces, {
      margin: { l: 60, r: 12, t: 8, b: 40 },
      xaxis: axis("step", { anchor: "y3", rangemode: "nonnegative" }),
      yaxis: axis("energy", { domain: [0.48, 1], rangemode: x.length ? "tozero" : "nonnegative" }),
      yaxis2: axis("β", { domain: [0.24, 0.43], rangemode: "nonnegative" }),
      yaxis3: axis("accepted", { domain: [0, 0.19], rangemode: "nonnegative", tickformat: "~%" }),
    });
    this.#drawnAt = performance.now();
  }
}
