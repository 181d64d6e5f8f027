import { describe, it, onTestFailed, onTestFinished } from "vitest";
import { chosenInstallations, hasPackage, type Installation } from "../../../scripts/ros/installations.js";
import { World } from "./world.js";

export interface Live {
  readonly distro: string;
  /** Closed when the current test ends. If it fails, each process's log is shown. */
  world(options?: { without?: string[] }): Promise<World>;
  /** To share among the tests of a suite: open it in `beforeAll`, and close it in `afterAll`. */
  sharedWorld(): Promise<World>;
}

function liveOn(installation: Installation): Live {
  return {
    distro: installation.distro,
    sharedWorld: () => World.open(installation.environment()),
    async world({ without } = {}) {
      const world = await World.open(installation.environment(without));
      onTestFinished(() => world.close());
      onTestFailed(() => {
        for (const child of world.children) console.error(`${child.command.join(" ")}\n${child.stderr}`);
      });
      return world;
    },
  };
}

function whyNot(installation: Installation, needs: string[]) {
  if (!installation.isReady()) return `ROS 2 ${installation.distro} is not set up (\`npm test\` does that)`;
  const missing = ["rclpy", "tf2_msgs", ...needs].filter((name) => !hasPackage(installation.environment(), name));
  return missing.length > 0 ? `the sourced ROS 2 lacks ${missing.join(", ")}` : undefined;
}

/** A suite that runs on each real ROS 2 at hand. Where it cannot, it is skipped with a notice, or in CI fails. */
export function describeLive(name: string, body: (ros: Live) => void, { needs = [] as string[] } = {}) {
  for (const installation of chosenInstallations()) {
    const title = `${name}, on ${installation.distro}`;
    const reason = whyNot(installation, needs);
    if (reason && !process.env.CI) console.warn(`Skipped "${title}": ${reason}.`);
    describe(title, () => {
      if (!reason) return body(liveOn(installation));
      it.skipIf(!process.env.CI)("needs ROS 2", () => {
        throw new Error(`In CI a live test may not be skipped, but ${reason}.`);
      });
    });
  }
}
