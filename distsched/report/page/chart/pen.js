// Drawing on a canvas, for any chart.

const [INK, MUTED, FAINT, CRITICAL, CLOSED, CHANGEOVER, NOW] = [
  "ink", "muted", "faint", "critical", "closed", "changeover", "now",
].map((name) => getComputedStyle(document.body).getPropertyValue(`--${name}`));
const FONT = "12px system-ui, sans-serif";

const range = (from, to) => Array.from({ length: to - from }, (_, index) => from + index);

/** A cleared canvas to draw on in CSS pixels, sharp on any screen. */
function newPen(canvas) {
  canvas.width = canvas.clientWidth * devicePixelRatio;
  canvas.height = canvas.clientHeight * devicePixelRatio;
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  return Object.assign(pen, { font: FONT, textBaseline: "middle" });
}

function write(pen, text, x, y, colour = INK, align = "left") {
  Object.assign(pen, { fillStyle: colour, textAlign: align }).fillText(text, x, y);
}

function fill(pen, x, y, width, height, colour) {
  Object.assign(pen, { fillStyle: colour }).fillRect(x, y, width, height);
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
