// `npm run check:install [-- CHECK...]`: installs Wayfront outside the checkout in each way that users do, and uses it.
// The checks that clone see only what is committed.
import { mkdirSync, mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { messageOf } from "../src/common/input-error.js";
import { CHECKS } from "./install-check/checks.js";

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(CHECKS);
const unknown = names.find((name) => !(name in CHECKS));
if (unknown) {
  console.error(`There is no check "${unknown}". Choose from: ${Object.keys(CHECKS).join(", ")}.`);
  process.exit(2);
}

const scratch = realpathSync(mkdtempSync(join(tmpdir(), "wayfront-install-")));
let failures = 0;
for (const name of names) {
  const folder = join(scratch, name);
  mkdirSync(folder);
  const startMs = Date.now();
  try {
    await CHECKS[name](folder);
    console.log(`${name}: passed in ${Math.round((Date.now() - startMs) / 1000)} s`);
  } catch (error) {
    failures++;
    console.log(`${name}: FAILED\n${messageOf(error)}`);
  }
  rmSync(folder, { recursive: true, force: true });
}
rmSync(scratch, { recursive: true, force: true });
console.log(`install: ${names.length - failures} passed, ${failures} failed`);
process.exitCode = failures > 0 ? 1 : 0;
