import { InputError } from "../common/input-error.js";
import type { Pose } from "../geometry/types.js";
import type { Mission } from "../mission/mission.js";
import { type Parameters, resolveParameters } from "../parameters/schema.js";
import type { Bus, Controller } from "./bus.js";
import { Diagnostics } from "./diagnostics.js";
import { FieldTopics } from "./field-topics.js";
import type { Host, HostListener } from "./host/engine.js";
import { checkInflation } from "./inputs/check-inflation.js";
import { NodeInputs } from "./inputs/node-inputs.js";
import { Intake } from "./intake.js";
import { MissionLink } from "./mission-link.js";
import { NodeServices } from "./node-services.js";
import { PathFollower } from "./path-follower.js";
import { PlanTopics } from "./plan-topics.js";
import type { Change, PlanningInput, PlanningOutput } from "./planning/protocol.js";
import { FOLLOW_PATH_ACTION } from "./topics.js";

const TICK_SECONDS = 0.1;
/** A path cannot be vouched for once a change has gone unread for this long. */
const STALL_SECONDS = 2;

export interface NodeOptions {
  readonly parameters?: Partial<Parameters>;
  /** What `mission_file` holds. The node reads no files. */
  readonly mission?: Mission;
  /** What diagnostics call this node. */
  readonly fullName?: string;
}

type StartHost = (listener: HostListener<PlanningOutput>) => Host<PlanningInput>;

/** The one node that ROS 2, recordings and the simulator all drive. It converts and answers; its host plans. */
export class WayfrontNode {
  readonly #bus: Bus;
  readonly #intake: Intake;
  readonly #inputs: NodeInputs;
  readonly #plan: PlanTopics;
  readonly #fields: FieldTopics;
  readonly #diagnostics: Diagnostics;
  readonly #services: NodeServices;
  readonly #mission: MissionLink | undefined;
  readonly #host: Host<PlanningInput>;
  readonly #stops: (() => void)[];
  #controller: Controller | undefined;

