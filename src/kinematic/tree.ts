import { grown } from "../common/grown.js";
import type { Work } from "../common/work.js";
import { FULL_TURN } from "../geometry/headings.js";
import { PriorityQueue } from "../search/priority-queue.js";
import type { GearedPose } from "./curves.js";
import type { Floor } from "./floor.js";
import type { Guide } from "./guide.js";
import { chordOf, type Move } from "./moves.js";

/** The estimate counts this much more than the cost so far. That dives along the field, and shortcuts tidy up. */
const GREED = 1.2;
/** A move that fails is tried again at half the length, into bins half the size, up to this many times. */
const FINEST_LEVEL = 2;
/** Each such try waits for as long as this many more strides would. */
const FINER_DELAY = 16;
/**
 * Where the field leads through a gap that the robot cannot take, the tree would fill the floor before it. So beyond a
 * few nodes in a square, each makes the next wait this many strides longer, and the tree spreads out to other ways.
 */
const CROWD_DELAY = 2;
const UNCROWDED = 16;
const CROWD_STRIDES = 2;
const BIN_STRIDES = 0.75;
/**
 * That starves a gap that the robot can only just take. So in a tree of this many nodes, one try in so many goes to the
 * crowded or cramped node that has got furthest, by an estimate that counts this much more than the cost so far.
 */
const PRESSING_NODES = 500;
const PRESSING_TURNS = 2;
const PRESSING_GREED = 6;

// A node's numbers.
const X = 0;
const Y = 1;
const YAW = 2;
const COST = 3;
const GEAR = 4;
const PARENT = 5;
/** Which of `#moves` led to it. */
const MOVE = 6;
/** 1 once a move to it or from it has come near anything. */
const IS_CRAMPED = 7;
/** Infinite unless it was crowded or cramped when it was made. */
const PRESSING_KEY = 8;
const NODE_SIZE = 9;

/**
 * Hybrid A* from one end of a path: exact poses, of which each bin of position, heading and gear keeps the first.
 * The queue holds moves, and a move's footprint is swept only when its turn comes, which for most is never.
 */
export class Tree {
  readonly #floor: Floor;
  readonly #guide: Guide | undefined;
  /** 1 from the robot. -1 from the goal, where each move is undone. */
  readonly #direction: number;
  /** The vehicle's moves at each level in turn, as this tree makes them, with where each ends in the robot's frame. */
  readonly #moves: (Move & { ahead: number; aside: number; level: number })[] = [];
  readonly #queue = new PriorityQueue();
  /** The moves of crowded or cramped nodes again, once pressing has begun. */
  readonly #pressing = new PriorityQueue();
  #isPressing = false;
  #tries = 0;
  #triesAtNewSquare = 0;
  readonly #takenBins: Set<number>[] = [];
  /** By square and gear: how many nodes it holds. Counted together, a branch in reverse would keep out the forward one. */
  readonly #crowds = new Map<number, number>();
  #nodes = new Float64Array(64 * NODE_SIZE);
  #count = 0;
  #rootCount = 0;

