// Everything reaches the page as text nodes, never as markup: names come from users' files and from the network.
import type { Detail } from "../protocol.js";

export function byId<Kind extends HTMLElement = HTMLElement>(id: string): Kind {
  return document.getElementById(id) as Kind;
}

export function make<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  element.append(...children);
  return element;
}

/** Leaves equal text alone, so that a selection holds and a screen reader does not repeat it. */
export function setText(id: string, text: string): void {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}

export function setRows(id: string, rows: readonly Detail[]): void {
  if (byId(id).textContent === rows.flat().join("")) return;
  byId(id).replaceChildren(...rows.flatMap(([label, value]) => [make("dt", label), make("dd", value)]));
}

/** Sizes a canvas to its box and the screen's density, and returns a cleared context that draws in CSS pixels. */
export function beginDrawing(canvas: HTMLCanvasElement): CanvasRenderingContext2D {
  const width = Math.round(canvas.clientWidth * devicePixelRatio);
  const height = Math.round(canvas.clientHeight * devicePixelRatio);
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const context = canvas.getContext("2d") as CanvasRenderingContext2D;
  context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  context.clearRect(0, 0, canvas.clientWidth, canvas.clientHeight);
  context.font = `11px ${getComputedStyle(canvas).fontFamily}`;
  return context;
}
