import { existsSync, readdirSync, realpathSync } from "node:fs";
import { delimiter, join } from "node:path";
import { tryClaim } from "./claim.js";
import { type Distro, FIXTURE_PACKAGES } from "./interfaces.js";

export const ROS_FOLDER = join(import.meta.dirname, "../../.ros");

/** A virtual environment that is also an ament prefix. */
export const prefixOf = (distro: Distro): string => join(realpathSync(ROS_FOLDER), distro);

/** Each interface package has a prefix of its own, so that a test can do without it. */
export const fixturePrefixOf = (distro: Distro, name: string): string => join(prefixOf(distro), "interfaces", name);

function sitePackagesOf(prefix: string): string[] {
  const lib = join(prefix, "lib");
  if (!existsSync(lib)) return [];
  return readdirSync(lib)
    .filter((name) => name.startsWith("python3"))
    .map((name) => join(lib, name, "site-packages"));
}

/** What sourcing ROS 2 would set, for a distro made from wheels, less the interface packages in `without`. */
export function wheelEnvironment(distro: Distro, without: readonly string[] = []): NodeJS.ProcessEnv {
  const prefix = prefixOf(distro);
  const overlays = FIXTURE_PACKAGES.filter((name) => !without.includes(name))
    .map((name) => fixturePrefixOf(distro, name))
    .filter((overlay) => existsSync(overlay));
  const prefixes = [...overlays, prefix];
  const bundledLibraries = sitePackagesOf(prefix).flatMap((folder) =>
    readdirSync(folder)
      .filter((name) => /^ros_.*\.libs$/.test(name))
      .map((name) => join(folder, name)),
  );
  return {
    ...process.env,
    ROS_DISTRO: distro,
    ROS_VERSION: "2",
    RMW_IMPLEMENTATION: "rmw_fastrtps_cpp",
    AMENT_PREFIX_PATH: prefixes.join(delimiter),
    CMAKE_PREFIX_PATH: prefixes.join(delimiter),
    PATH: [join(prefix, "bin"), process.env.PATH].join(delimiter),
    LD_LIBRARY_PATH: [...prefixes.map((each) => join(each, "lib")), ...bundledLibraries].join(delimiter),
    PYTHONPATH: overlays.flatMap(sitePackagesOf).join(delimiter),
    // Otherwise the wheels restart every Python process, to set the library path that is set here already.
    _ROS_WHEELS_BOOTSTRAP_COMPLETE: "1",
  };
}

/** Higher domains use ports that the kernel hands out to other programs. Domain 0 is everyone's default. */
const LAST_DOMAIN = 101;

/** Variables that put a process in a DDS domain which no other run on this machine has, on loopback only. */
export async function claimDomain(): Promise<{ variables: NodeJS.ProcessEnv; release(): void }> {
  const offset = Math.floor(Math.random() * LAST_DOMAIN);
  for (let attempt = 0; attempt < LAST_DOMAIN; attempt++) {
    const domain = 1 + ((offset + attempt) % LAST_DOMAIN);
    const release = await tryClaim(`domain-${domain}`);
    if (!release) continue;
    const variables = {
      ROS_DOMAIN_ID: String(domain),
      ROS_AUTOMATIC_DISCOVERY_RANGE: "LOCALHOST",
      ROS_STATIC_PEERS: undefined,
      ROS_DISCOVERY_SERVER: undefined,
      // Humble knows only this older switch, which later distros warn about.
      ROS_LOCALHOST_ONLY: process.env.ROS_DISTRO === "humble" ? "1" : undefined,
    };
    return { variables, release };
  }
  throw new Error(`All ${LAST_DOMAIN} DDS domains are in use by other runs.`);
}
