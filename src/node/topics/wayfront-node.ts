import { InputError } from "../../common/input-error.js";
import { encode } from "../../messages/codec.js";
import { TRIGGER } from "../../messages/types.js";
import type { Mission } from "../../mission/mission.js";
import type { Parameters } from "../../parameters/schema.js";
import { resolveParameters } from "../../parameters/schema.js";
import { settingsOf, settingWarnings } from "../../parameters/settings.js";
import type { Bus, Controller, LogLevel, Service } from "../bus.js";
import type { CoreOptions } from "../core.js";
import { NodeCore } from "../core.js";
import type { EngineOutput, NodeStatus } from "../engine/protocol.js";
import { GoalInput } from "../inputs/goals.js";
import { FOLLOW_PATH_ACTION, SERVICES } from "../names.js";
import { serveMakePlan } from "./make-plan.js";
import { MissionTopics } from "./mission.js";
import { PathFollower } from "./path-follower.js";
import { PlanTopics } from "./plan-topics.js";

/** A path may be wrong once a change has gone unread for this long. */
const STALL_SECONDS = 2;
/** Every other status is a warning. */
const LOG_LEVELS: Partial<Record<NodeStatus, LogLevel>> = {
  found: "info",
  arrived: "info",
  waiting: "info",
  "planner-failed": "error",
};
/** These name files and topics, which are opened once. */
export const FIXED_PARAMETER = /_file$|^require_|^observation_sources$|_topics?$|\.(topic|data_type)$/;

export interface NodeOptions extends CoreOptions {
  readonly parameters?: Partial<Parameters>;
  /** What `mission_file` holds. */
  readonly mission?: Mission;
}

/** The plain front end: goals come on topics, and a path stands on `plan` for as long as it is right. */
export class WayfrontNode {
  readonly core: NodeCore;
  /** As they were given. */
  parameters: Readonly<Parameters>;
  readonly #goal: GoalInput;
  readonly #plan: PlanTopics;
  #mission: MissionTopics | undefined;
  #controller: Controller | undefined;
  #logged = "";

