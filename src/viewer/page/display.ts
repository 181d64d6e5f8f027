import type { Point } from "../../geometry/types.js";
import { applyFrame } from "../frames.js";
import { Scene } from "../scene.js";
import { Camera } from "./camera.js";
import { type ChartData, drawChart } from "./chart.js";
import { beginDrawing, byId } from "./dom.js";
import { drawGrid } from "./draw-grid.js";
import { Pen } from "./draw-things.js";
import { LayerSwitches } from "./layers.js";
import { showLegend, showLineKeys, showScaleBar } from "./legend.js";
import { COLOURS } from "./palette.js";
import { Picture } from "./picture.js";
import { showProbe } from "./probe.js";
import { showScene } from "./sidebar.js";

const LIVE_CHART_SECONDS = 30;

export async function inflate(deflated: BlobPart): Promise<Uint8Array> {
  const stream = new Blob([deflated]).stream().pipeThrough(new DecompressionStream("deflate-raw"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

/** Holds the scene and draws the page from it, at most once for each refresh of the screen. */
export class Display {
  readonly canvas = byId<HTMLCanvasElement>("map");
  readonly camera = new Camera(this.canvas);
  readonly layers = new LayerSwitches(() => this.redraw());
  scene = new Scene();
  /** The pixel whose values are shown. The keyboard aims with the middle of the map. */
  pointer: Point | "middle" | undefined;
  /** A report charts its whole run, and rings the place of a failure. */
  chart: ChartData | undefined;
  highlight: Point | undefined;
  #picture: Picture | undefined;
  #isRedrawDue = false;

  constructor() {
    new ResizeObserver(() => this.redraw()).observe(this.canvas);
  }

  apply(frame: Uint8Array): void {
    applyFrame(this.scene, frame, this.#picture);
  }

  redraw(): void {
    if (this.#isRedrawDue) return;
    this.#isRedrawDue = true;
    requestAnimationFrame(() => {
      this.#isRedrawDue = false;
      this.#draw();
    });
  }

  /** Brings the images up to date with the scene. */
  refresh(): Picture | undefined {
    const { scene } = this;
    if (this.#picture?.scene !== scene || this.#picture.layout !== scene.layout) {
      this.#picture = scene.layout && new Picture(scene, scene.layout, this.#picture);
    }
    this.#picture?.refresh();
    return this.#picture;
  }

  #draw(): void {
    const { scene, camera, layers } = this;
    const picture = this.refresh();
    const ends = [scene.facts.pose, scene.facts.goal].filter((end) => end !== null);
    if (picture && camera.isFitted)
      camera.fit([...picture.corners, ...ends.filter((end) => picture.geometry.cellAt(end) >= 0)]);
    const context = beginDrawing(this.canvas);
    if (picture) drawGrid(context, picture, camera, layers);
    const pen = new Pen(context, camera);
    pen.drawFacts(scene.facts, layers);
    if (this.highlight) pen.ring(this.highlight, COLOURS.failure);
    if (this.pointer === "middle") pen.ring(camera.toWorld(camera.middle), COLOURS.path);

    const pixel = this.pointer === "middle" ? camera.middle : this.pointer;
    showProbe(picture, pixel && { pixel, point: camera.toWorld(pixel) });
    showLegend(layers.isOn("field") ? picture?.scale : undefined);
    showLineKeys(scene.facts, layers.isOn("path"));
    showScaleBar(camera.pixelsPerMetre);
    showScene(scene);
    const toSeconds = Math.max(LIVE_CHART_SECONDS, scene.facts.seconds);
    drawChart(this.chart ?? { repairs: scene.repairs, fromSeconds: toSeconds - LIVE_CHART_SECONDS, toSeconds });
  }
}
