import type { Point } from "../../geometry/types.js";
import type { Command } from "../protocol.js";
import type { Facts } from "../scene.js";
import { byId, setText } from "./dom.js";

export type Tool = "goal" | "wall" | "erase" | "pan";

const COMMAND_OF_TOOL: Record<Tool, Command["kind"] | undefined> = {
  goal: "goal",
  wall: "wall",
  erase: "wall",
  pan: undefined,
};

const buttonsOf = (id: string) => [...byId(id).querySelectorAll("button")];

/** The controls that send commands. Only those that the server allows are on show. */
export class Tools {
  send: (command: Command) => void = () => {};
  #tool: Tool = "pan";
  #allowed: readonly Command["kind"][] = [];
  #facts: Facts | undefined;

  constructor() {
    for (const button of buttonsOf("tools")) button.onclick = () => this.choose(button.dataset.tool as Tool);
    for (const button of buttonsOf("planners")) {
      button.onclick = () => button.ariaPressed === "true" || this.switchPlanner();
    }
    byId("pause").onclick = () => this.togglePause();
    this.choose("pan");
  }

  get draws(): boolean {
    return COMMAND_OF_TOOL[this.#tool] === "wall";
  }

  allow(commands: readonly Command["kind"][]): void {
    if (String(commands) === String(this.#allowed)) return;
    this.#allowed = commands;
    for (const button of buttonsOf("tools")) button.hidden = !this.#offers(button.dataset.tool as Tool);
    byId("tools").hidden = commands.length === 0;
    byId("planners").hidden = !commands.includes("planner");
    byId("pause").hidden = !commands.includes("pause");
    // Only a simulation has walls to draw. A stray click must not send a real robot anywhere.
    this.choose(!commands.includes("wall") ? "pan" : commands.includes("goal") ? "goal" : "wall");
  }

  show(facts: Facts): void {
    this.#facts = facts;
    for (const button of buttonsOf("planners")) button.ariaPressed = String(button.dataset.planner === facts.planner);
    setText("pause", facts.paused ? "Resume" : "Pause");
  }

  choose(tool: Tool): void {
    if (!this.#offers(tool)) return;
    this.#tool = tool;
    byId("map").dataset.tool = tool;
    for (const button of buttonsOf("tools")) button.ariaPressed = String(button.dataset.tool === tool);
  }

  /** Uses the tool along a stroke, or at a point. */
  use(from: Point, to = from): void {
    if (this.#tool === "goal") this.#command({ kind: "goal", at: to });
    else if (this.draws) this.#command({ kind: "wall", from, to, erase: this.#tool === "erase" });
  }

  switchPlanner(): void {
    this.#command({ kind: "planner", planner: this.#facts?.planner === "estar" ? "dstar-lite" : "estar" });
  }

  togglePause(): void {
    this.#command({ kind: "pause", paused: !this.#facts?.paused });
  }

  #offers(tool: Tool): boolean {
    const kind = COMMAND_OF_TOOL[tool];
    return kind === undefined || this.#allowed.includes(kind);
  }

  #command(command: Command): void {
    if (this.#allowed.includes(command.kind)) this.send(command);
  }
}
