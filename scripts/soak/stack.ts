import { setTimeout as sleep } from "node:timers/promises";
import { transformOf } from "../../src/geometry/rigid.js";
import type { Point } from "../../src/geometry/types.js";
import { decode, encode } from "../../src/messages/codec.js";
import { headerOf, nanosecondsOf, poseMessageOf, stampOf } from "../../src/messages/convert.js";
import { readPath } from "../../src/messages/read.js";
import { CLOCK, DIAGNOSTICS, GRID, GRID_UPDATE, POSE, TF } from "../../src/messages/types.js";
import { writeGrid } from "../../src/messages/write.js";
import { INPUTS, OUTPUTS } from "../../src/node/names.js";
import { RosNode } from "../../src/ros/ros-node.js";
import { until } from "../../test/ros/support/until.js";
import { type Floor, GOAL, METRES_PER_CELL, type Patch, START } from "./floor.js";

const CLOCK_PERIOD_SECONDS = 0.02;
const START_NS = 1_000_000_000_000n;

/** The rest of a robot, as the node sees it. Its clock runs slow, so that a busy machine expires no transform. */
export class Stack {
  /** Since they were last taken. */
  readonly paths: Point[][] = [];
  latest: { path: Point[]; atMs: number } = { path: [], atMs: 0 };
  costs: Int8Array = new Int8Array();
  health: Record<string, string> = {};
  readonly #node = new RosNode("soak");
  #publishers = this.#advertise(true);
  #nowNs = START_NS;
  #nodeTimeNs = 0n;

  constructor() {
    const node = this.#node;
    node.subscribe({ ...OUTPUTS.plan, depth: 1000 }, (cdr) => {
      this.latest = { atMs: performance.now(), path: readPath(cdr).poses };
      this.paths.push(this.latest.path);
    });
    node.subscribe({ ...OUTPUTS.costmap, name: "wayfront/costmap" }, (cdr) => {
      this.costs = decode(GRID, cdr).data;
    });
    node.subscribe({ ...OUTPUTS.potential, name: "wayfront/potential" }, () => {});
    node.subscribe(OUTPUTS.diagnostics, (cdr) => {
      const { header, status } = decode(DIAGNOSTICS, cdr);
      this.#nodeTimeNs = nanosecondsOf(header.stamp);
      this.health = Object.fromEntries(status[0].values.map(({ key, value }) => [key, value]));
    });
    const clock = node.advertise({ name: "/clock", type: CLOCK, delivery: "sensor", depth: 1 });
    node.every(CLOCK_PERIOD_SECONDS, () => {
      this.#nowNs += BigInt(CLOCK_PERIOD_SECONDS * 1e8);
      clock.publish(encode(CLOCK, { clock: stampOf(this.#nowNs) }));
      const transform = transformOf({ ...START, yaw: 0 });
      this.#publishers.tf.publish(
        encode(TF, { transforms: [{ header: this.#header(), child_frame_id: "base_link", transform }] }),
      );
    });
  }

  async connect(): Promise<void> {
    await until("the node to subscribe", () => Object.values(this.#publishers).every((each) => each.hasSubscribers()));
    await until("the node to hear the clock", () => this.#nodeTimeNs > 0n);
    this.#publishers.goal.publish(encode(POSE, { header: this.#header(), pose: poseMessageOf(GOAL) }));
  }

  async restartPublishers(isMapLatched: boolean): Promise<void> {
    for (const publisher of Object.values(this.#publishers)) publisher.close();
    this.#publishers = this.#advertise(isMapLatched);
    await this.connect();
  }

  async jumpBack(): Promise<void> {
    const beforeNs = this.#nowNs;
    this.#nowNs -= 30_000_000_000n;
    await until("the node to go back in time", () => this.#nodeTimeNs < beforeNs - 15_000_000_000n);
  }

  sendMap({ width, height, origin, cells }: Floor): void {
    const info = { width, height, resolution: METRES_PER_CELL, origin: poseMessageOf(origin) };
    this.#publishers.map.publish(writeGrid(this.#header(), { info, data: cells }));
  }

  sendPatch(patch: Patch): void {
    this.#publishers.patches.publish(encode(GRID_UPDATE, { header: this.#header(), ...patch }));
  }

  async close(): Promise<void> {
    // A node may not be closed from within one of its callbacks.
    await sleep(0);
    this.#node.close();
  }

  /** No two messages share a stamp. */
  #header() {
    this.#nowNs += 10_000n;
    return headerOf("map", this.#nowNs);
  }

  #advertise(isMapLatched: boolean) {
    const node = this.#node;
    return {
      map: node.advertise({ ...INPUTS.map, delivery: isMapLatched ? "latched" : "reliable" }),
      patches: node.advertise({ ...INPUTS.mapUpdates, delivery: "reliable" }),
      tf: node.advertise(INPUTS.tf),
      goal: node.advertise(INPUTS.goal),
    };
  }
}
