import { distanceBetween } from "../geometry/segments.js";
import { encode } from "../messages/codec.js";
import { poseMessageOf } from "../messages/convert.js";
import { GoalInput } from "../node/inputs/goals.js";
import type { MemoryBus } from "../node/memory-bus.js";
import type { PlanFailure } from "../node/nav2/plan-request.js";
import { PLAN_ERRORS, THROUGH_POSES, TO_POSE } from "../node/nav2/plan-request.js";
import type { PlannerServer } from "../node/nav2/planner-server.js";
import { usualPlanner } from "../node/nav2/settings/planners.js";

const ASK_SECONDS = 1;
/** Of the default tree's RemovePassedGoals. */
const PASSED_METRES = 0.7;
/** Failures that come before any search, and of which an observer therefore hears nothing. */
const REFUSALS: readonly PlanFailure["error"][] = ["UNKNOWN", "INVALID_PLANNER", "TF_ERROR", "TIMEOUT"];

/** Plays the part of Nav2's default behaviour trees: asks for a path at each new goal, and then once a second. */
export function playBehaviourTree(bus: MemoryBus, server: PlannerServer, onRefusal: (reason: string) => void): void {
  const { core, context } = server;
  const goals: GoalInput = new GoalInput(core.inputs, ask);
  let unanswered = 0;
  let stopAsking: (() => void) | undefined;

  function ask(): void {
    const { robot } = context;
    while (robot && goals.current.length > 1 && distanceBetween(goals.current[0], robot) <= PASSED_METRES) {
      goals.keepLast(goals.current.length - 1);
    }
    stopAsking?.();
    stopAsking = core.handle.every(ASK_SECONDS, () => unanswered === 0 && ask());
    const poses = goals.current.map((goal) => ({ header: context.frames.header(), pose: poseMessageOf(goal) }));
    const { name, type, firstErrorCode } = poses.length > 1 ? THROUGH_POSES : TO_POSE;
    const planner_id = usualPlanner(context.settings.planners).id;
    unanswered++;
    bus.sendGoal(name, encode(`${type}_Goal`, { goal: poses[0], goals: poses, planner_id }), (ending, result) => {
      unanswered--;
      if (ending === "succeeded") return;
      const { error_code, error_msg } = bus
        .codecOf<{ error_code: number; error_msg: string }>(`${type}_Result`)
        .decode(result);
      if (REFUSALS.includes(PLAN_ERRORS[error_code - firstErrorCode])) onRefusal(error_msg);
    });
  }

  context.isActive = true;
  core.inputs.all.push(goals);
  goals.listen();
}
