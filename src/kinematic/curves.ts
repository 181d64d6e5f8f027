import { FULL_TURN, wrapAngle } from "../geometry/headings.js";
import type { Pose } from "../geometry/types.js";
import type { Gear, Move } from "./moves.js";
import type { Vehicle } from "./vehicle.js";

/** A way between two poses that takes no account of obstacles. */
export interface Curve {
  readonly moves: Move[];
  /** On free floor, with its changes of gear, those at its ends included. */
  readonly cost: number;
}

/** A pose, and the gear in which the robot comes to it or goes on from it. */
export interface GearedPose extends Pose {
  readonly gear: Gear;
}

const QUARTER = Math.PI / 2;
/** In radii. Without this, an arc that rounding has made just negative would become a whole circle. */
const NEGLIGIBLE = 1e-7;

/**
 * The curves that cost less than `limit`, cheapest first: Dubins's, Reeds and Shepp's if the vehicle reverses, and
 * turn, drive, turn if it turns on the spot. With no penalties, the first is the shortest way that there is.
 */
export function curvesBetween(vehicle: Vehicle, from: GearedPose, to: GearedPose, limit = Infinity): Curve[] {
  const list = new CurveList(vehicle, from.gear, to.gear, limit);
  const cos = Math.cos(from.yaw);
  const sin = Math.sin(from.yaw);
  const x = (cos * (to.x - from.x) + sin * (to.y - from.y)) / vehicle.radius;
  const y = (cos * (to.y - from.y) - sin * (to.x - from.x)) / vehicle.radius;
  const yaw = to.yaw - from.yaw;
  list.addStartingLeft(x, y, yaw, 1);
  list.addStartingLeft(x, -y, -yaw, -1);
  if (vehicle.turnsInPlace) list.addTurnsInPlace(x, y, yaw);
  return list.curves.sort((a, b) => a.cost - b.cost);
}

/**
 * Every curve is an arc on one of the start's turning circles, a middle, and an arc on one of the goal's. The distance
 * between the two circles' centres fixes the middle, and the first arc swings the middle round to span them.
 * Lengths are in radii, and negative in reverse. Steering is 1 for left, -1 for right and 0 for straight on.
 */
class CurveList {
  readonly curves: Curve[] = [];
  readonly #vehicle: Vehicle;
  readonly #gearBefore: Gear;
  readonly #gearAfter: Gear;
  readonly #limit: number;
  // The two circles now being joined.
  #mirror = 1;
  #lastSteering = 1;
  #bearing = 0;
  #yaw = 0;
  // The curve now being built.
  static readonly #distances = new Float64Array(5);
  static readonly #turns = new Float64Array(5);
  #count = 0;

  constructor(vehicle: Vehicle, gearBefore: Gear, gearAfter: Gear, limit: number) {
    this.#vehicle = vehicle;
    this.#gearBefore = gearBefore;
    this.#gearAfter = gearAfter;
    this.#limit = limit;
  }

  /** With a `mirror` of -1, the goal is a mirror image, and so are the curves. */
  addStartingLeft(x: number, y: number, yaw: number, mirror: number): void {
    this.#mirror = mirror;
    this.#yaw = yaw;
    const sin = Math.sin(yaw);
    const cos = Math.cos(yaw);
    this.#addEndingLeft(this.#aimAt(x - sin, y + cos - 1, 1));
    this.#addEndingRight(this.#aimAt(x + sin, y - cos - 1, -1));
  }

  addTurnsInPlace(x: number, y: number, yaw: number): void {
    const apart = Math.sqrt(x * x + y * y);
    for (const gear of this.#vehicle.reverses ? [1, -1] : [1]) {
      const facing = apart < NEGLIGIBLE ? 0 : Math.atan2(gear * y, gear * x);
      this.#count = 0;
      this.#push(0, facing);
      this.#push(gear * apart, 0);
      this.#push(0, wrapAngle(yaw - facing));
      this.#keepIfCheap();
    }
  }

