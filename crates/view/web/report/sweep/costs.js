/** @file The cost of a solution and the energy reached, against N and against a constant β. */

import { formatted } from "queens/dom.js";
import { INK, MUTED, translucent } from "queens/palette.js";
import { gridScale, scaleOf } from "queens/report/parts/axes.js";
import { counted, withError } from "queens/report/parts/numbers.js";
import { valuesOf } from "queens/report/parts/series.js";
import { Styles } from "queens/report/parts/styles.js";
import { table } from "queens/report/parts/table.js";
import { isRankedByEnergy, pointsOf } from "queens/report/sweep/measures.js";

/** @typedef {import("queens/report/sweep/measures.js").Entry} Entry */
/** @typedef {import("queens/report/parts/figure.js").Figure} Figure */
/** @typedef {import("queens/report/parts/series.js").Series} Series */

const COSTS = /** @type {const} */ (["steps", "seconds"]);
/** Costs are compared by their ratios, so they get a logarithmic axis sooner. */
const WIDE_COSTS = 3;
const TITLES = {
  steps: "Steps to a solution",
  seconds: "Seconds to a solution",
  energy: "Mean lowest energy",
};

/**
 * A missing point is the worst result of all, so it must not pass unseen.
 * @param {Entry[]} entries
 */
function unsolvedNote(entries) {
  const unsolved = entries.filter(({ solved, impossible }) => !solved && !impossible).length;
  return unsolved > 0 ? ` Not drawn: ${counted(unsolved, "setting")} that solved nothing.` : "";
}

/** @param {PowerLaw | undefined} law */
const exponentText = (law) => (law ? withError(law.exponent, law.error) : "");

/** @type {(entries: Entry[], measure: Measure, laws: PowerLaw[], styles: Styles) => Figure} */
function costBySize(entries, measure, laws, styles) {
  const series = [...Map.groupBy(entries, ({ variant }) => variant)].flatMap(([variant, own]) => {
    const law = laws.find((law) => law.variant === variant && law.measure === measure);
    const style = styles.of(variant);
    // A logarithmic axis has no place for chains that began solved.
    const points = pointsOf(own, measure, ({ n }) => n).filter(({ y }) => y > 0);
    if (!law) return /** @type {Series[]} */ ([{ style, points, form: "marks" }]);
    const named = { ...style, remark: `exponent ${law.warning ? "⚠ " : ""}${exponentText(law)}` };
    const fitted = points.map(({ x }) => ({ x, y: Math.exp(law.ln_factor) * x ** law.exponent }));
    return /** @type {Series[]} */ ([
      { style: named, points, form: "marks" },
      { style: named, points: fitted, form: "line", role: "fit", width: 1.3 },
    ]);
  });
  const doubted = styles
    .shown(laws)
    .filter((law) => law.measure === measure && !styles.of(law.variant).isMuted);
  return {
    title: `${TITLES[measure]} against N`,
    note: `Bars are ± one standard error, and lines are fitted powers of N.${unsolvedNote(entries)}`,
    x: ["N", gridScale(valuesOf(series, "x"), true)],
    y: [TITLES[measure].toLowerCase(), { type: "log" }],
    series,
    doubts: doubted.flatMap(({ warning }) => (warning ? [`Exponent: ${warning}`] : [])),
  };
}

/** @type {(entries: Entry[], topic: SweepTopic, styles: Styles) => Figure[]} */
function energyBySize(entries, topic, styles) {
  const searched = entries.filter(({ impossible }) => !impossible);
  if (!isRankedByEnergy(topic)) return [];
  const sizes = [...new Set(searched.map(({ n }) => n))];
  const isCube = topic.problem === "cube" && topic.is_ordinary && topic.pins + topic.blocked === 0;
  const coprime = sizes.filter((n) => isCube && [2, 3, 5, 7].every((prime) => n % prime));
  const marking = " Grey bands mark the N coprime to 210, where a solution is known to exist.";
  /** @type {(title: string, note: string, of: (own: Entry[]) => Series["points"]) => Figure} */
  const figure = (title, note, of) => {
    /** @type {Series[]} */
    const series = [...Map.groupBy(searched, ({ variant }) => variant)].map(([variant, own]) => ({
      style: styles.of(variant),
      points: of(own).sort((a, b) => a.x - b.x),
      form: "both",
    }));
    return {
      title: `${title} against N`,
      note: note + (coprime.length > 0 ? marking : ""),
      x: ["N", gridScale(sizes)],
      y: [title.toLowerCase(), scaleOf(valuesOf(series, "y"))],
      series,
      layout: {
        shapes: coprime.map((n) => ({
          ...{ type: "rect", layer: "below", x0: n - 0.3, x1: n + 0.3 },
          ...{ yref: "paper", y0: 0, y1: 1, fillcolor: translucent(INK, 0.1), line: { width: 0 } },
        })),
      },
    };
  };
  return [
    figure("Lowest energy", "The best of all the chains, so more chains would lower it.", (own) =>
      own.map(({ n, best_energy }) => ({ x: n, y: best_energy ?? NaN })),
    ),
    figure("Energy reached", "The mean of each chain's lowest, ± one standard error.", (own) =>
      pointsOf(own, "energy", ({ n }) => n),
    ),
  ];
}

