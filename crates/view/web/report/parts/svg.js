/** @file Saving a figure as it is on screen, with a title and a legend so that it stands alone. */

import { save } from "queens/dom.js";

const WIDTH = 900;
const PLOT_HEIGHT = 380;
const MARGIN = { l: 70, r: 24, t: 60, b: 60 };
/** A line of the legend: its height in pixels, and the most letters that fit in it. */
const LINE = { height: 20, letters: 100 };

/**
 * Breaks a long name after a space or a comma. Those of a series are escaped already.
 * @param {string} name
 */
function linesOf(name) {
  const lines = [""];
  for (const word of name.split(/(?<=[ ,])/)) {
    if (lines[lines.length - 1].length + word.length > LINE.letters) lines.push("");
    lines[lines.length - 1] += word;
  }
  return lines.filter(Boolean);
}

/**
 * @param {HTMLElement} holder
 * @param {{title: string, file: string, others: string | null}} about `others` names the grey series
 */
export async function saveSvg(holder, { title, file, others }) {
  const shown = /** @type {import("plotly.js").PlotlyHTMLElement} */ (holder);
  const data = /** @type {Partial<import("plotly.js").PlotData>[]} */ (structuredClone(shown.data));
  const layout = structuredClone(shown.layout);
  const grey = data.find(({ name, showlegend }) => name && !showlegend);
  if (grey && others) Object.assign(grey, { name: others, showlegend: true, legendrank: 2000 });
  let legendHeight = LINE.height;
  for (const trace of data.filter(({ showlegend }) => showlegend)) {
    const lines = linesOf(trace.name ?? "");
    trace.name = lines.join("<br>");
    legendHeight += lines.length * LINE.height;
  }
  // plotly.js cuts off a legend at half the height of the picture.
  const plotHeight = Math.max(PLOT_HEIGHT, legendHeight);
  const address = await Plotly.toImage(
    {
      data,
      layout: {
        ...layout,
        title: { text: title, y: 1, yanchor: "top", pad: { t: 20 } },
        xaxis: { ...layout.xaxis, autorange: false, tickangle: "auto" },
        yaxis: { ...layout.yaxis, autorange: false },
        showlegend: true,
        legend: { x: 0, y: -MARGIN.b / plotHeight, yanchor: "top", traceorder: "normal" },
        margin: { ...MARGIN, b: MARGIN.b + legendHeight },
      },
    },
    { format: "svg", width: WIDTH, height: MARGIN.t + plotHeight + MARGIN.b + legendHeight },
  );
  save(`${file}.svg`, decodeURIComponent(address.slice(address.indexOf(",") + 1)), "image/svg+xml");
}
