import type { Controller, FollowOutcome } from "../node/bus.js";
import { report } from "../node/bus.js";
import type { ActionNode } from "./action.js";
import { ActionClient, type ClientGoal, type GoalOutcome } from "./action-client.js";
import { installedCodec } from "./interfaces.js";

const FOLLOW_PATH = "nav2_msgs/action/FollowPath";

/** Humble's result has neither field. */
interface FollowResult {
  error_code?: number;
  error_msg?: string;
}

function describe(outcome: GoalOutcome<FollowResult>): FollowOutcome {
  if (!("result" in outcome)) {
    return { status: "failed", detail: outcome.status === "rejected" ? "it rejected the path" : "it went away" };
  }
  const { error_code: code, error_msg: message } = outcome.result;
  const detail = [code ? `error ${code}` : "", message].filter(Boolean).join(": ");
  return { status: outcome.status === "aborted" ? "failed" : outcome.status, detail };
}

export function connectController(node: ActionNode, actionName: string): Controller {
  const client = new ActionClient<FollowResult>(node, { name: actionName, type: FOLLOW_PATH });
  const goals = installedCodec(`${FOLLOW_PATH}_Goal`);
  // A controller that rejects the newest goal, or has yet to take it up, still drives along an older one.
  const running = new Set<ClientGoal<FollowResult>>();
  return {
    isReady: () => client.isAvailable(),
    follow(path, controllerId, onEnd) {
      const goal = client.send(goals.encodeAfter(path, { controller_id: controllerId }));
      running.add(goal);
      goal.outcome
        .then((outcome) => {
          running.delete(goal);
          onEnd(describe(outcome));
        })
        .catch((error) => report(node, error));
    },
    cancel() {
      for (const goal of running) goal.cancel();
    },
  };
}
