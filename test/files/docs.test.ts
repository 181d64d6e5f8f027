import { testExamples } from "../support/docs.js";

testExamples("docs/files.md");
