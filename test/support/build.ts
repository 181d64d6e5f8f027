import { execFileSync } from "node:child_process";

/** Tests of the commands run the compiled package, as users do. */
export default function setup() {
  execFileSync(process.execPath, ["scripts/build.mjs", "--if-stale"], { stdio: "inherit" });
}