  #aimAt(dx: number, dy: number, lastSteering: number): number {
    const apart = Math.sqrt(dx * dx + dy * dy);
    this.#bearing = apart < NEGLIGIBLE ? 0 : Math.atan2(dy, dx);
    this.#lastSteering = lastSteering;
    return apart;
  }

  #addEndingLeft(apart: number): void {
    this.#addSimple(0, 0, apart);
    if (apart <= 4) {
      const arc = 2 * Math.asin(apart / 4);
      this.#addSimple(-arc / 2, -1, arc);
    }
    if (!this.#vehicle.reverses || apart < 2) return;
    const tangent = Math.sqrt(apart * apart - 4);
    const skew = Math.atan2(2, tangent);
    this.#addWithCusps(skew - QUARTER, -1, QUARTER, 0, tangent - 2, 0, 0);
    this.#addWithCusps(-skew, 0, tangent - 2, -1, QUARTER, 0, 0);
  }

  #addEndingRight(apart: number): void {
    const tangent = Math.sqrt(Math.max(0, apart * apart - 4));
    const skew = Math.atan2(2, tangent);
    const areApart = apart >= 2 - NEGLIGIBLE ** 2;
    if (areApart) this.#addSimple(-skew, 0, tangent);
    if (!this.#vehicle.reverses) return;
    if (apart <= 2) {
      const arc = Math.acos((2 + apart) / 4);
      this.#addWithCusps(-arc - QUARTER, -1, arc, 1, -arc, 0, 0);
    }
    if (!areApart) return;
    if (apart <= 6) {
      const cos = Math.min(1, (20 - apart * apart) / 16);
      const arc = Math.acos(cos);
      this.#addWithCusps(Math.atan2(cos - 2, Math.sin(arc)), -1, arc, 1, arc, 0, 0);
    }
    this.#addWithCusps(-QUARTER, -1, QUARTER, 0, apart - 2, 0, 0);
    this.#addWithCusps(0, 0, apart - 2, 1, QUARTER, 0, 0);
    this.#addWithCusps(skew - QUARTER, -1, QUARTER, 0, tangent - 4, 1, QUARTER);
  }

  /**
   * A middle of one move, which takes the centre along the bearing `span` from the heading at which it starts.
   * Driven backwards, any middle's span is mirrored from front to back.
   */
  #addSimple(span: number, steering: number, length: number): void {
    const { reverses } = this.#vehicle;
    for (let sign = 1; sign >= -1; sign -= 2) {
      const swing = sign > 0 ? span : Math.PI - span;
      for (let gear = 1; gear >= (reverses ? -1 : 1); gear--) {
        if (steering === 0 && gear === -sign) continue;
        const middle = steering === 0 ? sign * length : arcIn(gear, sign * length);
        this.#add(swing, gear, steering, middle, 0, 0, 0, 0);
      }
    }
  }

  /** A middle of up to three moves, each given by its steering and its length. */
  #addWithCusps(span: number, s1: number, l1: number, s2: number, l2: number, s3: number, l3: number): void {
    this.#add(span, 0, s1, l1, s2, l2, s3, l3);
    this.#add(Math.PI - span, 0, s1, -l1, s2, -l2, s3, -l3);
  }

  #add(span: number, gear: Gear, s1: number, l1: number, s2: number, l2: number, s3: number, l3: number): void {
    const first = arcIn(gear, this.#bearing - span);
    const last = arcIn(gear, this.#lastSteering * (this.#yaw - first - s1 * l1 - s2 * l2 - s3 * l3));
    const mirror = this.#mirror;
    this.#count = 0;
    this.#push(first, mirror * first);
    this.#push(l1, mirror * s1 * l1);
    this.#push(l2, mirror * s2 * l2);
    this.#push(l3, mirror * s3 * l3);
    this.#push(last, mirror * this.#lastSteering * last);
    this.#keepIfCheap();
  }

  #push(length: number, turn: number): void {
    if (Math.abs(length) < NEGLIGIBLE && Math.abs(turn) < NEGLIGIBLE) return;
    CurveList.#distances[this.#count] = length * this.#vehicle.radius;
    CurveList.#turns[this.#count++] = turn;
  }

  #keepIfCheap(): void {
    const vehicle = this.#vehicle;
    const distances = CurveList.#distances;
    const turns = CurveList.#turns;
    let cost = 0;
    let gear = this.#gearBefore;
    for (let i = 0; i < this.#count; i++) {
      cost += vehicle.travelCost(distances[i], turns[i]) + vehicle.steeringCost(turns[i]);
      if (distances[i] * gear < 0) cost += vehicle.gearChangeCost;
      if (distances[i] !== 0) gear = distances[i] > 0 ? 1 : -1;
    }
    if (gear * this.#gearAfter < 0) cost += vehicle.gearChangeCost;
    if (cost >= this.#limit || this.#isListed(cost)) return;
    const moves: Move[] = [];
    for (let i = 0; i < this.#count; i++) moves.push({ distance: distances[i], turn: turns[i] });
    this.curves.push({ moves, cost });
  }

  #isListed(cost: number): boolean {
    for (const curve of this.curves) {
      if (Math.abs(curve.cost - cost) < 1e-12 && curve.moves.every(CurveList.#isBeingBuilt)) return true;
    }
    return false;
  }

  static #isBeingBuilt({ distance, turn }: Move, i: number): boolean {
    return Math.abs(distance - CurveList.#distances[i]) + Math.abs(turn - CurveList.#turns[i]) < 1e-6;
  }
}

/** An arc that ends where the given one does: in that gear, or with gear 0, the shorter way round. */
function arcIn(gear: Gear, length: number): number {
  const shortest = wrapAngle(length);
  return shortest * gear < -NEGLIGIBLE ? shortest + gear * FULL_TURN : shortest;
}
