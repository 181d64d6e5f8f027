import type { GridGeometry } from "../../geometry/grid.js";
import type { Point } from "../../geometry/types.js";

/** Room for the tools above a fitted map and the legend below it, in pixels. */
const MARGIN = {
  side: 16,
  top: matchMedia("(pointer: coarse)").matches ? 66 : 56,
  bottom: matchMedia("(max-width: 520px)").matches ? 86 : 58,
};
const PIXELS_PER_METRE = { least: 0.01, most: 2000 };

/** Between the map's frame and the canvas, in CSS pixels. The map's y axis points up. */
export class Camera {
  pixelsPerMetre = 30;
  /** Until the user moves it, the camera keeps the whole map in view. */
  isFitted = true;
  #centre: Point = { x: 0, y: 0 };
  readonly #canvas: HTMLCanvasElement;

  constructor(canvas: HTMLCanvasElement) {
    this.#canvas = canvas;
  }

  get middle(): Point {
    return { x: this.#canvas.clientWidth / 2, y: this.#canvas.clientHeight / 2 };
  }

  toWorld(pixel: Point): Point {
    const { middle, pixelsPerMetre } = this;
    return {
      x: this.#centre.x + (pixel.x - middle.x) / pixelsPerMetre,
      y: this.#centre.y - (pixel.y - middle.y) / pixelsPerMetre,
    };
  }

  /** From metres in the map's frame to pixels. */
  worldMatrix(): DOMMatrix {
    const { x, y } = this.middle;
    return new DOMMatrix()
      .translate(x, y)
      .scale(this.pixelsPerMetre, -this.pixelsPerMetre)
      .translate(-this.#centre.x, -this.#centre.y);
  }

  /** From cells of a grid to pixels. */
  gridMatrix({ origin, metresPerCell }: GridGeometry): DOMMatrix {
    return this.worldMatrix()
      .translate(origin.x, origin.y)
      .rotate((origin.yaw * 180) / Math.PI)
      .scale(metresPerCell);
  }

  fit(points: readonly Point[]): void {
    const [xs, ys] = [points.map(({ x }) => x), points.map(({ y }) => y)];
    const [left, right, bottom, top] = [Math.min(...xs), Math.max(...xs), Math.min(...ys), Math.max(...ys)];
    this.#setScale(
      Math.min(
        (this.#canvas.clientWidth - 2 * MARGIN.side) / (right - left),
        (this.#canvas.clientHeight - MARGIN.top - MARGIN.bottom) / (top - bottom),
      ),
    );
    const lift = (MARGIN.top - MARGIN.bottom) / 2 / this.pixelsPerMetre;
    this.#centre = { x: (left + right) / 2, y: (bottom + top) / 2 + lift };
  }

  pan(rightPixels: number, downPixels: number): void {
    this.#centre = this.toWorld({ x: this.middle.x - rightPixels, y: this.middle.y - downPixels });
    this.isFitted = false;
  }

  /** What is under `about` stays there. */
  zoom(factor: number, about = this.middle): void {
    const before = this.toWorld(about);
    this.#setScale(this.pixelsPerMetre * factor);
    const after = this.toWorld(about);
    this.#centre = { x: this.#centre.x + before.x - after.x, y: this.#centre.y + before.y - after.y };
    this.isFitted = false;
  }

  #setScale(pixelsPerMetre: number): void {
    this.pixelsPerMetre = Math.min(PIXELS_PER_METRE.most, Math.max(PIXELS_PER_METRE.least, pixelsPerMetre));
  }
}
