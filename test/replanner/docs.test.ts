import { testExamples } from "../support/docs.js";

testExamples("docs/replanner.md");
