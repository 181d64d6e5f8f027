import type { Repair } from "../scene.js";
import { beginDrawing, byId, setText } from "./dom.js";
import { formatClock, formatCount, formatMs, formatRound, roundUpNicely } from "./numbers.js";
import { COLOURS } from "./palette.js";

const MARGIN = { left: 68, right: 8, top: 12, bottom: 18 };
const GRID_LINE = "#262d39";

export interface ChartData {
  readonly repairs: readonly Repair[];
  readonly fromSeconds: number;
  readonly toSeconds: number;
  readonly playheadSeconds?: number;
}

const median = (values: number[]) => values.sort((a, b) => a - b)[values.length >> 1];

/** A bar for each repair and a line for fresh searches. The scale is logarithmic, since they lie decades apart. */
export function drawChart({ repairs: all, fromSeconds, toSeconds, playheadSeconds }: ChartData): void {
  const canvas = byId<HTMLCanvasElement>("chart");
  const context = beginDrawing(canvas);
  const repairs = all.filter(({ seconds }) => seconds >= fromSeconds);
  const times = repairs.map(({ ms }) => ms);
  const freshTimes = repairs.flatMap(({ fresh }) => (fresh ? [fresh.ms] : []));
  const [right, bottom] = [canvas.clientWidth - MARGIN.right, canvas.clientHeight - MARGIN.bottom];
  const lowest = -2;
  const highest = Math.ceil(Math.log10([...times, ...freshTimes].reduce((a, b) => Math.max(a, b), 10)));
  const span = Math.max(toSeconds - fromSeconds, 0.1);
  const toX = (seconds: number) => MARGIN.left + ((right - MARGIN.left) * (seconds - fromSeconds)) / span;
  const toY = (ms: number) =>
    bottom - ((bottom - MARGIN.top) * Math.max(0.05, Math.log10(ms) - lowest)) / (highest - lowest);
  const paint = (fillStyle: string) => Object.assign(context, { fillStyle });

  Object.assign(context, { textAlign: "right", textBaseline: "middle" });
  for (let decade = lowest + 1; decade <= highest; decade++) {
    const y = Math.round(toY(10 ** decade));
    paint(GRID_LINE).fillRect(MARGIN.left, y, right - MARGIN.left, 1);
    paint(COLOURS.muted).fillText(`${formatRound(10 ** decade)} ms`, MARGIN.left - 8, y);
  }
  paint(GRID_LINE).fillRect(MARGIN.left, bottom, right - MARGIN.left, 1);
  context.textAlign = "center";
  const leastSeconds = (span * 90) / Math.max(90, right - MARGIN.left);
  const tickSeconds =
    leastSeconds > 20 ? Math.max(30, 60 * roundUpNicely(leastSeconds / 60)) : roundUpNicely(leastSeconds);
  for (let tick = Math.ceil(fromSeconds / tickSeconds) * tickSeconds; toX(tick) < right - 16; tick += tickSeconds) {
    paint(COLOURS.muted).fillText(formatClock(tick).replace(/\.0$/, ""), toX(tick), bottom + 11);
  }

  context.beginPath();
  for (const { seconds, ms } of repairs) context.rect(toX(seconds) - 1, toY(ms), 2, bottom - toY(ms));
  paint(`${COLOURS.touched}55`).fill();
  paint(COLOURS.touched);
  for (const { seconds, ms } of repairs) context.fillRect(toX(seconds) - 1, toY(ms) - 1, 2, 2.5);
  context.beginPath();
  for (const { seconds, fresh } of repairs) if (fresh) context.lineTo(toX(seconds), toY(fresh.ms));
  Object.assign(context, { strokeStyle: COLOURS.fresh, lineWidth: 1.5, lineJoin: "round" }).stroke();
  if (playheadSeconds !== undefined) paint(COLOURS.path).fillRect(toX(playheadSeconds) - 0.75, 4, 1.5, bottom - 4);

  byId("fresh-key").hidden = freshTimes.length === 0;
  const against = freshTimes.length > 0 ? `, against ${formatMs(median(freshTimes))} afresh` : "";
  setText(
    "summary",
    times.length > 0 ? `${formatCount(times.length)} shown · median ${formatMs(median(times))}${against}` : "",
  );
}