/** @type {(entries: Entry[], topic: SweepTopic, styles: Styles) => Figure[]} */
export function figuresBySize(entries, topic, styles) {
  const solvedSizes = new Set(entries.filter(({ solved }) => solved).map(({ n }) => n));
  const costs = COSTS.map((measure) => costBySize(entries, measure, topic.laws, styles));
  return [...(solvedSizes.size > 1 ? costs : []), ...energyBySize(entries, topic, styles)];
}

/**
 * The legends have room for the exponents of the coloured settings only.
 * @param {SweepTopic} topic
 */
export function exponentTable({ laws, variants }) {
  const rows = [...Map.groupBy(laws, ({ variant }) => variant).values()];
  /** @type {(own: PowerLaw[], measure: Measure) => PowerLaw | undefined} */
  const lawOf = (own, measure) => own.find((law) => law.measure === measure);
  /** @param {PowerLaw[]} own */
  const remarks = (own) => [...new Set(own.flatMap(({ warning }) => warning ?? []))].join("; ");
  return table({
    title: "Fitted exponents",
    note: "The cost of a solution as a power of N, over the sizes named. It need not hold beyond them.",
    rows,
    columns: [
      { title: "setting", isKey: true, isText: true, cell: ([{ variant }]) => variants[variant] },
      { title: "N", cell: ([{ sizes }]) => sizes.map((n) => formatted(n)).join(" to ") },
      ...COSTS.map((measure) => ({
        title: `exponent of ${measure}`,
        isKey: true,
        cell: (/** @type {PowerLaw[]} */ own) => exponentText(lawOf(own, measure)),
        isFlagged: (/** @type {PowerLaw[]} */ own) => lawOf(own, measure)?.warning,
      })),
      { title: "remarks", isText: true, cell: remarks, isFlagged: () => true },
    ],
    record: (own) => ({
      setting: variants[own[0].variant],
      ...Object.fromEntries(
        own.flatMap(({ measure, exponent, error }) => [
          [`${measure}_exponent`, exponent],
          [`${measure}_exponent_error`, error],
        ]),
      ),
      warning: remarks(own),
    }),
  });
}

/**
 * A line for each family of settings that differ only in their constant β.
 * @type {(entries: Entry[], contest: Contest, topic: SweepTopic) => Figure[]}
 */
export function figuresByBeta(entries, { standings, plateaus }, { families }) {
  const constants = entries.filter(({ family }) => family !== null);
  if (new Set(constants.map(({ beta }) => beta)).size < 2) return [];
  const styles = new Styles(families);
  const isDrawn = (/** @type {Plateau} */ { family, beta }) =>
    constants.some((own) => own.family === family && own.beta === beta);
  return standings.map(({ measure }) => {
    /** @type {Series[]} */
    const series = [...Map.groupBy(constants, ({ family }) => family ?? 0)].map(([at, own]) => ({
      style: styles.of(at),
      points: pointsOf(own, measure, ({ beta }) => beta ?? NaN),
      form: "both",
    }));
    const marked =
      measure === "steps" ? plateaus.filter((own) => !own.is_coldest && isDrawn(own)) : [];
    const note = [
      `At N = ${formatted(entries[0].n)}. Bars are ± one standard error.`,
      marked.length > 0 ? " Past the dotted line, no colder chain is clearly faster." : "",
      measure === "energy" ? "" : unsolvedNote(constants),
    ];
    return {
      title: `${TITLES[measure]} against β`,
      note: note.join(""),
      x: ["β", gridScale(valuesOf(series, "x"))],
      y: [
        TITLES[measure].toLowerCase(),
        scaleOf(valuesOf(series, "y"), measure === "energy" ? undefined : WIDE_COSTS),
      ],
      series,
      layout: {
        shapes: marked.map(({ family, beta }) => ({
          ...{ type: "line", x0: beta, x1: beta, yref: "paper", y0: 0, y1: 1 },
          line: {
            color: marked.length > 1 ? styles.of(family).color : MUTED,
            width: 1.5,
            dash: "dot",
          },
        })),
      },
    };
  });
}
