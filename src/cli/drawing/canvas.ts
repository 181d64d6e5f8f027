import { PNG } from "pngjs";
import type { Point } from "../../geometry/types.js";
import type { Rgb } from "../../viewer/page/palette.js";

/** An RGB image with smooth lines. Coordinates are in pixels from the top left corner. */
export class Canvas {
  readonly width: number;
  readonly height: number;
  readonly #pixels: Buffer;

  constructor(width: number, height: number, background: Rgb) {
    this.width = width;
    this.height = height;
    this.#pixels = Buffer.alloc(3 * width * height, Buffer.from(background));
  }

  blend(column: number, row: number, colour: Rgb, opacity = 1): void {
    const at = 3 * (row * this.width + column);
    for (let channel = 0; channel < 3; channel++) {
      this.#pixels[at + channel] += Math.round((colour[channel] - this.#pixels[at + channel]) * opacity);
    }
  }

  /** Draws lines with round ends. A line of one point is a disc. */
  stroke(lines: readonly (readonly Point[])[], colour: Rgb, widthPixels: number): void {
    // Coverage is gathered first, so that pixels where segments meet are not painted twice.
    const coverage = new Map<number, number>();
    for (const line of lines) {
      for (const [index, to] of line.entries())
        this.#cover(coverage, line[Math.max(0, index - 1)], to, widthPixels / 2);
    }
    for (const [pixel, opacity] of coverage)
      this.blend(pixel % this.width, Math.floor(pixel / this.width), colour, opacity);
  }

  toPng(): Buffer {
    const image = Object.assign(new PNG(), { width: this.width, height: this.height, data: this.#pixels });
    const format = { colorType: 2, inputColorType: 2, inputHasAlpha: false } as const;
    return PNG.sync.write(image, { ...format, filterType: 2, deflateLevel: 6, deflateStrategy: 0 });
  }

  #cover(coverage: Map<number, number>, from: Point, to: Point, radius: number): void {
    const [dx, dy] = [to.x - from.x, to.y - from.y];
    const lengthSquared = dx * dx + dy * dy || 1;
    const span = (a: number, b: number, size: number): number[] => [
      Math.max(0, Math.floor(Math.min(a, b) - radius - 1)),
      Math.min(size - 1, Math.max(a, b) + radius + 1),
    ];
    const [[left, right], [top, bottom]] = [span(from.x, to.x, this.width), span(from.y, to.y, this.height)];
    for (let row = top; row <= bottom; row++) {
      for (let column = left; column <= right; column++) {
        const [x, y] = [column + 0.5 - from.x, row + 0.5 - from.y];
        const along = Math.max(0, Math.min(1, (x * dx + y * dy) / lengthSquared));
        const opacity = Math.min(1, radius + 0.5 - Math.hypot(x - along * dx, y - along * dy));
        const pixel = row * this.width + column;
        if (opacity > (coverage.get(pixel) ?? 0)) coverage.set(pixel, opacity);
      }
    }
  }
}
