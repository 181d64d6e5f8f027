import { ODOMETRY } from "../messages/types.js";
import type { RecordedTopic } from "../recordings/types.js";
import type { Survey, Timing } from "./survey.js";

/** TF keeps this much history, so stamps that are further apart than this can never be used together. */
const SAME_CLOCK_NS = 10_000_000_000n;

export const areOnOneClock = (aNs: bigint, bNs: bigint): boolean =>
  aNs - bNs <= SAME_CLOCK_NS && bNs - aNs <= SAME_CLOCK_NS;

/** The stamps that tell the robot's time. */
export interface ClockSource {
  readonly kind: "clock" | "link" | "topic";
  /** A topic, or a link's child frame. */
  readonly name: string;
  readonly timing: Timing;
  readonly description: string;
}

interface ClockClues {
  readonly clockTopic?: RecordedTopic;
  readonly links: readonly string[];
  readonly poseTopic?: RecordedTopic;
  readonly scans: readonly RecordedTopic[];
}

/** `/clock` if the robot's stamps follow it, or else the stamps nearest to its odometry. */
export function chooseClock(
  survey: Survey,
  { clockTopic, links, poseTopic, scans }: ClockClues,
): ClockSource | undefined {
  const source = (kind: ClockSource["kind"], name: string, description: string): ClockSource[] => {
    const timing = (kind === "link" ? survey.linkTimings : survey.topicTimings).get(name);
    return timing?.advances ? [{ kind, name, timing, description }] : [];
  };
  const ofTopic = ({ name }: RecordedTopic): ClockSource[] => source("topic", name, `the stamps of ${name}`);
  const [stamps] = [
    ...(poseTopic?.type === ODOMETRY ? ofTopic(poseTopic) : []),
    ...links.flatMap((child) => source("link", child, `the stamps of ${survey.tree.ancestry(child)[1]} → ${child}`)),
    ...[...scans, poseTopic ?? []].flat().flatMap(ofTopic),
  ];
  const [clock] = clockTopic ? source("clock", clockTopic.name, clockTopic.name) : [];
  return clock && (!stamps || areOnOneClock(clock.timing.lagNs, stamps.timing.lagNs)) ? clock : stamps;
}

/** The time that a node on the robot would have seen, which in a simulation is far from the recorder's. */
export class RobotClock {
  readonly #source: ClockSource | undefined;
  #lagNs: bigint;
  #nowNs: bigint;

  constructor(source: ClockSource | undefined) {
    this.#source = source;
    this.#lagNs = source?.timing.lagNs ?? 0n;
    this.#nowNs = source?.kind === "clock" ? source.timing.firstStampNs : 0n;
  }

  /** Takes a stamp from any topic or link, and heeds its source's. */
  hear(kind: ClockSource["kind"], name: string, recorderNs: bigint, stampNs: bigint): void {
    if (kind !== this.#source?.kind || name !== this.#source.name || stampNs <= 0n) return;
    this.#lagNs = recorderNs - stampNs;
    if (kind === "clock" || !areOnOneClock(stampNs, this.#nowNs)) this.#nowNs = stampNs;
  }

  /** `/clock` stands still between its messages. Stamps do not, so that time passes when they stop coming. */
  at(recorderNs: bigint): bigint {
    const estimateNs = recorderNs - this.#lagNs;
    if (this.#source?.kind !== "clock" && estimateNs > this.#nowNs) this.#nowNs = estimateNs;
    return this.#nowNs;
  }
}
