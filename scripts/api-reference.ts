// `npm run docs:api [-- --check]`: writes docs/api/ from the doc comments, or fails if that is out of date.
import { cpSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Application, PageEvent, type TypeDocOptions } from "typedoc";
import type { PluginOptions } from "typedoc-plugin-markdown";

const root = join(import.meta.dirname, "..");
const target = join(root, "docs/api");
const draft = mkdtempSync(join(tmpdir(), "wayfront-api-"));
const { exports } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));

const options: TypeDocOptions & PluginOptions = {
  entryPoints: Object.keys(exports)
    .filter((subpath) => !subpath.endsWith(".json"))
    .map((subpath) => join(root, "src", subpath, "index.ts")),
  plugin: ["typedoc-plugin-markdown"],
  out: draft,
  name: "API reference",
  readme: "none",
  logLevel: "Warn",
  skipErrorChecking: true,
  excludeInternal: true,
  excludeExternals: true,
  // Line numbers would change the pages with every edit.
  disableSources: true,
  sort: ["source-order"],
  sortEntryPoints: false,
  router: "module",
  hidePageHeader: true,
  hideBreadcrumbs: true,
  useCodeBlocks: true,
  expandParameters: true,
  expandObjects: true,
  indexFormat: "table",
  parametersFormat: "table",
  propertiesFormat: "table",
  typeDeclarationFormat: "table",
  tableColumnSettings: { hideInherited: true, hideModifiers: true, hideOverrides: true },
};

const app = await Application.bootstrapWithPlugins(options);
// These only repeat the signature above them, unless they hold a description.
const BARE_SECTION =
  /^#{4,} (Parameters|Returns|Type Parameters|Inherited from|Overrides|Implementation of)\n(?:(?!#|\*\*\*).*\n)*/gm;
app.renderer.on(PageEvent.END, (page) => {
  page.contents = page.contents
    ?.replace(BARE_SECTION, (section) => (section.includes("| Description |") ? section : ""))
    // TypeDoc's name for an argument that is taken apart.
    .replace(/__namedParameters(?=\??: XY)/g, "cell")
    .replaceAll("__namedParameters", "options");
});
const project = await app.convert();
if (!project) throw new Error("TypeDoc could not read the source.");
await app.generateOutputs(project);

const pagesIn = (folder: string): string =>
  JSON.stringify(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), "utf8")]));

if (!process.argv.includes("--check")) {
  rmSync(target, { recursive: true, force: true });
  cpSync(draft, target, { recursive: true });
} else if (!existsSync(target) || pagesIn(draft) !== pagesIn(target)) {
  console.error("docs/api/ is out of date. Run `npm run docs:api`, and commit what it writes.");
  process.exitCode = 1;
}
rmSync(draft, { recursive: true });
