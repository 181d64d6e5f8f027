import { figure } from "./figures.js";

export interface ChartGroup {
  readonly title: string;
  readonly bars: readonly { readonly label: string; readonly ms: number; readonly isOurs: boolean }[];
}

const LABEL_WIDTH = 190;
const DECADE_WIDTH = 110;
const LEAST_DECADE = -2;
const ROW_HEIGHT = 18;

/** Bars on a logarithmic axis of milliseconds, as SVG. */
export function drawChart(title: string, groups: readonly ChartGroup[]): string {
  const xOf = (ms: number): number => Math.round(LABEL_WIDTH + DECADE_WIDTH * (Math.log10(ms) - LEAST_DECADE));
  const text = (x: number, y: number, words: string, style = ""): string =>
    `<text x="${x}" y="${y}" ${style}>${words.replaceAll("&", "&amp;").replaceAll("<", "&lt;")}</text>`;
  const shapes: string[] = [];
  let y = 40;
  for (const { title, bars } of groups) {
    y += ROW_HEIGHT + 8;
    shapes.push(text(12, y, title, 'font-weight="bold"'));
    for (const { label, ms, isOurs } of bars) {
      y += ROW_HEIGHT;
      const size = `width="${xOf(ms) - LABEL_WIDTH}" height="13" fill="${isOurs ? "#0072b2" : "#9aa3ad"}"`;
      shapes.push(
        text(24, y, label),
        `<rect x="${LABEL_WIDTH}" y="${y - 11}" ${size}/>`,
        text(xOf(ms) + 6, y, figure(ms)),
      );
    }
  }
  const grid = [0.01, 0.1, 1, 10, 100, 1000].map(
    (ms) =>
      `<path d="M${xOf(ms)} 50V${y + 8}" stroke="#e1e4e8"/>${text(xOf(ms), y + 24, `${ms} ms`, 'text-anchor="middle"')}`,
  );
  const frame = `viewBox="0 0 ${xOf(5000)} ${y + 36}" font-family="sans-serif" font-size="12" fill="#24292f"`;
  const heading = text(12, 26, title, 'font-size="15" font-weight="bold"');
  const body = ['<rect width="100%" height="100%" fill="#fff"/>', heading, ...grid, ...shapes].join("\n");
  return `<svg xmlns="http://www.w3.org/2000/svg" ${frame}>\n${body}\n</svg>\n`;
}
