// `node --import ./register.mjs FILE.ts` runs TypeScript source through ts-node.
import { register } from "node:module";

register("ts-node/esm", import.meta.url);
