/** @file The classroom estimator: its β* against N, and its counts beside the right ones. */

import { formatted } from "queens/dom.js";
import { COURSE, fittedLnCount, simkin } from "queens/report/count/known.js";
import { countText, doubtOf, lnCountText } from "queens/report/count/results.js";
import { gridScale } from "queens/report/parts/axes.js";
import { exponential, roughly, withError } from "queens/report/parts/numbers.js";
import { reference } from "queens/report/parts/styles.js";
import { table } from "queens/report/parts/table.js";

/** @typedef {import("queens/report/count/results.js").Row} Row */
/** @typedef {import("queens/report/parts/series.js").Series} Series */
/** @typedef {{ln: number, error: number | null, source: string}} Truth */

const CURVE_POINTS = 60;

/** @param {Omit<Decay, "residual">} curve */
function formula({ scale, rate, floor }) {
  const text = `${roughly(scale)}·exp(-${roughly(rate)}·N) ${floor < 0 ? "-" : "+"} ${roughly(Math.abs(floor))}`;
  return text.replaceAll("-", "−");
}

/** @type {(curve: Omit<Decay, "residual">, sizes: number[]) => Series["points"]} */
function along({ scale, rate, floor }, sizes) {
  const [first, last] = [Math.min(...sizes), Math.max(...sizes)];
  return Array.from({ length: CURVE_POINTS + 1 }, (_, at) => {
    const x = first * (last / first) ** (at / CURVE_POINTS);
    return { x, y: scale * Math.exp(-rate * x) + floor };
  });
}

/** @type {(classrooms: Classroom[], rows: Row[], styles: import("queens/report/parts/styles.js").Styles) => import("queens/report/parts/figure.js").Figure} */
export function betaStarFigure(classrooms, rows, styles) {
  const series = classrooms.flatMap(({ variant, points, curve, is_calibrated }) => {
    const errors = new Map(
      rows.filter((row) => row.variant === variant).map((row) => [row.n, row.beta_star_error]),
    );
    const fit = curve ? `, ${formula(curve)}, within about ${roughly(curve.residual, 1)}` : "";
    const style = {
      ...styles.of(variant),
      remark: (is_calibrated ? "calibrated" : "as given") + fit,
    };
    const fitted = curve
      ? along(
          curve,
          points.map(([n]) => n),
        )
      : [];
    return /** @type {Series[]} */ ([
      { style, points: points.map(([x, y]) => ({ x, y, error: errors.get(x) })), form: "marks" },
      { style, points: fitted, form: "line", role: "fit", width: 1.3 },
    ]);
  });
  const sizes = classrooms.flatMap(({ points }) => points.map(([n]) => n));
  if (new Set(sizes).size > 1 && rows[0].isFree && classrooms.some(({ restarts }) => restarts)) {
    const style = reference(`the 2022 course report: ${formula(COURSE.betaStar)}`, [2, 3]);
    series.push({ style, points: along(COURSE.betaStar, sizes), form: "line", width: 1.3 });
  }
  const calibrated = classrooms.filter(({ is_calibrated }) => is_calibrated);
  const missing = calibrated.reduce((sum, own) => sum + own.settings.length - own.points.length, 0);
  return {
    title: "β* against N",
    note:
      "A calibrated β* is where the estimator's ln Z crosses a reliable count, ± one standard error. A given one is " +
      "only where it was told to stop. A curve needs four sizes, and does not carry beyond them." +
      (missing > 0 ? ` Not drawn: ${formatted(missing)} with no crossing before the last β.` : ""),
    x: ["N", gridScale(sizes)],
    y: ["β*"],
    doubts: classrooms.some(({ misses }) => misses)
      ? ["The curve misses the points by more than their errors."]
      : [],
    series,
  };
}

/**
 * The best that the page knows: an exact count, else another method's, else a formula.
 * @type {(row: Row, others: Row[]) => Truth | null}
 */
function truthOf({ n, known, isFree }, others) {
  if (known !== null) return { ln: known, error: 0, source: "OEIS A000170" };
  const trusted = others.filter((other) => other.n === n && other.reliable);
  const [best] = trusted.sort((a, b) => (a.std_error ?? 0) - (b.std_error ?? 0));
  if (best && best.ln_count !== null)
    return { ln: best.ln_count, error: best.std_error, source: best.name };
  const fitted = isFree ? fittedLnCount(n) : null;
  return fitted && { ...fitted, source: "a fitted formula" };
}

/** @type {(classrooms: Classroom[], rows: Row[]) => HTMLElement} */
export function classroomTable(classrooms, rows) {
  const own = new Map(classrooms.flatMap((room) => room.settings.map((at) => [at, room])));
  const others = rows.filter(({ setting }) => !own.has(setting));
  const lines = rows
    .filter(({ setting }) => own.has(setting))
    .map((row) => {
      const [room, truth] = [own.get(row.setting), truthOf(row, others)];
      return {
        ...row,
        truth,
        beta: room?.points.find(([n]) => n === row.n)?.[1] ?? null,
        excess: truth && row.ln_count !== null ? row.ln_count - truth.ln : null,
        simkin: row.isFree ? simkin(row.n) : null,
        printed: (row.isFree && room?.restarts && COURSE.lnCounts.get(row.n)) || null,
      };
    });
  /** @param {Truth} truth */
  const truthText = ({ ln, error }) => (error ? withError(ln, error) : formatted(ln, 4));
  const note = [
    "Each count is Z at the last β of its run, even where β* was calibrated. Simkin's formula holds only as N grows without end.",
    lines.some(({ printed }) => printed) &&
      "The 2022 course report's own counts are matched only by a generator that stops at 32,767.",
    lines.some(({ truth }) => !truth) && "Where no right answer is shown, --calibrate finds one.",
  ];
  return table({
    title: "The classroom estimator beside the right answer",
    note: note.filter(Boolean).join(" "),
    rows: lines,
    columns: [
      { title: "N", isKey: true, cell: ({ n }) => formatted(n) },
      {
        title: "run",
        isKey: true,
        isText: true,
        cell: ({ name }) => (classrooms.length > 1 ? name : ""),
      },
      {
        title: "β*",
        cell: ({ beta, beta_star_error: error }) =>
          error ? withError(beta, error) : formatted(beta, 3),
      },
      { title: "count", isKey: true, cell: countText, isFlagged: doubtOf },
      { title: "ln count", cell: lnCountText, isFlagged: doubtOf },
      { title: "right ln count", cell: ({ truth }) => (truth ? truthText(truth) : "–") },
      { title: "from", isText: true, cell: ({ truth }) => truth?.source ?? "" },
      {
        title: "count ÷ right count",
        isKey: true,
        cell: ({ excess }) => (excess === null ? "–" : exponential(excess)),
      },
      { title: "ln (0.143·N)^N", cell: ({ simkin }) => formatted(simkin, 1) },
      { title: "ln count in 2022", cell: ({ printed }) => formatted(printed, 1) },
    ],
    record: (line) => ({
      ...{
        setting: line.name,
        n: line.n,
        beta_star: line.beta,
        beta_star_error: line.beta_star_error,
        ln_count: line.ln_count,
      },
      ...{ std_error: line.std_error, warning: doubtOf(line), right_ln_count: line.truth?.ln },
      ...{ right_error: line.truth?.error, right_source: line.truth?.source },
      ...{ simkin_ln_count: line.simkin, course_ln_count: line.printed },
    }),
  });
}
