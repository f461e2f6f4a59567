// What every report has: the reader's choice of region and case, charts, CSV files and printing.
"use strict";

const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const byId = (id) => document.getElementById(id);
const dataOf = (widget) => JSON.parse(byId(`${widget}-data`).textContent);
const INK = "#1c2430", SOFT = "#55606e", RULE = "#e6eaef";
const COLOURS = ["#1f5fa8", "#00846b", "#c8452d", "#7b4fa6", "#b07400", "#4d8fac"];

// Plotly reads tags in its texts, and fields in its templates.
const plain = (text) => text.replace(/[&<>%]/g, (letter) => `&#${letter.charCodeAt(0)};`);
const figures = (value, decimals) =>
  value.toFixed(decimals).replace(/\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","));
const megawatts = (value) => figures(value, Math.abs(value) >= 100 || value === 0 ? 0 : 2);

function element(tag, text = "", className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

// The margins are given, since plotly draws a chart again for each one that it must work out.
function draw(place, data, { margin, ...layout }) {
  const axis = { fixedrange: true, zeroline: false, gridcolor: RULE, ticklabelstandoff: 4 };
  const small = { title: { font: { size: 12 } } };
  const largest = Math.max(...data.map((trace) => Math.max(...trace.y.map(Math.abs))));
  const left = 10 + 7.5 * Math.max(megawatts(largest).length, 3) + (layout.yaxis.title ? 22 : 0);
  return Plotly.react(place, data, {
    width: place.clientWidth,
    height: place.clientHeight,
    font: { family: getComputedStyle(place).fontFamily, size: 12, color: SOFT },
    template: { layout: { xaxis: small, yaxis: small } },
    margin: { l: left, r: 10, t: 10, b: layout.xaxis.title ? 44 : 24, ...margin },
    hovermode: "x unified",
    hoverlabel: { bgcolor: "#fff", bordercolor: "#aab3bf", font: { color: INK }, namelength: -1 },
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom", traceorder: "normal" },
    dragmode: false,
    ...layout,
    xaxis: { ...axis, showgrid: false, showline: true, linecolor: "#aab3bf", ...layout.xaxis },
    yaxis: { ...axis, tickformat: ",~f", ...layout.yaxis },
  }, { displayModeBar: false });
}

const chosen = { region: 0, case: 0 };
const painters = [function givenPlots() {
  for (const place of all("details[open] .given")) {
    const { data, layout } = JSON.parse(place.nextElementSibling.textContent);
    if (place.clientWidth && place.layout?.width !== place.clientWidth) draw(place, data, layout);
  }
}];
const paint = () => painters.forEach((painter) => painter());

function choose(what, place) {
  chosen[what] = place;
  for (const panel of all(`[data-${what}]`)) {
    panel.classList.toggle(`other-${what}`, Number(panel.dataset[what]) !== place);
  }
  for (const control of all(`[data-chooses=${what}]`)) {
    if (control.matches("select")) control.value = place;
    else control.setAttribute("aria-pressed", Number(control.value) === place);
  }
  paint();
}
for (const control of all("[data-chooses]")) {
  const event = control.matches("select") ? "change" : "click";
  control.addEventListener(event, () => choose(control.dataset.chooses, Number(control.value)));
}

function csvCell(text, isNumber = false) {
  if (isNumber && /^[-+]?[\d,.]+(e[-+]\d+)?%?$/.test(text)) return text.replace(/^\+|,/g, "");
  // A spreadsheet would run a name that begins as a formula does.
  return `"${text.replace(/^\s*[-=+@]/, "'$&").replaceAll('"', '""')}"`;
}

function saveAsCsv(box) {
  const table = box.querySelector("table");
  const upper = all(".groups th", table).flatMap((th) => Array(th.colSpan).fill(th.textContent));
  const headings = all("thead tr:last-child th", table)
    .map((th, column) => csvCell(`${upper[column] ?? ""} ${th.textContent}`.trim()));
  const rows = all("tbody tr", table)
    .map((row) => [...row.cells].map((td) => csvCell(td.textContent, td.matches(".n"))));
  const text = [headings, ...rows].map((row) => `${row.join(",")}\r\n`).join("");
  const words = box.querySelector(".caption").textContent.match(/[\p{L}\p{N}]+/gu) ?? ["table"];
  const link = element("a");
  link.download = `${words.join("-").toLowerCase().slice(0, 90)}.csv`;
  link.href = URL.createObjectURL(new Blob(["\ufeff", text], { type: "text/csv" }));
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

document.addEventListener("click", ({ target }) => {
  if (target.matches(".csv")) saveAsCsv(target.closest(".table"));
  if (target.matches("a[href^='#']")) byId(target.hash.slice(1)).open = true;
});
for (const fold of all("details")) fold.addEventListener("toggle", painters[0]);

let foldedOnScreen = [], paintedWidth = innerWidth;
addEventListener("beforeprint", () => {
  foldedOnScreen = all("details:not([open])");
  for (const fold of foldedOnScreen) fold.open = true;
  document.documentElement.classList.add("paper");
  for (const table of all("table")) {
    table.style.zoom = Math.min(1, document.body.clientWidth / table.offsetWidth);
  }
  paint();
});
addEventListener("afterprint", () => {
  for (const fold of foldedOnScreen) fold.open = false;
  document.documentElement.classList.remove("paper");
  for (const table of all("table")) table.style.zoom = "";
  paint();
});
addEventListener("resize", () => {
  if (paintedWidth !== innerWidth) paint();
  paintedWidth = innerWidth;
});