  /** Throws `InputError` for a bad parameter. */
  constructor(bus: Bus, options: NodeOptions) {
    this.parameters = resolveParameters(options.parameters);
    const settings = settingsOf(this.parameters);
    for (const text of settingWarnings(settings)) bus.log("warn", text);
    const core = new NodeCore(bus, settings, options);
    const { inputs, handle } = core;
    this.core = core;
    this.#plan = new PlanTopics(bus);
    this.#goal = new GoalInput(inputs, (goals, id) => inputs.send({ kind: "goals", goals, id }));
    core.start(() => {
      inputs.check(settings);
      if (this.parameters.follow_path) this.#plan.follower = this.#connectFollower();
      this.#mission = options.mission && new MissionTopics(options.mission, inputs, this.#goal);
      inputs.all.push(this.#goal, this.#mission ?? {});
      this.#goal.listen();
      for (const mask of inputs.masks) mask.publishSpeedLimit(() => inputs.pose());
      serveMakePlan(core);
      const succeed = (message: string) => encode(`${TRIGGER}_Response`, { success: true, message });
      const trigger = (service: Service, act: () => string) =>
        handle.own(bus.serve(service, (_, respond) => respond(succeed(act()))));
      trigger(SERVICES.cancelGoal, () => this.#cancelGoal());
      trigger(SERVICES.clearObstacles, () => {
        inputs.clearObstacles();
        return "Forgot what the sensors had marked.";
      });
      core.on("output", (output) => this.#receive(output));
      core.on("failure", (cause) =>
        this.#withdraw(
          "planner-failed",
          `The planning worker died (${cause}). It is restarting with the map and the goal.`,
        ),
      );
      core.on("tick", () => {
        if (core.unreadSeconds() >= STALL_SECONDS && this.#plan.hasPath) this.#withdrawStalled();
        this.#plan.repeatForNewSubscribers();
      });
      core.on("second", () => {
        this.#plan.follower?.everySecond();
        this.#report();
      });
    });
  }

  /** What is missing for a path, each in words that follow "waiting for". */
  waitingFor(): string[] {
    const { current, problem } = this.#goal;
    const goal = current.length > 0 ? [] : [problem ? `the goal's transform (${problem})` : "a goal"];
    return [...this.core.inputs.missing(), ...goal];
  }

  /** Throws `InputError` with nothing changed. */
  setParameters(changes: Readonly<Record<string, unknown>>): void {
    const before: Readonly<Record<string, unknown>> = this.parameters;
    const parameters = resolveParameters({ ...before, ...changes });
    const fixed = Object.keys(changes).find((name) => FIXED_PARAMETER.test(name) && changes[name] !== before[name]);
    if (fixed) throw new InputError(`${fixed} is read once, at the start. Restart the node to change it.`);
    const settings = settingsOf(parameters);
    this.core.inputs.check(settings);
    if (parameters.follow_path !== before.follow_path) {
      this.#plan.follower?.setPath(undefined);
      this.#plan.follower = parameters.follow_path ? this.#connectFollower() : undefined;
    }
    this.parameters = parameters;
    for (const text of settingWarnings(settings)) this.core.handle.warn(text);
    this.core.configure(settings);
  }

  /** Withdraws the path, since nothing will keep it right from now on. */
  async close(): Promise<void> {
    this.#plan.withdraw(this.core.inputs.frames.header(), "waiting", "The node has stopped.");
    await this.core.close();
  }

  #connectFollower(): PathFollower {
    const { handle } = this.core;
    this.#controller ??= handle.bus.connectController(FOLLOW_PATH_ACTION);
    return new PathFollower(this.#controller, {
      onSuccess: () => {
        const goal = this.#goal.lastOf(this.#plan.noteSuccess());
        if (goal) this.core.inputs.send({ kind: "arrived", goal });
      },
      onChange: () => {
        this.#plan.review(this.parameters);
        this.#report();
      },
    });
  }

  #cancelGoal(): string {
    if (this.#mission) return this.#mission.pause();
    const hadGoal = this.#goal.current.length > 0 || this.#goal.problem;
    this.#goal.set([]);
    return hadGoal ? "Cancelled the goal." : "There was no goal.";
  }

  #receive(output: EngineOutput): void {
    if (output.kind === "follow") this.#plan.follower?.follow(this.parameters);
    else if (output.kind === "mission") this.#mission?.receive(output);
    if (output.kind !== "plan") return;
    this.#goal.keepLast(output.goalsLeft, output.goalId);
    if (output.summary.status === "found" && this.core.unreadSeconds() >= STALL_SECONDS) {
      this.#withdrawStalled();
      return;
    }
    const isNews = this.#plan.publish(output, this.parameters);
    this.core.diagnostics.countPlan(output.summary);
    if (isNews) this.#report();
  }

  #withdrawStalled(): void {
    const cause = `The planner has not looked at its newest input for ${STALL_SECONDS} s.`;
    this.#withdraw("timeout", `${cause} If this lasts, send maps less often.`);
    this.core.withdrawLocalField();
    this.core.inputs.send({ kind: "republish" });
  }

  #withdraw(status: NodeStatus, reason: string): void {
    this.#plan.withdraw(this.core.inputs.frames.header(), status, reason);
    this.#report();
  }

  /** What is new goes to the log as well. */
  #report(): void {
    const { status, reason } = this.#plan;
    const problem = this.#mission?.problem;
    const mission = this.#mission?.report?.status;
    const { message, isWarning } = this.core.diagnostics.publish({
      status,
      reason,
      missing: this.waitingFor(),
      problem,
      mission,
    });
    if (message !== this.#logged)
      this.core.handle.bus.log(isWarning ? "warn" : (LOG_LEVELS[status] ?? "warn"), message);
    this.#logged = message;
  }
}
