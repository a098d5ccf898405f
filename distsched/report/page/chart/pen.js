// Drawing on a canvas, for any chart, and making elements.

const $ = (selector) => document.querySelector(selector);
const [INK, MUTED, FAINT, CRITICAL, CLOSED, CHANGEOVER, NOW] = [
  "ink", "muted", "faint", "critical", "closed", "changeover", "now",
].map((name) => getComputedStyle(document.body).getPropertyValue(`--${name}`));
const FONT = "12px system-ui, sans-serif";

const range = (from, to) => Array.from({ length: to - from }, (_, index) => from + index);

/** Names reach the page through this, as text and never as markup. */
function element(tag, text = "", className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

/** A cleared canvas to draw on in CSS pixels, sharp on any screen. */
function newPen(canvas, width = canvas.clientWidth, height = canvas.clientHeight, ratio = devicePixelRatio) {
  Object.assign(canvas, { width: width * ratio, height: height * ratio });
  const pen = canvas.getContext("2d");
  pen.scale(ratio, ratio);
  return Object.assign(pen, { font: FONT, textBaseline: "middle" });
}

const ruler = newPen(element("canvas"));
const widths = new Map();

/** The width of a name. Measuring is slow, so it is remembered. */
function widthOf(name) {
  if (!widths.has(name)) widths.set(name, ruler.measureText(name).width);
  return widths.get(name);
}

function write(pen, text, x, y, colour = INK, align = "left") {
  Object.assign(pen, { fillStyle: colour, textAlign: align }).fillText(text, x, y);
}

function fill(pen, x, y, width, height, colour) {
  pen.fillStyle = colour;
  pen.fillRect(x, y, width, height);
}

function stroke(pen, points, colour, width = 1, dashes = []) {
  Object.assign(pen, { strokeStyle: colour, lineWidth: width }).setLineDash(dashes);
  pen.beginPath();
  points.forEach(([x, y]) => pen.lineTo(x, y));
  pen.stroke();
  pen.setLineDash([]);
}

/** The text, cut short with an ellipsis if it is wider than that. */
function fitted(pen, text, width) {
  if (pen.measureText(text).width <= width) return text;
  const letters = [...text].slice(0, width / 3);
  while (letters.length && pen.measureText(`${letters.join("")}…`).width > width) letters.pop();
  return `${letters.join("")}…`;
}

/** At most about `count` round numbers between two others. */
function ticks(from, to, count) {
  const least = (to - from) / Math.max(count, 1);
  const unit = 10 ** Math.floor(Math.log10(least));
  const step = unit * [1, 2, 5, 10].find((factor) => factor * unit >= least);
  return range(Math.ceil(from / step), Math.floor(to / step) + 1).map((index) => index * step);
}
