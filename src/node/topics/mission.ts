import { decode, encode } from "../../messages/codec.js";
import { STRING } from "../../messages/types.js";
import type { MissionEvent } from "../../mission/executor.js";
import type { Mission } from "../../mission/mission.js";
import type { Publisher } from "../bus.js";
import type { MissionReport } from "../engine/mission-report.js";
import type { EngineOutput } from "../engine/protocol.js";
import type { GoalInput } from "../inputs/goals.js";
import type { Input, InputContext } from "../inputs/input.js";
import { MISSION_INPUTS, MISSION_OUTPUTS } from "../names.js";

const MAX_UNREPORTED_EVENTS = 1000;

/** A mission's topics: events in, the plan and the current action out. It sets the goal. */
export class MissionTopics implements Input {
  report: MissionReport | undefined;
  readonly #mission: Mission;
  readonly #context: InputContext;
  readonly #goal: GoalInput;
  readonly #plan: Publisher;
  readonly #action: Publisher;
  /** Events that the newest progress does not include, and that a new engine must therefore hear again. */
  #unreported: { event: MissionEvent; id: number }[] = [];
  #eventCount = 0;
  #isPaused = false;

  constructor(mission: Mission, context: InputContext, goal: GoalInput) {
    const { handle } = context;
    this.#mission = mission;
    this.#context = context;
    this.#goal = goal;
    this.#plan = handle.advertise(MISSION_OUTPUTS.plan);
    this.#action = handle.advertise(MISSION_OUTPUTS.action);
    goal.refusal = "The mission sets the goal. To set your own, start without mission_file.";
    for (const kind of Object.keys(MISSION_INPUTS) as MissionEvent["kind"][]) {
      handle.subscribe(MISSION_INPUTS[kind], (cdr) => this.#hear({ kind, text: decode(STRING, cdr).data }));
    }
  }

  /** Why the mission has no plan. */
  get problem(): string | undefined {
    const { status, reason } = this.report ?? {};
    return status === "no-plan" || status === "timeout" ? reason : undefined;
  }

  /** Starts the mission in a new engine, from where it had got to. */
  resend(): void {
    this.#context.send({ kind: "mission", mission: this.#mission, progress: this.report?.progress });
    for (const unreported of this.#unreported) this.#context.send({ kind: "mission-event", ...unreported });
  }

  receive({ report, lastEventId }: EngineOutput & { kind: "mission" }): void {
    const { bus } = this.#context.handle;
    const last = this.report;
    this.report = report;
    this.#unreported = this.#unreported.filter(({ id }) => id > lastEventId);
    for (const warning of report.warnings) bus.log("warn", warning);
    if (report.plan !== last?.plan) this.#plan.publish(encode(STRING, { data: report.plan }));
    // The same action twice running is two messages.
    const isNewStep = report.action !== "" && report.progress.endedSteps !== last?.progress.endedSteps;
    if (report.action !== last?.action || isNewStep) this.#action.publish(encode(STRING, { data: report.action }));
    if (summaryOf(report) !== (last && summaryOf(last))) bus.log(this.problem ? "warn" : "info", summaryOf(report));
    if (JSON.stringify(report.goal) !== JSON.stringify(last?.goal) && !this.#isPaused) this.#driveOn();
  }

  /** Stops the driving. Returns how to resume it, in words. */
  pause(): string {
    this.#isPaused = true;
    this.#goal.set([]);
    return `Stopped the mission's driving. A message on ${MISSION_INPUTS.retry.name} resumes it.`;
  }

  #hear(event: MissionEvent): void {
    if (this.#isPaused && event.kind === "retry") {
      this.#isPaused = false;
      this.#driveOn();
      return;
    }
    const unreported = { event, id: ++this.#eventCount };
    if (this.#unreported.push(unreported) > MAX_UNREPORTED_EVENTS) this.#unreported.shift();
    this.#context.send({ kind: "mission-event", ...unreported });
  }

  #driveOn(): void {
    this.#goal.set(this.report?.goal ? [this.report.goal] : []);
  }
}

function summaryOf({ status, reason, steps }: MissionReport): string {
  const detail = reason || steps.join(", ");
  return `Mission ${status}${detail && `: ${detail}`}`;
}
