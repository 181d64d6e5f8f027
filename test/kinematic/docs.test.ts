import { testExamples } from "../support/docs.js";

testExamples("docs/footprints.md");
