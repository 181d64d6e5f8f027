import { InputError } from "../../common/input-error.js";
import { installedCodec } from "../interfaces.js";
import type { RosNode } from "../ros-node.js";
import { serveMessages } from "../serve-messages.js";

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

const describe = ({ id, label }: Pick<Transition, "id" | "label">, from: State, to: State) => ({
  transition: { id, label },
  start_state: stateMessage(from),
  goal_state: stateMessage(to),
});

/** ROS 2's managed node: the services that Nav2's lifecycle manager and `ros2 lifecycle` use. */
export class Lifecycle {
  readonly #node: RosNode;
  readonly #steps: LifecycleSteps;
  readonly #events: ReturnType<RosNode["advertise"]>;
  #state: State = "unconfigured";

  constructor(node: RosNode, steps: LifecycleSteps) {
    this.#node = node;
    this.#steps = steps;
    this.#events = node.advertise({ name: "~/transition_event", type: EVENT, delivery: "reliable", depth: 10 });
    serveMessages(node, "~/get_state", "lifecycle_msgs/srv/GetState", () => ({
      current_state: stateMessage(this.#state),
    }));
    serveMessages(node, "~/get_available_states", "lifecycle_msgs/srv/GetAvailableStates", () => ({
      available_states: (Object.keys(STATES) as State[]).map(stateMessage),
    }));
    serveMessages(node, "~/get_available_transitions", "lifecycle_msgs/srv/GetAvailableTransitions", () => ({
      available_transitions: this.#available().map((each) => describe(each, each.from, each.through)),
    }));
    serveMessages<{ transition: { id: number; label: string } }>(
      node,
      "~/change_state",
      "lifecycle_msgs/srv/ChangeState",
      async ({ transition }) => ({ success: await this.change(transition.label || transition.id) }),
    );
  }

  /** Takes a transition's label or id. False if it is illegal now, or fails. */
  async change(wanted: string | number): Promise<boolean> {
    const transition = this.#available().find(({ id, label }) => wanted === id || wanted === label);
    if (!transition) {
      this.#node.log("warn", `Refused the transition ${JSON.stringify(wanted)}: the node is ${this.#state}.`);
      return false;
    }
    this.#enter(transition.through, transition);
    try {
      await this.#steps[transition.label]();
    } catch (error) {
      if (error instanceof InputError) this.#node.log("error", `Cannot ${transition.label}: ${error.message}`);
      else this.#node.report(error);
      this.#enter(transition.from, transition);
      return false;
    }
    this.#enter(transition.to, transition);
    this.#node.log("info", `Now ${transition.to}.`);
    return true;
  }

  #available(): Transition[] {
    return TRANSITIONS.filter(({ from }) => from === this.#state);
  }

  #enter(state: State, transition: Transition): void {
    this.#events.publish(installedCodec(EVENT).encode(describe(transition, this.#state, state)));
    this.#state = state;
  }
}
