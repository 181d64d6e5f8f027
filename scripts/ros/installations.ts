import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { InputError } from "../../src/common/input-error.js";
import { amentPrefixes, isRosSourced } from "../../src/ros/ament.js";
import { ensureRclnodejs } from "../../src/ros/install-rclnodejs.js";
import { findAddon } from "../../src/ros/load.js";
import { ROS_FOLDER, wheelEnvironment } from "./environment.js";
import { DISTROS, type Distro } from "./interfaces.js";
import { ensurePrefix, isPrefixReady } from "./prefix.js";

/** A ROS 2 to run tests and trials on: the one that is sourced, or one made from wheels. */
export interface Installation {
  readonly distro: string;
  isReady(): boolean;
  /** Makes it, if need be. */
  ensure(): Promise<void>;
  /** For child processes. Only one made from wheels can do `without` some of its interface packages. */
  environment(without?: readonly string[]): NodeJS.ProcessEnv;
}

export function hasPackage(environment: NodeJS.ProcessEnv, name: string): boolean {
  const prefixes = (environment.AMENT_PREFIX_PATH ?? "").split(delimiter);
  return prefixes.some((prefix) => existsSync(join(prefix, "share", name)));
}

function fromWheels(name: string): Installation {
  const distro = DISTROS.find((each): each is Distro => each === name);
  if (!distro) throw new InputError(`WAYFRONT_DISTROS names "${name}". Use ${DISTROS.join(", ")} or both.`);
  return {
    distro,
    isReady: () => isPrefixReady(distro),
    ensure: () => ensurePrefix(distro),
    environment: (without) => wheelEnvironment(distro, without),
  };
}

/** npm may have left rclnodejs out or unbuilt, in which case it goes into a prefix under `.ros/`. */
function sourced(): Installation {
  const distro = process.env.ROS_DISTRO ?? "";
  const prefix = join(ROS_FOLDER, `sourced-${distro}`);
  return {
    distro,
    isReady: () => "addon" in findAddon([prefix]),
    ensure: async () => ensureRclnodejs(prefix, console.error),
    environment: () => ({ ...process.env, AMENT_PREFIX_PATH: [prefix, ...amentPrefixes()].join(delimiter) }),
  };
}

/** Those that `WAYFRONT_DISTROS` lists, else the sourced one, else Jazzy, and in CI Kilted too. */
export function chosenInstallations(): Installation[] {
  const { WAYFRONT_DISTROS, CI } = process.env;
  if (WAYFRONT_DISTROS) return WAYFRONT_DISTROS.split(/[\s,]+/).map(fromWheels);
  return isRosSourced() ? [sourced()] : (CI ? [...DISTROS] : ["jazzy"]).map(fromWheels);
}

/** The first of them, made if need be. */
export async function readyInstallation(): Promise<Installation> {
  const [installation] = chosenInstallations();
  await installation.ensure();
  return installation;
}
