import { decode, encode } from "../messages/codec.js";
import { STRING } from "../messages/types.js";
import type { Bus } from "../node/bus.js";
import { MISSION_INPUTS, MISSION_OUTPUTS } from "../node/names.js";

const ACTION_SECONDS = 1.5;

/** Does each action that a mission asks for, which takes a moment and never fails. */
export class Hands {
  readonly doneSteps: { action: string; place: string | null }[] = [];
  /** As the node last published it. */
  plan: { status: string; reason: string; steps: Hands["doneSteps"] } = { status: "waiting", reason: "", steps: [] };

  constructor(bus: Bus) {
    const done = bus.advertise(MISSION_INPUTS.done);
    bus.subscribe(MISSION_OUTPUTS.plan, (cdr) => {
      this.plan = JSON.parse(decode(STRING, cdr).data);
    });
    bus.subscribe(MISSION_OUTPUTS.action, (cdr) => {
      const action = decode(STRING, cdr).data;
      if (action === "") return;
      const stop = bus.every(ACTION_SECONDS, () => {
        stop();
        this.doneSteps.push({ action, place: this.plan.steps[0]?.place ?? null });
        done.publish(encode(STRING, { data: action }));
      });
    });
  }
}
