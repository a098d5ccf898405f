// Paints Cmax over the seconds of search, above the lower bound.

function paintProgress(canvas) {
  const pen = newPen(canvas);
  const [first, last] = [plan.history[0], plan.history.at(-1)];
  const seconds = Math.max(plan.seconds, last[0]) || 1;
  const margin = (first[1] - plan.bound) * 0.08 || plan.bound * 0.05 || 1;
  const [low, high] = [plan.bound - margin, first[1] + margin];
  const levels = ticks(Math.max(low, 0), high, 6);
  const left = 16 + Math.max(...levels.map((level) => pen.measureText(plain(level)).width));
  const [right, bottom] = [canvas.clientWidth - 24, canvas.clientHeight - 24];
  const x = (time) => left + (time / seconds) * (right - left);
  const y = (makespan) => bottom - ((makespan - low) / (high - low)) * (bottom - 10);

  for (const level of levels) {
    fill(pen, left, Math.round(y(level)), right - left, 1, FAINT);
    write(pen, plain(level), left - 8, y(level), MUTED, "right");
  }
  for (const time of ticks(0, seconds, (right - left) / 90)) {
    write(pen, `${Number(time.toPrecision(6))} s`, x(time), bottom + 14, MUTED, "center");
  }
  stroke(pen, [[left, y(plan.bound)], [right, y(plan.bound)]], MUTED, 1, [5, 4]);
  write(pen, `Lower bound ${plain(plan.bound)}`, left + 4, y(plan.bound) - 9, MUTED);

  const steps = plan.history.flatMap(([time, makespan], index) => [
    [x(time), y(makespan)],
    [x(plan.history[index + 1]?.[0] ?? seconds), y(makespan)],
  ]);
  stroke(pen, steps, CRITICAL, 2);
  for (const [time, makespan] of plan.history) {
    fill(pen, x(time) - 2, y(makespan) - 2, 4, 4, CRITICAL);
  }
  write(pen, `Cmax ${plain(last[1])}`, right - 6, y(last[1]) - 10, CRITICAL, "right");
}
