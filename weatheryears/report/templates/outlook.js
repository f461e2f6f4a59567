
// The first screen's charts: the past, running on into the forecast.
const outlook = dataOf("outlook");
const PEAKS = [["1-in-2", "solid"], ["1-in-10", "6px,3px"], ["1-in-20", "2px,3px"]];
const ENERGY = [["P50", "solid"], ["P90", "6px,3px"], ["P10", "6px,3px"]];
const caseColour = (place) => COLOURS[place % COLOURS.length];

const chosenNames = () => [
  ...(outlook.regions.length > 1 ? [outlook.regions[chosen.region]] : []),
  ...(outlook.cases.length > 1 ? [`case ${outlook.cases[chosen.case]}`] : []),
];

function yearly(name, x, y, style) {
  const text = y.map((value) => (value === null ? "" : megawatts(value)));
  return { name: plain(name), x, y, text, hovertemplate: "%{text}", mode: "lines", ...style };
}

// Each line's name at its end, moved apart where they would overlap.
function endLabels(ends, [low, high], pixels) {
  let floor = -Infinity;
  const placed = ends.sort((a, b) => a.value - b.value).map((end) => {
    floor = Math.max(end.value, floor + (13 * (high - low)) / pixels);
    return { ...end, y: floor };
  });
  const lift = Math.max(floor - high, 0);
  return placed.map(({ text, colour, y }) => ({
    text: plain(text.length > 14 ? `${text.slice(0, 13)}…` : text),
    y: y - lift, x: 1, xref: "paper", xanchor: "left", showarrow: false,
    font: { color: colour, size: 11 },
  }));
}

// `cases` has each case's lines, in the order of `kinds`.
function drawOutlook(place, past, cases, kinds) {
  const { years } = outlook, colour = caseColour(chosen.case), own = cases[chosen.case];
  const isSparse = years.length < 3 || years.at(-1) - years[0] >= years.length;
  const traces = [], ends = [], mode = isSparse ? "lines+markers" : "lines";
  const quiet = { mode: "lines", hoverinfo: "skip", line: { width: 0 } };
  const lowest = kinds === ENERGY ? 2 : 0, highest = kinds === ENERGY ? 1 : 2;
  traces.push({ x: years, y: own[lowest], ...quiet });
  traces.push({ x: years, y: own[highest], ...quiet, fill: "tonexty", fillcolor: `${colour}1f` });
  if (past.years.at(-1) < years[0]) {
    const line = { color: "#aab3bf", width: 1.5 };
    traces.push({ x: [past.years.at(-1), years[0]], y: [past.normal.at(-1), own[0][0]], ...quiet, line });
  }
  cases.forEach((lines, index) => {
    const name = outlook.cases[index], color = caseColour(index), isOwn = index === chosen.case;
    for (const [kind, [label, dash]] of [...kinds.entries()].slice(0, isOwn ? 3 : 1)) {
      const line = { color, dash, width: isOwn ? (kind ? 1.6 : 3) : 1 };
      const full = cases.length > 1 ? `${name} ${label}` : label;
      traces.push(yearly(full, years, lines[kind], { mode, line, marker: { color } }));
      ends.push({ text: isOwn ? label : name, colour: color, value: lines[kind].at(-1) });
    }
  });
  traces.push(
    yearly("At normal weather", past.years, past.normal, {
      mode: "lines+markers", line: { color: INK, width: 1.6 }, marker: { symbol: "square", size: 4.5 },
    }),
    yearly("Actual", past.years, past.actual, {
      mode: "markers", marker: { symbol: "circle-open", size: 6.5, color: "#6b7684", line: { width: 1.6 } },
    }),
    yearly("Demand when interrupted", past.years, past.demanded, {
      mode: "markers", marker: { symbol: "x-thin", size: 7, line: { width: 1.6, color: INK } },
    }),
  );
  // One scale for all cases, so that choosing another moves the lines and not the axis.
  const values = [cases, past.actual, past.normal, past.demanded].flat(Infinity).filter((v) => v !== null);
  const low = Math.min(...values), high = Math.max(...values);
  const margin = 0.06 * (high - low) + 0.002 * Math.abs(high), range = [low - margin, high + margin];
  const first = Math.min(years[0], ...past.years), last = Math.max(years.at(-1), ...past.years);
  const annotations = endLabels(ends, range, place.clientHeight - 35);
  const longest = Math.min(Math.max(7, ...outlook.cases.map((name) => name.length)), 14);
  const perYear = (place.clientWidth - 70 - 6.5 * longest) / (last - first + 1);
  const dtick = [1, 2, 5, 10].find((step) => step * perYear > 36) ?? 20;
  draw(place, traces, {
    showlegend: false,
    margin: { r: 8 + 6.5 * longest },
    hoverdistance: Math.ceil(perYear / 2),
    xaxis: { range: [first - 0.6, last + 0.3], tickformat: "d", tickangle: 0, dtick },
    yaxis: { range },
    annotations,
  });
}

function paintOutlook() {
  const region = outlook.answers[chosen.region], uncertainty = byId("uncertainty").value;
  const held = uncertainty === "all" ? ", all uncertainty" : "";
  const charts = region.periods
    .filter((period) => period.isMain || byId("every-season").checked)
    .map((period) => [`${period.title} peak, MW${held}`, period.past, period[uncertainty], PEAKS]);
  charts.push(["Energy, GWh", region.energy.past, region.energy.all, ENERGY]);
  const box = byId("outlook");
  while (box.children.length > charts.length) Plotly.purge(box.removeChild(box.lastChild).lastChild);
  while (box.children.length < charts.length) {
    box.appendChild(element("figure")).append(element("b"), element("span", "", "note"), element("div", "", "plot"));
  }
  byId("unserved-key").hidden = !charts.some(([, past]) => past.demanded.some((mw) => mw !== null));
  charts.forEach(([title, ...rest], index) => {
    const [heading, note, place] = box.children[index].children;
    heading.textContent = title;
    note.textContent = chosenNames().map((name) => ` · ${name}`).join("");
    drawOutlook(place, ...rest);
  });
}

for (const id of ["uncertainty", "every-season"]) byId(id).addEventListener("change", paintOutlook);
painters.push(paintOutlook);
paintOutlook();
