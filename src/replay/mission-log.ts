import { decode } from "../messages/codec.js";
import { STRING } from "../messages/types.js";
import type { Bus } from "../node/bus.js";
import { MISSION_OUTPUTS } from "../node/names.js";
import type { MissionState } from "./result.js";

/** Each change of a mission's status or steps. Changes of price alone are left out. */
export class MissionLog {
  readonly states: MissionState[] = [];

  listen(bus: Bus, secondsNow: () => number): void {
    let last = "";
    bus.subscribe(MISSION_OUTPUTS.plan, (cdr) => {
      const { status, reason, steps }: MissionState = JSON.parse(decode(STRING, cdr).data);
      const state = { status, reason, steps: steps.map(({ action, place }) => ({ action, place })) };
      if (JSON.stringify(state) !== last) this.states.push({ seconds: secondsNow(), ...state });
      last = JSON.stringify(state);
    });
  }

  get isDone(): boolean {
    return this.states.at(-1)?.status === "done";
  }

  /** Why the mission has no plan now. */
  get problem(): string | undefined {
    const state = this.states.at(-1);
    return state?.status === "no-plan" || state?.status === "timeout" ? state.reason : undefined;
  }
}
