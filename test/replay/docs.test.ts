import { testExamples } from "../support/docs.js";

testExamples("docs/replay.md");
