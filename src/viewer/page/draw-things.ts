// What lies on top of the grid: props, scan, path, goal and robot.
import { hubOf, placeFootprint, reachOf } from "../../geometry/polygon.js";
import type { Point, Pose } from "../../geometry/types.js";
import { type Facts, type Prop, unpackPoints } from "../scene.js";
import type { Camera } from "./camera.js";
import type { LayerSwitches } from "./layers.js";
import { COLOURS } from "./palette.js";

const CASING = "#0b0e13cc";
/** Further out, labels would cover what they name. */
const MIN_LABELLED_PIXELS_PER_METRE = 14;
/** From its middle to its edge. A robot that would be smaller is drawn as a disc of this size. */
const LEAST_ROBOT_PIXELS = 9;

/** Takes metres in the map's frame, and draws lines of a width in pixels. */
export class Pen {
  readonly #context: CanvasRenderingContext2D;
  readonly #matrix: DOMMatrix;
  readonly #pixelsPerMetre: number;

  constructor(context: CanvasRenderingContext2D, camera: Camera) {
    this.#context = Object.assign(context, { lineJoin: "round", lineCap: "round" });
    this.#matrix = camera.worldMatrix();
    this.#pixelsPerMetre = camera.pixelsPerMetre;
  }

  drawFacts(facts: Facts, layers: LayerSwitches): void {
    if (layers.isOn("props")) for (const prop of facts.props) this.#prop(prop);
    if (layers.isOn("scan")) this.#scan(unpackPoints(facts.scan));
    if (layers.isOn("path")) {
      this.#trace(unpackPoints(facts.recordedPath));
      this.#stroke(COLOURS.recorded, 2);
      this.#path(facts);
    }
    if (facts.goal) this.#goal(facts.goal);
    if (facts.pose && facts.footprint) this.#outlinedRobot(facts.pose, facts.footprint);
    else if (facts.pose) this.#roundRobot(facts.pose, facts.robotRadiusMetres);
  }

  /** Rings a place that needs attention. */
  ring(at: Point, colour: string): void {
    this.#circle(at, 16);
    this.#stroke(CASING, 5);
    this.#stroke(colour, 2);
  }

  #prop(prop: Prop): void {
    if (prop.kind === "label") {
      this.#label(prop.at, prop.text);
      return;
    }
    if (prop.kind === "person") this.#circle(prop.at, prop.radiusMetres * this.#pixelsPerMetre);
    else {
      const { low, high } = prop;
      this.#trace([low, { x: high.x, y: low.y }, high, { x: low.x, y: high.y }, low]);
      this.#context.setLineDash([3, 4]);
    }
    this.#fill(prop.kind === "person" ? "#0b0e1399" : "#0b0e1340");
    this.#stroke("#ffffffd9", 1.25);
    this.#context.setLineDash([]);
  }

  #label(at: Point, text: string): void {
    if (this.#pixelsPerMetre < MIN_LABELLED_PIXELS_PER_METRE) return;
    const context = Object.assign(this.#context, { textAlign: "center", textBaseline: "middle" });
    const { x, y } = this.#toPixel(at);
    const width = context.measureText(text).width + 12;
    context.beginPath();
    context.roundRect(x - width / 2, y - 8.5, width, 17, 8.5);
    this.#fill(CASING);
    Object.assign(context, { fillStyle: COLOURS.path }).fillText(text, x, y);
  }

  #scan(points: readonly Point[]): void {
    this.#context.beginPath();
    for (const point of points) {
      const { x, y } = this.#toPixel(point);
      this.#context.rect(x - 1.25, y - 1.25, 2.5, 2.5);
    }
    this.#fill(COLOURS.sensed);
  }

  #path({ path, footprint }: Facts): void {
    const colourOf = (isReverse: boolean) => (isReverse ? COLOURS.reverse : COLOURS.path);
    for (const { isReverse, footprintPoses } of path) {
      for (const pose of footprintPoses) {
        this.#trace(placeFootprint(footprint ?? [], pose));
        this.#context.closePath();
        this.#stroke("#0b0e1366", 3);
        this.#stroke(`${colourOf(isReverse)}cc`, 1.25);
      }
    }
    for (const { isReverse, line } of path) {
      this.#trace(unpackPoints(line));
      this.#stroke(CASING, 6);
      this.#stroke(colourOf(isReverse), 3);
    }
  }

  #goal(at: Point): void {
    this.#circle(at, 9);
    this.#fill(COLOURS.backdrop);
    this.#stroke(COLOURS.path, 2);
    this.#circle(at, 3.5);
    this.#fill(COLOURS.path);
  }

  #outlinedRobot(pose: Pose, footprint: readonly Point[]): void {
    const { centre, radiusMetres } = hubOf(footprint);
    const hub = { ...placeFootprint([centre], pose)[0], yaw: pose.yaw };
    if (reachOf(footprint) * this.#pixelsPerMetre < LEAST_ROBOT_PIXELS) {
      this.#roundRobot(hub, radiusMetres);
      return;
    }
    this.#trace(placeFootprint(footprint, pose));
    this.#context.closePath();
    this.#stroke(CASING, 4);
    this.#fill(COLOURS.path);
    this.#arrow(hub, radiusMetres);
  }

  #roundRobot(pose: Pose, radiusMetres: number): void {
    const radiusPixels = Math.max(LEAST_ROBOT_PIXELS, radiusMetres * this.#pixelsPerMetre);
    this.#circle(pose, radiusPixels);
    this.#stroke(CASING, 4);
    this.#fill(COLOURS.path);
    this.#arrow(pose, radiusPixels / this.#pixelsPerMetre);
  }

  #arrow(pose: Pose, metres: number): void {
    const corner = ([reach, turn]: number[]) => ({
      x: pose.x + reach * metres * Math.cos(pose.yaw + turn),
      y: pose.y + reach * metres * Math.sin(pose.yaw + turn),
    });
    this.#trace(
      [
        [0.75, 0],
        [0.7, 2.35],
        [0.2, Math.PI],
        [0.7, -2.35],
      ].map(corner),
    );
    this.#fill(COLOURS.backdrop);
  }

  #toPixel({ x, y }: Point): Point {
    const { a, d, e, f } = this.#matrix;
    return { x: a * x + e, y: d * y + f };
  }

  #trace(points: readonly Point[]): void {
    this.#context.beginPath();
    for (const point of points) {
      const { x, y } = this.#toPixel(point);
      this.#context.lineTo(x, y);
    }
  }

  #circle(at: Point, radiusPixels: number): void {
    const { x, y } = this.#toPixel(at);
    this.#context.beginPath();
    this.#context.arc(x, y, radiusPixels, 0, 2 * Math.PI);
  }

  #stroke(strokeStyle: string, lineWidth: number): void {
    Object.assign(this.#context, { strokeStyle, lineWidth }).stroke();
  }

  #fill(fillStyle: string): void {
    Object.assign(this.#context, { fillStyle }).fill();
  }
}
