import { join } from "node:path";
import { expect, it } from "vitest";
import { describeLive, type Live } from "./support/live.js";
import { until } from "./support/until.js";

const TEXT = "std_msgs/msg/String";
const PLAN = "nav2_msgs/action/ComputePathToPose";
const FOLLOW = "nav2_msgs/action/FollowPath";
const pose = { header: { frame_id: "entrepôt" }, pose: { position: { x: 1.5, y: -2.25 } } };

async function start(ros: Live) {
  const world = await ros.world();
  const node = world.start([process.execPath, join(import.meta.dirname, "support/echo-node.mjs")]);
  const peer = world.peer();
  const heard = await peer.subscribe("heard", TEXT, { delivery: "latched" });
  await heard.matched();
  const hears = (text: string) => heard.next(({ data }) => data === text);
  const compute = (order: string) => peer.sendGoal("compute", PLAN, { goal: pose, planner_id: order });
  return { node, peer, heard, hears, compute };
}

describeLive(
  "the plumbing",
  (ros) => {
    it("hears latched, volatile and best-effort publishers, each message once", async () => {
      const { peer, heard, hears, node } = await start(ros);
      const latched = await peer.advertise("said", TEXT, { delivery: "latched" });
      await latched.publish({ data: "stored" });
      await hears("stored");
      await until("the spare subscription to go", async () => (await latched.subscribers()) === 1);

      const volatile = await peer.advertise("said", TEXT);
      await volatile.matched();
      await until("both subscriptions to match", async () => (await latched.subscribers()) === 2);
      for (const [publisher, data] of [
        [latched, "throw"],
        [latched, "both hear this"],
        [volatile, "one hears this"],
      ] as const) {
        await publisher.publish({ data });
        await (data === "throw" ? node.logged(/The handler threw/) : hears(data));
      }
      expect(heard.all.map(({ data }) => data)).toEqual(["stored", "both hear this", "one hears this"]);

      (await peer.advertise("said", TEXT, { delivery: "sensor" })).repeat(50, () => ({ data: "lossy" }));
      await hears("lossy");
    });

    it("answers a service, even when its handler throws", async () => {
      const { peer, node } = await start(ros);
      const plan = (request: object) => peer.call("echo/plan", "nav_msgs/srv/GetPlan", request);
      expect((await plan({ tolerance: -1 })).plan.poses).toEqual([]);
      await node.logged(/The service threw/);
      expect((await plan({ goal: pose })).plan.poses).toMatchObject([{}, pose]);
    });

    it("serves an action to each of its endings", async () => {
      const { compute } = await start(ros);
      const result = { path: { poses: [pose, pose] }, planning_time: { sec: 3 }, error_code: 208 };
      expect(await (await compute("go")).result()).toMatchObject({ status: "succeeded", result });
      expect(await (await compute("fail")).result()).toMatchObject({ status: "aborted", result });
      expect(await (await compute("throw")).result()).toMatchObject({ status: "aborted", result: { error_code: 0 } });

      const [waiting, other] = [await compute("wait"), await compute("wait")];
      const ending = waiting.result();
      expect((await waiting.cancel()).goals_canceling).toHaveLength(1);
      expect((await ending).status).toBe("canceled");
      expect(await waiting.cancel()).toEqual({ return_code: 3, goals_canceling: [] });
      expect((await other.cancel()).goals_canceling).toHaveLength(1);

      expect((await compute("last")).accepted).toBe(true);
      expect((await compute("go")).accepted).toBe(false);
    });

    it("aborts a running goal when it closes, and exits", async () => {
      const { compute, node } = await start(ros);
      const ending = (await compute("wait")).result();
      // Requests are served in order, so by this result the server holds the request for the first.
      await (await compute("go")).result();
      expect(await node.stop()).toEqual({ code: 0, signal: null });
      expect((await ending).status).toBe("aborted");
    });

    it("sends goals, cancels them, and notices a server that goes away", async () => {
      const { peer, heard, hears } = await start(ros);
      const { goals, cancels, finish, close } = await peer.serveAction("follow", FOLLOW);
      const orders = await peer.advertise("orders", TEXT);
      const stopAsking = orders.repeat(50, () => ({ data: "ready?" }));
      await hears("ready true");
      stopAsking();

      await orders.publish({ data: "FollowPath" });
      const first = await goals.next();
      expect(first.goal).toMatchObject({ controller_id: "FollowPath", path: { poses: [{}] } });
      await finish(first.id, "aborted", { error_code: 105 });
      await hears("aborted 105");

      await orders.publish({ data: "regret" });
      const { id } = await goals.next();
      expect(await cancels.next()).toBe(id);
      await finish(id, "canceled");
      await hears("canceled 0");

      await orders.publish({ data: "FollowPath" });
      await goals.next();
      await close();
      await hears("lost undefined");

      await orders.publish({ data: "serve it" });
      await heard.next(({ data }) => /in a way that Wayfront does not know.*64-bit/.test(data));
    });
  },
  { needs: ["nav2_msgs"] },
);
