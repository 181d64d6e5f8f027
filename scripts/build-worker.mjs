// Bundles the planning thread into one file. Loaded as 240 modules, it takes three times as long and 10 MB more.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";

const root = join(import.meta.dirname, "..");
const worker = join(root, "dist/node/host/worker.js");

const { metafile, outputFiles } = buildSync({
  absWorkingDir: root,
  entryPoints: [worker],
  bundle: true,
  platform: "node",
  format: "esm",
  target: "es2023",
  // Only from its ES module can the four distros that we do not use be left out.
  alias: { "@foxglove/rosmsg-msgs-common": "@foxglove/rosmsg-msgs-common/dist/index.esm.js" },
  // V8 keeps the text, at two bytes a character if even one comment is beyond Latin-1. Names stay, for stack traces.
  minifyWhitespace: true,
  lineLimit: 200,
  metafile: true,
  write: false,
});

const folders = Object.keys(metafile.inputs).flatMap(
  (path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? [],
);
const notices = [...new Set(folders)].map((folder) => {
  const { name, version, license } = JSON.parse(readFileSync(join(root, folder, "package.json"), "utf8"));
  const file = readdirSync(join(root, folder)).find((each) => /^licen[cs]e/i.test(each));
  return `${name} ${version}\n\n${file ? readFileSync(join(root, folder, file), "utf8") : license}`;
});
writeFileSync(`${worker}.LICENSES.txt`, notices.join("\n\n"));
writeFileSync(worker, `// Holds packages whose licences are in worker.js.LICENSES.txt.\n${outputFiles[0].text}`);
