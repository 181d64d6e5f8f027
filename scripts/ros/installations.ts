import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { InputError } from "../../src/common/input-error.js";
import { wheelEnvironment } from "./environment.js";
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

/** Those that `WAYFRONT_DISTROS` lists, else the sourced one, else Jazzy, and in CI Kilted too. */
export function chosenInstallations(): Installation[] {
  const { WAYFRONT_DISTROS, ROS_DISTRO, AMENT_PREFIX_PATH, CI } = process.env;
  if (WAYFRONT_DISTROS) return WAYFRONT_DISTROS.split(/[\s,]+/).map(fromWheels);
  if (!ROS_DISTRO || !AMENT_PREFIX_PATH) return (CI ? [...DISTROS] : ["jazzy"]).map(fromWheels);
  return [{ distro: ROS_DISTRO, isReady: () => true, ensure: async () => {}, environment: () => ({ ...process.env }) }];
}

/** The first of them, made if need be. */
export async function readyInstallation(): Promise<Installation> {
  const [installation] = chosenInstallations();
  await installation.ensure();
  return installation;
}
