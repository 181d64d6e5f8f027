import fc from "fast-check";

fc.configureGlobal({ seed: Number(process.env.WAYFRONT_SEED ?? 20_260) });
