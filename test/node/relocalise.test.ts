import { describe, expect, it } from "vitest";
import { poseMessageOf } from "../../src/messages/convert.js";
import { POSE_WITH_COVARIANCE, TF } from "../../src/messages/types.js";
import { drawGrid, RecordingBuilder, replay } from "../../src/testing/index.js";
import { parameterFile } from "./nav2/support.js";

/** A room, and a corridor out of it. The crate `c` is not on the map. */
const WORLD = drawGrid([
  "##############",
  "#...##########",
  "#S.c........G#",
  "#...........##",
  "#...##########",
  "##############",
]);
const [START, GOAL, CRATE] = [..."SGc"].map((mark) => WORLD.at(mark));
const touchesCrate = ({ path }) =>
  path.some(({ x, y }) => Math.max(Math.abs(x - CRATE.x), Math.abs(y - CRATE.y)) < 0.55 && x < CRATE.x);
const SCAN = WORLD.scanFrom(START, "c");

/** The robot stands still for 4 s, and `place` tells where it is believed to be. */
function standing(place, scansUntil = 4) {
  const run = new RecordingBuilder().map(WORLD).goal(GOAL);
  for (let tick = 0; tick <= 40; tick++) {
    place(run.at(tick / 10), tick / 10);
    if (tick / 10 <= scansUntil) run.scan(SCAN);
  }
  return run;
}

const stamped = (seconds, frame_id = "map") => ({
  frame_id,
  stamp: { sec: 1000 + Math.floor(seconds), nanosec: Math.round((seconds % 1) * 1e9) },
});
const odometry = (run) => run.transform({ parent: "odom", child: "base_link", ...START });
const errorAt = (seconds) => (seconds < 2 ? 6 : 0);

const LOCALISERS = {
  "map → odom": (run, seconds) => odometry(run).transform({ parent: "map", child: "odom", x: errorAt(seconds) }),
  "map → odom, stamped ahead and twice a second, as AMCL's is": (run, seconds) => {
    const transform = { translation: { x: errorAt(seconds + 0.5) }, rotation: { w: 1 } };
    if (seconds % 0.5 === 0)
      run.message("/tf", TF, { transforms: [{ header: stamped(seconds + 0.5), child_frame_id: "odom", transform }] });
    odometry(run);
  },
  "map → base_link": (run, seconds) =>
    run.transform({ parent: "map", child: "base_link", x: START.x + errorAt(seconds), y: START.y }),
  "amcl_pose, silent at rest": (run, seconds) => {
    const pose = { pose: poseMessageOf({ x: START.x + errorAt(seconds), y: START.y }) };
    if (seconds % 2 === 0) run.message("/amcl_pose", POSE_WITH_COVARIANCE, { header: stamped(seconds), pose });
  },
};

describe("after the localiser jumps", () => {
  it.each(Object.keys(LOCALISERS))(
    "on %s, old marks do not shut the way, and no path crosses what is in view",
    async (name) => {
      const run = standing(LOCALISERS[name]);
      const { plans, warnings } = await replay(run, { verify: true });
      const atHome = plans.filter(({ pose }) => pose?.x === START.x);
      expect(atHome.at(-1)).toMatchObject({ status: "found", goalOffset: 0 });
      expect(atHome.filter(touchesCrate)).toEqual([]);
      expect(warnings.join()).toContain("The localiser jumped");
      // Where TF spreads the jump over time, the scans on the way sweep the old marks up by themselves.
      if (name.includes("stamped ahead")) return;
      const haunted = await replay(run, { parameters: { relocalisation_distance: 0 } });
      expect(haunted.plans.at(-1).status).toBe("no-path");
    },
  );

  it("--nav2 finds the way too", async () => {
    const { plans } = await replay(standing(LOCALISERS["map → odom"]), { parameterFile: parameterFile() });
    expect([plans.at(-1).status, touchesCrate(plans.at(-1))]).toEqual(["found", false]);
  });
});

describe("marks are kept", () => {
  it.each([
    [
      "through small corrections",
      (run, seconds) => odometry(run).transform({ parent: "map", child: "odom", y: 0.1 * Math.sin(9 * seconds) }),
    ],
    [
      "by a fast robot whose odometry drifts",
      (run, seconds) => {
        const metres = 4 * Math.max(0, 1.5 - Math.abs(seconds - 2.5));
        run.transform({ parent: "odom", child: "base_link", x: START.x + 0.85 * metres, y: START.y });
        run.transform({ parent: "map", child: "odom", x: 0.15 * metres });
      },
    ],
    [
      "by a robot with sparse poses",
      (run, seconds) => seconds % 2 === 0 && run.pose(seconds === 2 ? { ...START, x: 9 } : START),
    ],
  ])("%s", async (_, place) => {
    const { plans, warnings } = await replay(standing(place, 0));
    expect(warnings.join()).not.toContain("jumped");
    expect([plans.at(-1).status, touchesCrate(plans.at(-1))]).toEqual(["found", false]);
  });
});
