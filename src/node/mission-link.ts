import type { MissionEvent } from "../mission/executor.js";
import type { Mission } from "../mission/mission.js";
import type { Bus } from "./bus.js";
import type { NodeInputs } from "./inputs/node-inputs.js";
import type { MissionReport } from "./mission/report.js";
import { MISSION_INPUTS, MissionTopics } from "./mission/topics.js";

const MAX_UNREPORTED_EVENTS = 1000;

/** Joins a mission's topics to its session beside the planner, and lets the mission drive the goal. */
export class MissionLink {
  report: MissionReport | undefined;
  readonly #mission: Mission;
  readonly #inputs: NodeInputs;
  readonly #topics: MissionTopics;
  /** Events that the newest progress does not include, and that a new engine must therefore hear again. */
  #unreported: { event: MissionEvent; id: number }[] = [];
  #eventCount = 0;
  #isPaused = false;

  constructor(bus: Bus, mission: Mission, inputs: NodeInputs) {
    this.#mission = mission;
    this.#inputs = inputs;
    this.#topics = new MissionTopics(bus, (event) => this.#hear(event));
    inputs.goal.isMissionDriven = true;
  }

  /** Why the mission has no plan. */
  get problem(): string | undefined {
    const { status, reason } = this.report ?? {};
    return status === "no-plan" || status === "timeout" ? reason : undefined;
  }

  /** Starts the mission in a new engine, from where it had got to. */
  resend(): void {
    this.#inputs.send({ kind: "mission", mission: this.#mission, progress: this.report?.progress });
    for (const unreported of this.#unreported) this.#inputs.send({ kind: "mission-event", ...unreported });
  }

  receive(report: MissionReport, lastEventId: number): void {
    const isNewGoal = JSON.stringify(report.goal) !== JSON.stringify(this.report?.goal);
    this.report = report;
    this.#unreported = this.#unreported.filter(({ id }) => id > lastEventId);
    this.#topics.publish(report);
    if (isNewGoal && !this.#isPaused) this.#driveOn();
  }

  /** Stops the driving. Returns how to resume it, in words. */
  pause(): string {
    this.#isPaused = true;
    this.#inputs.goal.set(undefined);
    return `Stopped the mission's driving. A message on ${MISSION_INPUTS.retry.name} resumes it.`;
  }

  close(): void {
    this.#topics.dispose();
  }

  #hear(event: MissionEvent): void {
    if (this.#isPaused && event.kind === "retry") {
      this.#isPaused = false;
      this.#driveOn();
      return;
    }
    const unreported = { event, id: ++this.#eventCount };
    if (this.#unreported.push(unreported) > MAX_UNREPORTED_EVENTS) this.#unreported.shift();
    this.#inputs.send({ kind: "mission-event", ...unreported });
  }

  #driveOn(): void {
    this.#inputs.goal.set(this.report?.goal);
  }
}
