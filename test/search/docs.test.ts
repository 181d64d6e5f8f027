import { testExamples } from "../support/docs.js";

for (const page of ["search", "estar", "dstar-lite", "goap"]) testExamples(`docs/${page}.md`);
