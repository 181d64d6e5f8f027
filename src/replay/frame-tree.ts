import { squaredNorm } from "../geometry/rigid.js";
import type { Pose, Transform } from "../geometry/types.js";
import { frameName, headerOf, planarPose } from "../messages/convert.js";
import type { TransformStamped } from "../messages/types.js";
import { TransformBuffer } from "../node/inputs/tf/transform-buffer.js";
import type { FixedTransform } from "./options.js";

/** By convention these do not travel with a robot. */
const WORLD_FRAME = /(?:^|[/_])(?:odom\w*|map|world|earth)$/;
/** A joint of the robot moves less than this. */
export const TRAVEL_METRES = 0.5;

interface Link {
  readonly first: Transform;
  readonly isStatic: boolean;
  parent: string;
  last: Transform;
  hasTravelled: boolean;
}

export function stampedTransform(fixed: FixedTransform): TransformStamped {
  const { parent, child, x = 0, y = 0, z = 0, roll = 0, pitch = 0, yaw = 0 } = fixed;
  const [cr, cp, cy] = [roll, pitch, yaw].map((angle) => Math.cos(angle / 2));
  const [sr, sp, sy] = [roll, pitch, yaw].map((angle) => Math.sin(angle / 2));
  const rotation = {
    x: sr * cp * cy - cr * sp * sy,
    y: cr * sp * cy + sr * cp * sy,
    z: cr * cp * sy - sr * sp * cy,
    w: cr * cp * cy + sr * sp * sy,
  };
  return { header: headerOf(parent, 0n), child_frame_id: child, transform: { translation: { x, y, z }, rotation } };
}

/** Which frames a recording joins, and where each was last. */
export class FrameTree {
  readonly #links = new Map<string, Link>();

  add({ header, child_frame_id, transform }: TransformStamped, isStatic: boolean): void {
    const parent = frameName(header.frame_id);
    const child = frameName(child_frame_id);
    const { translation, rotation } = transform;
    const isUsable =
      Number.isFinite(translation.x + translation.y + translation.z) && Math.abs(squaredNorm(rotation) - 1) < 0.01;
    if (parent === "" || child === "" || parent === child || !isUsable) return;
    const link = this.#links.get(child);
    if (!link) {
      this.#links.set(child, { parent, first: transform, last: transform, isStatic, hasTravelled: false });
      return;
    }
    link.parent = parent;
    link.last = transform;
    const { x, y } = link.first.translation;
    link.hasTravelled ||= Math.abs(translation.x - x) + Math.abs(translation.y - y) > TRAVEL_METRES;
  }

  /** Parts a frame from its parent. */
  cut(child: string): void {
    this.#links.delete(child);
  }

  /** Sorted by name. */
  frames(): string[] {
    return [...new Set([...this.#links].flatMap(([child, { parent }]) => [child, parent]))].sort();
  }

  /** A frame, its parent, and so on up to the root, or until a loop closes. */
  ancestry(frame: string): string[] {
    const frames = new Set([frame]);
    for (const current of frames) frames.add(this.#links.get(current)?.parent ?? frame);
    return [...frames];
  }

  rootOf(frame: string): string {
    return this.ancestry(frame).at(-1) ?? frame;
  }

  areJoined(a: string, b: string): boolean {
    return this.rootOf(a) === this.rootOf(b);
  }

  /** The child frames of the links between two frames that are not static, those nearest to `from` first. */
  movingLinks(from: string, to: string): string[] {
    const [up, down] = [this.ancestry(from), this.ancestry(to)];
    const between = [
      ...up.filter((frame) => !down.includes(frame)),
      ...down.filter((frame) => !up.includes(frame)).reverse(),
    ];
    return between.filter((frame) => this.#links.get(frame)?.isStatic === false);
  }

  /** The topmost frame that travels with `frame`: `base_footprint` for most parts of most robots. */
  bodyOf(frame: string): string {
    const isTop = (child: string): boolean => {
      const link = this.#links.get(child);
      return !link || link.hasTravelled || WORLD_FRAME.test(link.parent);
    };
    return this.ancestry(frame).find(isTop) ?? frame;
  }

  hasTravelled(frame: string): boolean {
    return this.ancestry(frame).some((child) => this.#links.get(child)?.hasTravelled);
  }

  /** The frames that could be a robot's, those that travelled first. */
  bodies(): string[] {
    const moving = this.frames().filter(
      (frame) => this.#links.get(frame)?.isStatic === false && !WORLD_FRAME.test(frame),
    );
    const travelled = moving.filter((frame) => this.#links.get(frame)?.hasTravelled);
    return [...new Set([...travelled, ...moving].map((frame) => this.bodyOf(frame)))];
  }

  /** Where `frame` was last, as seen from `target`. An `offset` is a pose within `frame`. */
  lastPose(target: string, frame: string, offset?: Transform): Pose | undefined {
    const buffer = new TransformBuffer();
    const add = (parent: string, child_frame_id: string, transform: Transform) =>
      buffer.add({ header: headerOf(parent, 0n), child_frame_id, transform }, { isStatic: true, nowSeconds: 0 });
    for (const [child, { parent, last }] of this.#links) add(parent, child, last);
    const probe = `${frame} (probe)`;
    add(frame, probe, offset ?? stampedTransform({ parent: frame, child: probe }).transform);
    const found = buffer.lookup(target, probe);
    if (!("transform" in found)) return undefined;
    return planarPose({ position: found.transform.translation, orientation: found.transform.rotation });
  }
}
