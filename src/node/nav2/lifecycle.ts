import { InputError } from "../../common/input-error.js";
import type { Bus, Publisher } from "../bus.js";
import { report } from "../bus.js";
import type { NodeHandle } from "../node-handle.js";

/** The ids of lifecycle_msgs/State. */
const STATES = {
  unconfigured: 1,
  inactive: 2,
  active: 3,
  finalized: 4,
  configuring: 10,
  cleaningup: 11,
  shuttingdown: 12,
  activating: 13,
  deactivating: 14,
} as const;

type State = keyof typeof STATES;

/** Each finishes its step, or throws and leaves the state as it was. */
export interface LifecycleSteps {
  configure(): void;
  activate(): Promise<void>;
  deactivate(): void;
  cleanup(): Promise<void>;
  shutdown(): Promise<void>;
}

interface Transition {
  readonly id: number;
  readonly label: keyof LifecycleSteps;
  readonly from: State;
  readonly through: State;
  readonly to: State;
}

const TRANSITIONS: readonly Transition[] = [
  { id: 1, label: "configure", from: "unconfigured", through: "configuring", to: "inactive" },
  { id: 2, label: "cleanup", from: "inactive", through: "cleaningup", to: "unconfigured" },
  { id: 3, label: "activate", from: "inactive", through: "activating", to: "active" },
  { id: 4, label: "deactivate", from: "active", through: "deactivating", to: "inactive" },
  { id: 5, label: "shutdown", from: "unconfigured", through: "shuttingdown", to: "finalized" },
  { id: 6, label: "shutdown", from: "inactive", through: "shuttingdown", to: "finalized" },
  { id: 7, label: "shutdown", from: "active", through: "shuttingdown", to: "finalized" },
];

const EVENT = "lifecycle_msgs/msg/TransitionEvent";

const stateMessage = (state: State) => ({ id: STATES[state], label: state });

const describe = ({ id, label }: { id: number; label: string }, from: State, to: State) => ({
  transition: { id, label },
  start_state: stateMessage(from),
  goal_state: stateMessage(to),
});

/** The id of each step's success. Its failure is the next. */
const SUCCESS_IDS = { configure: 10, cleanup: 20, activate: 30, deactivate: 40, shutdown: 50 };

const GRAPH = [
  ...TRANSITIONS.map((each) => describe(each, each.from, each.through)),
  ...TRANSITIONS.filter(({ label }, index) => TRANSITIONS[index - 1]?.label !== label).flatMap(
    ({ label, from, through, to }) => [
      describe({ id: SUCCESS_IDS[label], label: "transition_success" }, through, to),
      describe({ id: SUCCESS_IDS[label] + 1, label: "transition_failure" }, through, label === "shutdown" ? to : from),
    ],
  ),
];

/** ROS 2's managed node: the services that Nav2's lifecycle manager and `ros2 lifecycle` use. */
export class Lifecycle {
  readonly #bus: Bus;
  readonly #steps: LifecycleSteps;
  readonly #events: Publisher;
  #state: State = "unconfigured";

  constructor(handle: NodeHandle, steps: LifecycleSteps) {
    this.#bus = handle.bus;
    this.#steps = steps;
    this.#events = handle.advertise({ name: "~/transition_event", type: EVENT, delivery: "reliable", depth: 10 });
    handle.serve("~/get_state", "lifecycle_msgs/srv/GetState", () => ({
      current_state: stateMessage(this.#state),
    }));
    handle.serve("~/get_available_states", "lifecycle_msgs/srv/GetAvailableStates", () => ({
      available_states: (Object.keys(STATES) as State[]).map(stateMessage),
    }));
    handle.serve("~/get_available_transitions", "lifecycle_msgs/srv/GetAvailableTransitions", () => ({
      available_transitions: this.#available().map((each) => describe(each, each.from, each.through)),
    }));
    handle.serve("~/get_transition_graph", "lifecycle_msgs/srv/GetAvailableTransitions", () => ({
      available_transitions: GRAPH,
    }));
    handle.serve<{ transition: { id: number; label: string } }>(
      "~/change_state",
      "lifecycle_msgs/srv/ChangeState",
      async ({ transition }) => ({ success: await this.change(transition.label || transition.id) }),
    );
  }

  /** Takes a transition's label or id. False if it is illegal now, or fails. */
  async change(wanted: string | number): Promise<boolean> {
    const transition = this.#available().find(({ id, label }) => wanted === id || wanted === label);
    if (!transition) {
      this.#bus.log("warn", `Refused the transition ${JSON.stringify(wanted)}: the node is ${this.#state}.`);
      return false;
    }
    this.#enter(transition.through, transition);
    try {
      await this.#steps[transition.label]();
    } catch (error) {
      if (error instanceof InputError) this.#bus.log("error", `Cannot ${transition.label}: ${error.message}`);
      else report(this.#bus, error);
      this.#enter(transition.from, transition);
      return false;
    }
    this.#enter(transition.to, transition);
    this.#bus.log("info", `Now ${transition.to}.`);
    return true;
  }

  #available(): Transition[] {
    return TRANSITIONS.filter(({ from }) => from === this.#state);
  }

  #enter(state: State, transition: Transition): void {
    this.#events.publish(this.#bus.codecOf(EVENT).encode(describe(transition, this.#state, state)));
    this.#state = state;
  }
}
