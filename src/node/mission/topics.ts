import { InputError } from "../../common/input-error.js";
import { decode, encode } from "../../messages/codec.js";
import { STRING } from "../../messages/types.js";
import type { MissionEvent } from "../../mission/executor.js";
import type { Bus, Publisher, Topic } from "../bus.js";
import type { MissionReport } from "./report.js";

const topic = (name: string, delivery: Topic["delivery"], depth: number): Topic => ({
  name: `~/mission/${name}`,
  type: STRING,
  delivery,
  depth,
});

export const MISSION_INPUTS = {
  done: topic("done", "reliable", 100),
  failed: topic("failed", "reliable", 100),
  retry: topic("retry", "reliable", 100),
  facts: topic("facts", "reliable", 100),
} as const satisfies Record<MissionEvent["kind"], Topic>;

export const MISSION_OUTPUTS = {
  plan: topic("plan", "latched", 1),
  action: topic("action", "latched", 1),
} as const;

/** A mission's side of the bus: events in, the plan and the current action out. */
export class MissionTopics {
  readonly #bus: Bus;
  readonly #plan: Publisher;
  readonly #action: Publisher;
  readonly #unsubscribes: (() => void)[];
  #last: MissionReport | undefined;

  constructor(bus: Bus, onEvent: (event: MissionEvent) => void) {
    this.#bus = bus;
    this.#plan = bus.advertise(MISSION_OUTPUTS.plan);
    this.#action = bus.advertise(MISSION_OUTPUTS.action);
    this.#unsubscribes = (Object.keys(MISSION_INPUTS) as MissionEvent["kind"][]).map((kind) =>
      bus.subscribe(MISSION_INPUTS[kind], (cdr) => {
        try {
          onEvent({ kind, text: decode(STRING, cdr).data });
        } catch (error) {
          if (!(error instanceof InputError)) throw error;
          bus.log("warn", `Ignored a message on mission/${kind}. ${error.message}`);
        }
      }),
    );
  }

  publish(report: MissionReport): void {
    const last = this.#last;
    this.#last = report;
    for (const warning of report.warnings) this.#bus.log("warn", warning);
    if (report.plan !== last?.plan) this.#plan.publish(encode(STRING, { data: report.plan }));
    // The same action twice running is two messages.
    const isNewStep = report.action !== "" && report.progress.endedSteps !== last?.progress.endedSteps;
    if (report.action !== last?.action || isNewStep) this.#action.publish(encode(STRING, { data: report.action }));
    if (summaryOf(report) !== (last && summaryOf(last))) {
      this.#bus.log(report.status === "no-plan" || report.status === "timeout" ? "warn" : "info", summaryOf(report));
    }
  }

  dispose(): void {
    for (const unsubscribe of this.#unsubscribes) unsubscribe();
  }
}

function summaryOf({ status, reason, steps }: MissionReport): string {
  const detail = reason || steps.join(", ");
  return `Mission ${status}${detail && `: ${detail}`}`;
}