  /** Throws `InputError` for a bad parameter. */
  constructor(bus: Bus, { parameters: given, mission, fullName = "/wayfront" }: NodeOptions, startHost: StartHost) {
    const parameters = resolveParameters(given);
    checkInflation(parameters);
    this.#bus = bus;
    const follower = parameters.follow_path ? this.#connectFollower() : undefined;
    this.#plan = new PlanTopics(bus);
    this.#plan.follower = follower;
    this.#intake = new Intake(bus);
    this.#inputs = new NodeInputs(bus, this.#intake, parameters, (change, pose) => this.#send(change, pose));
    this.#mission = mission && new MissionLink(bus, mission, this.#inputs);
    this.#diagnostics = new Diagnostics(bus, fullName, {
      plan: this.#plan,
      inputs: this.#inputs,
      intake: this.#intake,
      mission: this.#mission,
    });
    this.#fields = new FieldTopics(bus, (wanted) => this.#inputs.send({ kind: "fields", wanted }));
    this.#services = new NodeServices(bus, this.#inputs, () => this.#cancelGoal());
    this.#host = startHost({
      onOutput: (output) => this.#receive(output),
      onFailure: (reason) => this.#fail(reason),
      onRestart: () => {
        this.#services.failAll("The planning worker was restarting.");
        this.#resend();
      },
    });
    this.#stops = [bus.every(TICK_SECONDS, () => this.#tick()), bus.every(1, () => this.#everySecond())];
    this.#fields.setFrequency(parameters.field_publish_frequency);
    this.#resend();
    this.#inputs.listen();
  }

  get parameters(): Readonly<Parameters> {
    return this.#inputs.frames.parameters;
  }

  /** Scans that never got their transform. */
  get droppedScans(): number {
    return this.#inputs.scans.droppedCount;
  }

  /** What is missing for a path, each in words that follow "waiting for". */
  waitingFor(): string[] {
    return this.#inputs.missing();
  }

  /** Throws `InputError` with nothing changed. */
  setParameters(changes: Readonly<Record<string, unknown>>): void {
    const before = this.parameters;
    const parameters = resolveParameters({ ...before, ...changes });
    if (parameters.mission_file !== before.mission_file) {
      throw new InputError("mission_file is read once, at the start. Restart the node to change it.");
    }
    this.#inputs.check(parameters);
    if (parameters.follow_path !== before.follow_path) {
      this.#plan.follower?.setPath(undefined);
      this.#plan.follower = parameters.follow_path ? this.#connectFollower() : undefined;
    }
    this.#inputs.configure(parameters);
    const hertz = parameters.field_publish_frequency;
    if (hertz !== before.field_publish_frequency) this.#fields.setFrequency(hertz);
  }

  /** Withdraws the path, since nothing will keep it right from now on. */
  async close(): Promise<void> {
    for (const stop of this.#stops.splice(0)) stop();
    this.#intake.close();
    this.#services.close();
    this.#mission?.close();
    this.#fields.setFrequency(0);
    this.#plan.withdraw(this.#inputs.frames.global, "waiting", "The node has stopped.");
    await this.#host.close();
  }

  #resend(): void {
    this.#inputs.resend();
    this.#mission?.resend();
  }

  #connectFollower(): PathFollower {
    this.#controller ??= this.#bus.connectController(FOLLOW_PATH_ACTION);
    return new PathFollower(this.#controller, (text) => this.#intake.warn(text));
  }

  #cancelGoal(): string {
    if (this.#mission) return this.#mission.pause();
    const { goal } = this.#inputs;
    const message = goal.current || goal.problem ? "Cancelled the goal." : "There was no goal.";
    goal.set(undefined);
    return message;
  }

  #send(change: Change, pose: Pose | undefined): void {
    const isUrgent = change.kind === "goal" || (change.kind === "moved" && !pose);
    this.#host.send({ change, pose, timeNs: this.#bus.nowNs(), sentMs: performance.now() }, { isUrgent });
  }

  #receive(output: PlanningOutput): void {
    if (output.kind === "plan") this.#receivePlan(output);
    else if (output.kind === "follow") this.#plan.follower?.follow(this.parameters.controller_id);
    else if (output.kind === "field") this.#fields.publish(output.name, output.cdr);
    else if (output.kind === "answer") this.#services.answer(output.id, output.path, output.reason);
    else if (output.kind === "mission") this.#mission?.receive(output.report, output.lastEventId);
    else this.#intake.warn(output.text);
  }

  #receivePlan({ summary, path, sentMs }: PlanningOutput & { kind: "plan" }): void {
    if (summary.status === "found" && this.#isStalled()) {
      this.#withdrawStalled();
      return;
    }
    const isNews = this.#plan.publish(summary, path, this.parameters.xy_goal_tolerance);
    this.#diagnostics.countPlan(summary, performance.now() - sentMs);
    if (isNews) this.#diagnostics.publish();
  }

  #fail(cause: string): void {
    const reason = `The planning worker died (${cause}). It is restarting with the map and the goal.`;
    this.#plan.withdraw(this.#inputs.frames.global, "planner-failed", reason);
    this.#services.failAll(reason);
    this.#diagnostics.countFailure(cause);
    this.#diagnostics.publish();
  }

  #tick(): void {
    this.#inputs.tick();
    if (this.#isStalled() && this.#plan.hasPath) this.#withdrawStalled();
    this.#plan.repeatForNewSubscribers();
  }

  #isStalled(): boolean {
    return this.#host.unreadSeconds() >= STALL_SECONDS;
  }

  #withdrawStalled(): void {
    const reason = `The planner has not looked at its newest input for ${STALL_SECONDS} s. If this lasts, send maps less often.`;
    this.#plan.withdraw(this.#inputs.frames.global, "timeout", reason);
    this.#inputs.send({ kind: "republish" });
    this.#diagnostics.publish();
  }

  #everySecond(): void {
    this.#inputs.followFrames();
    this.#plan.follower?.sendIfDue();
    this.#diagnostics.publish();
  }
}