  /** A tree with no guide does not grow: it is only there to be met. */
  constructor(floor: Floor, direction: number, guide?: Guide) {
    this.#floor = floor;
    this.#direction = direction;
    this.#guide = guide;
    for (let level = 0; level <= FINEST_LEVEL; level++) {
      this.#takenBins.push(new Set());
      for (const move of floor.vehicle.moves) {
        const distance = (direction * move.distance) / 2 ** level;
        const turn = (direction * move.turn) / 2 ** level;
        const chord = chordOf(distance, turn);
        this.#moves.push({
          distance,
          turn,
          ahead: chord * Math.cos(turn / 2),
          aside: chord * Math.sin(turn / 2),
          level,
        });
      }
    }
  }

  get size(): number {
    return this.#count;
  }

  get canGrow(): boolean {
    return this.#queue.size > 0;
  }

  /** Since it last reached new floor with room to spare. Slivers along the walls go on turning up. */
  get fruitlessTries(): number {
    return this.#tries - this.#triesAtNewSquare;
  }

  get memoryBytes(): number {
    return this.#nodes.byteLength + this.#queue.memoryBytes + this.#pressing.memoryBytes + 32 * this.#count;
  }

  /** Roots are numbered from 0, and come before all else. `next` is a root that this one is known to lead to. */
  addRoot({ x, y, yaw, gear }: GearedPose, cost: number, next = -1): void {
    const node = this.#add(x, y, yaw, cost, gear, next, -1, 1);
    this.#rootCount++;
    if (this.#guide !== undefined) this.#queueMoves(node, this.#guide.peek(x, y));
  }

  poseOf(node: number): GearedPose {
    const nodes = this.#nodes;
    const at = node * NODE_SIZE;
    return { x: nodes[at + X], y: nodes[at + Y], yaw: nodes[at + YAW], gear: nodes[at + GEAR] };
  }

  costOf(node: number): number {
    return this.#nodes[node * NODE_SIZE + COST];
  }

  /** That many nodes nearer to the tree's end of the path, or as near as there is. */
  ancestorOf(node: number, generations: number): number {
    let ancestor = node;
    for (let i = 0; i < generations && this.#nodes[ancestor * NODE_SIZE + PARENT] >= 0; i++) {
      ancestor = this.#nodes[ancestor * NODE_SIZE + PARENT];
    }
    return ancestor;
  }

  /** The moves between a node and its root, as the robot drives them. */
  branchOf(node: number): { root: number; moves: Move[] } {
    const moves: Move[] = [];
    let root = node;
    for (; root >= this.#rootCount; root = this.ancestorOf(root, 1)) {
      const { distance, turn } = this.#moves[this.#nodes[root * NODE_SIZE + MOVE]];
      moves.push({ distance: this.#direction * distance, turn: this.#direction * turn });
    }
    return { root, moves: this.#direction > 0 ? moves.reverse() : moves };
  }

  /** Tries the most promising move. Returns the node that it made, or -1. */
  grow(work: Work): number {
    const floor = this.#floor;
    const { vehicle } = floor;
    const guide = this.#guide as Guide;
    const nodes = this.#nodes;
    if (!this.#isPressing && this.#count >= PRESSING_NODES) this.#startPressing();
    this.#tries++;
    const item = this.#pressing.size > 0 && this.#tries % PRESSING_TURNS === 0 ? this.#pressing.top : this.#queue.top;
    const key = this.#queue.keyOf(item) as number;
    this.#queue.delete(item);
    this.#pressing.delete(item);
    const moveCount = vehicle.moves.length;
    const parent = Math.floor(item / this.#moves.length);
    const index = item - parent * this.#moves.length;
    const { distance, turn, ahead, aside, level } = this.#moves[index];
    const at = parent * NODE_SIZE;
    const from = this.poseOf(parent);
    const cos = Math.cos(from.yaw);
    const sin = Math.sin(from.yaw);
    const x = from.x + cos * ahead - sin * aside;
    const y = from.y + sin * ahead + cos * aside;
    const yaw = from.yaw + turn;
    const gear = Math.sign(this.#direction * distance) || from.gear;

    const bin = this.#binOf(x, y, yaw, gear, level);
    const isTaken = this.#takenBins[level].has(bin);
    const surcharge = isTaken ? 0 : floor.surcharge(from.x, from.y, from.yaw, distance, turn);
    if (surcharge > 0) nodes[at + IS_CRAMPED] = 1;
    if (isTaken || surcharge === Infinity) {
      if (level < FINEST_LEVEL && nodes[at + IS_CRAMPED] === 1)
        this.#enqueue(item + moveCount, key + FINER_DELAY * vehicle.stride);
      return -1;
    }

    const hub = floor.hubAt({ x, y, yaw });
    let estimate = guide.peek(hub.x, hub.y);
    if (estimate === Infinity) estimate = guide.costAt(hub, work);
    if (work.interrupted) {
      this.#enqueue(item, key);
      this.#tries--;
    }
    if (work.interrupted || estimate === Infinity) return -1;
    const before = floor.hubAt(from);
    const cost = nodes[at + COST] + this.#moveCost(before.x, before.y, hub.x, hub.y, index, from.gear) + surcharge;
    this.#takenBins[level].add(bin);
    const node = this.#add(x, y, yaw, cost, gear, parent, index, Number(surcharge > 0));
    this.#queueMoves(node, estimate);
    return node;
  }

  #queueMoves(node: number, estimate: number): void {
    const { vehicle } = this.#floor;
    const { hub } = vehicle;
    const guide = this.#guide as Guide;
    const { x, y, yaw, gear } = this.poseOf(node);
    const cos = Math.cos(yaw);
    const sin = Math.sin(yaw);
    const hubX = x + cos * hub.x - sin * hub.y;
    const hubY = y + sin * hub.x + cos * hub.y;
    const side = CROWD_STRIDES * vehicle.stride;
    const place = Math.floor(y / side) * Math.ceil(this.#floor.costmap.width / side) + Math.floor(x / side);
    const square = 2 * place + Number(gear < 0);
    const crowd = (this.#crowds.get(square) ?? 0) + 1;
    this.#crowds.set(square, crowd);
    const isCramped = this.#nodes[node * NODE_SIZE + IS_CRAMPED] === 1;
    if (crowd === 1 && !isCramped) this.#triesAtNewSquare = this.#tries;
    const delay = CROWD_DELAY * vehicle.stride * Math.max(0, crowd - UNCROWDED);
    this.#nodes[node * NODE_SIZE + PRESSING_KEY] =
      delay > 0 || isCramped ? this.costOf(node) + PRESSING_GREED * estimate : Infinity;
    const isCentred = hub.x === 0 && hub.y === 0;
    for (let index = 0; index < vehicle.moves.length; index++) {
      const move = this.#moves[index];
      const end = isCentred ? undefined : this.#floor.hubAt({ x: move.ahead, y: move.aside, yaw: move.turn });
      const ahead = end?.x ?? move.ahead;
      const aside = end?.y ?? move.aside;
      const toX = x + cos * ahead - sin * aside;
      const toY = y + sin * ahead + cos * aside;
      const cost = this.#moveCost(hubX, hubY, toX, toY, index, gear);
      const left = Math.min(guide.peek(toX, toY), estimate + cost);
      // A root where the field has not come is tried at once, which brings the field there.
      const key = left === Infinity ? 0 : this.costOf(node) + cost + GREED * left + delay;
      this.#enqueue(node * this.#moves.length + index, key);
    }
  }

  #enqueue(item: number, key: number): void {
    this.#queue.set(item, key);
    if (this.#isPressing) this.#press(item);
  }

  #startPressing(): void {
    this.#isPressing = true;
    for (const { item } of this.#queue.entries()) this.#press(item);
  }

  #press(item: number): void {
    const node = Math.floor(item / this.#moves.length);
    const { level } = this.#moves[item - node * this.#moves.length];
    const key = this.#nodes[node * NODE_SIZE + PRESSING_KEY];
    if (key < Infinity) this.#pressing.set(item, key + level * FINER_DELAY * this.#floor.vehicle.stride);
  }

  #moveCost(fromX: number, fromY: number, toX: number, toY: number, index: number, gear: number): number {
    const { turn } = this.#moves[index];
    const distance = this.#direction * this.#moves[index].distance;
    const shift = distance * gear < 0 ? this.#floor.vehicle.gearChangeCost : 0;
    return this.#floor.openCost(fromX, fromY, toX, toY, distance, turn) + shift;
  }

  #binOf(x: number, y: number, yaw: number, gear: number, level: number): number {
    const { vehicle, costmap } = this.#floor;
    const perCell = (1 << level) / (BIN_STRIDES * vehicle.stride);
    const headings = vehicle.headings << level;
    const heading = Math.round((yaw / FULL_TURN) * headings) % headings;
    const place = Math.floor(y * perCell) * Math.ceil(costmap.width * perCell) + Math.floor(x * perCell);
    return 2 * (place * headings + (heading < 0 ? heading + headings : heading)) + (gear < 0 ? 1 : 0);
  }

  #add(
    x: number,
    y: number,
    yaw: number,
    cost: number,
    gear: number,
    parent: number,
    move: number,
    cramped: number,
  ): number {
    const at = this.#count * NODE_SIZE;
    if (at === this.#nodes.length) this.#nodes = grown(this.#nodes, 2 * at);
    const nodes = this.#nodes;
    nodes[at + X] = x;
    nodes[at + Y] = y;
    nodes[at + YAW] = yaw;
    nodes[at + COST] = cost;
    nodes[at + GEAR] = gear;
    nodes[at + PARENT] = parent;
    nodes[at + MOVE] = move;
    nodes[at + IS_CRAMPED] = cramped;
    return this.#count++;
  }
}
