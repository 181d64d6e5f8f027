import { isInside } from "../../geometry/polygon.js";
import { along, distanceBetween, nearestOnSegment } from "../../geometry/segments.js";
import type { Point } from "../../geometry/types.js";
import type { Region } from "./schema.js";

/** A point of a path that is in a region or on its edge, from the first segment that has one. */
export function entryInto(region: Region, path: readonly Point[]): Point | undefined {
  const touch = touchOf(region);
  for (let index = 0; index < path.length; index++) {
    const place = touch(path[Math.max(0, index - 1)], path[index]);
    if (place) return { x: place.x, y: place.y };
  }
  return undefined;
}

export function regionText({ name, box, circle, polygon = [] }: Region): string {
  if (name !== undefined) return `"${name}"`;
  if (box) return `the box [${box.join(", ")}]`;
  return circle ? `the circle [${circle.join(", ")}]` : `the polygon from [${polygon[0].join(", ")}]`;
}

function touchOf({ box, circle, polygon = [] }: Region): (from: Point, to: Point) => Point | undefined {
  if (circle) {
    const [x, y, radius] = circle;
    return (from, to) => {
      const nearest = nearestOnSegment(from, to, { x, y });
      return distanceBetween(nearest, { x, y }) <= radius ? nearest : undefined;
    };
  }
  const pairs = box
    ? [
        [box[0], box[1]],
        [box[2], box[1]],
        [box[2], box[3]],
        [box[0], box[3]],
      ]
    : polygon;
  const corners = pairs.map(([x, y]) => ({ x, y }));
  return (from, to) => (from === to && isInside(from, corners) ? from : firstCrossing(corners, from, to));
}

/** So that rounding cannot let a path slip in between two edges, or between two of its own segments. */
const SLACK = 1e-9;
const isFraction = (value: number): boolean => value >= -SLACK && value <= 1 + SLACK;

function firstCrossing(corners: readonly Point[], from: Point, to: Point): Point | undefined {
  let first = Infinity;
  corners.forEach((a, index) => {
    const b = corners[(index + 1) % corners.length];
    const skew = (to.x - from.x) * (b.y - a.y) - (to.y - from.y) * (b.x - a.x);
    const alongPath = ((a.x - from.x) * (b.y - a.y) - (a.y - from.y) * (b.x - a.x)) / skew;
    const alongEdge = ((a.x - from.x) * (to.y - from.y) - (a.y - from.y) * (to.x - from.x)) / skew;
    if (isFraction(alongPath) && isFraction(alongEdge)) first = Math.min(first, alongPath);
  });
  return first === Infinity ? undefined : along(from, to, first);
}
