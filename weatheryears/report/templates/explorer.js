
// The weather years ranked by peak, and the week around one's peak. weeks.py packs the numbers.
const explorer = dataOf("explorer");
const WEEK = 168, PATTERNS = ["/", ".", "\\", "x", "-", "|", "+"];
const LAYER_COLOURS = ["#e0a030", "#c8452d", "#00846b", "#7b4fa6", "#8c6d46", "#d6739f"];
const unpacked = new Map();
let pickedYear = null;

async function unpack(text) {
  const packed = atob(text), bytes = new Uint8Array(packed.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = packed.charCodeAt(i);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  const planes = new Uint8Array(await new Response(stream).arrayBuffer());
  const count = planes.length / 4, values = new Int32Array(count);
  for (let i = 0; i < count; i++) {
    const folded = planes[i] | (planes[count + i] << 8) | (planes[2 * count + i] << 16) | (planes[3 * count + i] << 24);
    values[i] = (folded >>> 1) ^ -(folded & 1);
  }
  for (const lag of [1, 24]) for (let i = lag; i < count; i++) values[i] += values[i - lag];
  return values;
}

async function unpackSet(set) {
  const entries = Object.entries({ ...set.arrays, clock: explorer.clock });
  const arrays = await Promise.all(entries.map(async ([name, text]) => [name, await unpack(text)]));
  unpacked.set(set, Object.fromEntries(arrays));
}

const two = (number) => String(number).padStart(2, "0");
function clockTime(minutes) {
  const date = new Date(60_000 * minutes), hour = date.getUTCHours();
  const [weekday, day, month, year] = date.toUTCString().replace(",", "").split(" ");
  const stamp = date.toISOString().slice(0, 16).replace("T", " "), past = two(date.getUTCMinutes());
  const hours = `${two(hour)}:${past}–${two(hour + 1)}:${past}`;
  return { hour, stamp, year, hours, day: `${weekday} ${Number(day)} ${month}` };
}

// Each column is a heading, its cells, and whether they are numbers.
function fillTable(id, caption, columns) {
  const row = (tag, text) => {
    const tr = element("tr");
    tr.append(...columns.map((column) => element(tag, text(column), column[2] ? "n" : "")));
    return tr;
  };
  const box = byId(id), rows = columns[0][1].map((_, i) => row("td", (column) => column[1][i]));
  box.querySelector(".caption").textContent = caption;
  box.querySelector("thead").replaceChildren(row("th", (column) => column[0]));
  box.querySelector("tbody").replaceChildren(...rows);
  return rows;
}

function rankedYears(set, arrays, year, period) {
  const first = (year * explorer.periods.length + period) * explorer.weatherYears.length;
  const [coldest, hottest] = set.fittedRange ?? [-Infinity, Infinity];
  return explorer.weatherYears.flatMap((weatherYear, index) => {
    const at = first + index, week = arrays.week[at];
    if (arrays.hour[at] < 0) return [];
    const felt = week < 0 ? [] : arrays.temperature.subarray(week * WEEK, (week + 1) * WEEK);
    return {
      weatherYear, week, hour: arrays.hour[at], rank: arrays.rank[at], isCut: !arrays.whole[at],
      mw: arrays.peak[at] / 10 ** set.decimals,
      when: clockTime(arrays.clock[arrays.hour[at]]),
      isBeyond: felt.some((tenths) => tenths < coldest || tenths > hottest),
    };
  }).sort((a, b) => a.rank - b.rank);
}

function drawRanking({ set, ranked, picked, planned, subject }) {
  const place = byId("ranking"), texts = ranked.map((one) => figures(one.mw, set.decimals));
  const dots = {
    x: ranked.map((_, index) => index + 1), y: ranked.map((one) => one.mw), mode: "markers",
    text: ranked.map(({ weatherYear, when }, i) => `<b>Weather of ${weatherYear}</b><br>${texts[i]} MW<br>${when.day}, ${when.hours}`),
    hovertemplate: "%{text}<extra></extra>",
    marker: {
      symbol: ranked.map((one) => (one.isBeyond ? "triangle-up" : "circle")),
      size: ranked.map((one) => (one === picked ? 13 : one.isBeyond ? 9 : 6.5)),
      color: ranked.map((one) => (one === picked ? INK : caseColour(chosen.case))),
      opacity: 1, line: { width: 0 },
    },
  };
  const values = [...dots.y, ...planned], low = Math.min(...values), high = Math.max(...values);
  const margin = 0.06 * (high - low) + 0.002 * Math.abs(high), range = [low - margin, high + margin];
  const ends = planned.map((value, kind) => ({ value, colour: SOFT, text: PEAKS[kind][0] }));
  const label = {
    x: ranked.indexOf(picked) + 1, y: picked.mw, text: `<b>${picked.weatherYear}</b>`, font: { color: INK },
    showarrow: false, xanchor: "left", xshift: 6, yshift: 9,
  };
  draw(place, [dots], {
    hovermode: "x", hoverdistance: -1, margin: { r: 56 },
    xaxis: {
      title: { text: "Rank among the weather years" }, range: [0.6 - ranked.length / 30, ranked.length * 1.03 + 0.4],
      tickvals: dots.x.filter((rank) => rank === 1 || rank % (ranked.length < 12 ? 1 : ranked.length < 60 ? 10 : 20) === 0),
    },
    yaxis: { title: { text: "Peak, MW" }, range },
    shapes: planned.map((y, kind) => ({
      type: "line", xref: "paper", x0: 0, x1: 1, y0: y, y1: y, layer: "below",
      line: { color: SOFT, width: 1.2, dash: PEAKS[kind][1] },
    })),
    annotations: [...endLabels(ends, range, place.clientHeight - 60), label],
  });
  place.removeAllListeners("plotly_click");
  place.on("plotly_click", ({ points }) => pick(ranked[points[0].pointIndex].weatherYear));
  const cut = ranked.filter((one) => one.isCut).map((one) => one.weatherYear);
  byId("ranking-title").textContent = `Peaks of ${subject}`;
  byId("ranking-note").textContent = [
    "Each dot is the peak if that year's weather came again; click one. The lines are the forecast's, which tries every weather year on each weekday.",
    ranked.some((one) => one.isBeyond) ? "▲ The week is hotter or colder than any fitted hour." : "",
    cut.length ? `The season's months before New Year are not among the scenarios${cut.length < ranked.length ? ` for ${cut.join(", ")}` : ""}, and are left out.` : "",
  ].join(" ");
  const rows = fillTable("ranking-table", `Peaks of ${subject}`, [
    ["Rank", dots.x, true],
    ["Weather year", ranked.map((one) => one.weatherYear), true],
    ["Peak, MW", texts, true],
    ["Hour starting", ranked.map((one) => one.when.stamp)],
  ]);
  rows.forEach((row, index) => {
    row.classList.toggle("picked", ranked[index] === picked);
    row.addEventListener("click", () => pick(ranked[index].weatherYear));
  });
}

function drawWeek({ set, arrays, picked, subject }) {
  const place = byId("week"), title = `Worst week of ${subject}, in the weather of ${picked.weatherYear}`;
  byId("week-title").textContent = title;
  byId("week-table").hidden = picked.week < 0;
  if (picked.week < 0) {
    Plotly.purge(place);
    byId("week-note").textContent = explorer.leftOut;
    return;
  }
  const of = (name, scale) => Array.from(arrays[name].subarray(picked.week * WEEK, (picked.week + 1) * WEEK), (n) => n / scale);
  const start = arrays.start[picked.week], scale = 10 ** set.decimals;
  const times = Array.from(arrays.clock.subarray(start, start + WEEK), clockTime);
  const x = times.map((t, i) => `${t.day}, ${t.hours}${t.stamp === times[i - 1]?.stamp ? " again" : ""}`);
  const load = of("load", scale), celsius = of("temperature", 10);
  const layers = set.layers.map((name, index) => [name, of(`layer ${index}`, scale)]);
  const modelled = load.map((mw, i) => layers.reduce((rest, [, layer]) => rest - layer[i], mw));
  const parts = layers.length ? [["Modelled load", modelled], ...layers] : [];
  const texts = (values) => values.map((mw) => figures(mw, set.decimals));
  const hourly = (name, y) => ({ name: plain(name), x, y, customdata: texts(y), hovertemplate: "%{customdata} MW" });
  const bars = parts.map(([name, y], index) => ({
    ...hourly(name, y), type: "bar",
    marker: index === 0 ? { color: "#c9d8ea" } : {
      color: LAYER_COLOURS[(index - 1) % LAYER_COLOURS.length],
      pattern: { shape: PATTERNS[(index - 1) % PATTERNS.length], fillmode: "overlay", size: 5, solidity: 0.25, fgcolor: "#fff" },
    },
  }));
  const total = { ...hourly("Load", load), mode: "lines", line: { color: INK, width: 1.5, shape: "hvh" } };
  const temperature = {
    name: "Temperature", x, y: celsius, yaxis: "y2", mode: "lines", showlegend: false, line: { color: "#8a5a00", width: 1.8 },
    customdata: celsius.map((c) => `${c.toFixed(1)} °C (${Math.round(1.8 * c + 32)} °F)`), hovertemplate: "%{customdata}",
  };
  const noons = x.filter((_, i) => times[i].hour === 12), isNarrow = place.clientWidth < 560;
  draw(place, [...bars, bars.length ? total : { ...total, fill: "tozeroy", fillcolor: "#c9d8ea" }, temperature], {
    barmode: "relative", bargap: 0, hoversubplots: "axis", showlegend: bars.length > 0,
    grid: { rows: 2, columns: 1, subplots: [["xy"], ["xy2"]] },
    margin: { t: 30, b: isNarrow ? 40 : 24 },
    xaxis: {
      type: "category", range: [-0.5, WEEK - 0.5], tickangle: 0, tickvals: noons, anchor: "y2",
      ticktext: noons.map((label) => label.split(/[ ,]/).slice(0, isNarrow ? 2 : 3).join(isNarrow ? "<br>" : " ")),
    },
    yaxis: { title: { text: "MW" }, domain: [0.27, 1], rangemode: "tozero" },
    yaxis2: { title: { text: "°C" }, domain: [0, 0.22], fixedrange: true, ticklabelstandoff: 4, gridcolor: RULE, zerolinecolor: "#aab3bf", nticks: 4 },
    shapes: times.flatMap((t, i) => (t.hour || !i ? [] : {
      type: "line", x0: i - 0.5, x1: i - 0.5, yref: "paper", y0: 0, y1: 1, line: { color: "#1c24301f", width: 1 },
    })),
    annotations: [{
      x: picked.hour - start, y: picked.mw, text: `<b>${figures(picked.mw, set.decimals)}</b>`,
      showarrow: false, yanchor: "bottom", font: { color: INK },
    }],
  });
  const { day, year, hours } = picked.when, at = picked.hour - start;
  const shares = layers.map(([name, mw]) => `${name} ${figures(mw[at], set.decimals)} MW`).join(", ");
  byId("week-note").textContent =
    `The peak is ${figures(picked.mw, set.decimals)} MW on ${day} ${year}, ${hours}, at ${celsius[at].toFixed(1)} °C` +
    `${set.isTotal ? " (the regions' mean, weighted by load)" : ""}. ${shares && `Layers in that hour: ${shares}.`}`;
  fillTable("week-table", title, [
    ["Hour starting", times.map((t) => t.stamp)],
    ["Temperature, °C", celsius.map((c) => c.toFixed(1)), true],
    ...[...parts, ["Load", load]].map(([name, mw]) => [`${name}, MW`, texts(mw), true]),
  ]);
}

function paintExplorer() {
  const set = explorer.sets[chosen.region][chosen.case], arrays = unpacked.get(set);
  const section = byId("ranking").closest("section");
  section.setAttribute("aria-busy", !arrays);
  if (!arrays) return void unpackSet(set).then(paintExplorer);
  const [year, period] = ["forecast-year", "season"].map((id) => Number(byId(id).value));
  const ranked = rankedYears(set, arrays, year, period);
  const picked = ranked.find((one) => one.weatherYear === pickedYear) ?? ranked[0];
  byId("weather-year").replaceChildren(...ranked.map((one, index) =>
    new Option(`${one.weatherYear} (rank ${index + 1})`, one.weatherYear, false, one === picked)));
  const lines = outlook.answers[chosen.region].periods[period].weather[chosen.case];
  const when = `${period ? `${explorer.periods[period]} ` : ""}${explorer.years[year]}`;
  const subject = [when, ...chosenNames()].join(", ");
  const planned = lines.map((line) => line[outlook.years.indexOf(explorer.years[year])]);
  const view = { set, arrays, ranked, picked, planned, subject };
  drawRanking(view);
  drawWeek(view);
}

function pick(weatherYear) {
  pickedYear = weatherYear;
  paintExplorer();
}

byId("forecast-year").addEventListener("change", paintExplorer);
byId("season").addEventListener("change", () => pick(null));
byId("weather-year").addEventListener("change", ({ target }) => pick(Number(target.value)));
painters.push(paintExplorer);
paintExplorer();
