import {
  Composer,
  CST,
  type Document,
  isAlias,
  isMap,
  isScalar,
  Lexer,
  LineCounter,
  Parser,
  visit,
  type YAMLMap,
} from "yaml";
import { InputError } from "../common/input-error.js";
import { LIMITS } from "../common/limits.js";

export interface YamlOptions {
  /** Types each unquoted value from its text, in place of YAML's own rules. */
  readonly typeScalar?: (text: string) => unknown;
  /** Whether a key may be given twice in one mapping. A later value then wins, but a mapping gets a key of its own. */
  readonly allowRepeatedKeys?: boolean;
}

export interface YamlTree {
  readonly document: Document.Parsed;
  lineAt(offset: number): number;
}

/** A private-use character that stands in for a leading `!` while the text is parsed. */
const BANG = "\ue000";
/** Another, which sets a repeated key apart from the first. */
const REPEAT = "\ue001";

/** A key as it was written. */
export const writtenKey = (key: string): string => key.split(REPEAT)[0];

/** What to do about a syntax error, by what the lines around it look like. The first that matches is given. */
const REMEDIES: readonly (readonly [RegExp, string])[] = [
  [/^ *\t/m, "Indent with spaces, not tabs."],
  [/"[^"\n]*\\/, "Put text that has backslashes in single quotes."],
  [/^ *\w+ *(:\S|=)/m, "End each key with a colon and a space."],
  [/^/, "Check the indentation, quotes and brackets on this line and the one above."],
];

/** Parses one document within the limits on nesting and aliases. */
export function parseYamlTree(source: string, name: string, options: YamlOptions): YamlTree {
  const lines = new LineCounter();
  lines.addNewLine(0);
  const lineAt = (offset: number): number => lines.linePos(offset).line;
  const refuse = (offset: number, message: string): never => {
    throw new InputError(`${name}:${lineAt(offset)}: ${message.replaceAll(BANG, "!")}`);
  };

  const text = hideTags(mendHabits(source));
  const refuseSyntax = (offset: number, cause: string): never => {
    const line = lineAt(offset);
    const nearby = text.split("\n", line).slice(-2).join("\n");
    // The parser may stumble only some lines after a fence.
    const fence = text.search(/^```/m);
    if (fence >= 0) refuse(fence, "This is not valid YAML: it has a Markdown fence. Remove the ``` lines.");
    return refuse(offset, `This is not valid YAML: ${cause}. ${REMEDIES.find(([look]) => look.test(nearby))?.[1]}`);
  };
  const parser = new Parser(lines.addNewLine);
  const composer = new Composer({ uniqueKeys: false, merge: true, logLevel: "silent" });
  const documents: Document.Parsed[] = [];
  const compose = (tokens: Iterable<CST.Token>): void => {
    for (const token of tokens) {
      if (token.type === "error") refuseSyntax(token.offset, token.message);
      documents.push(...composer.next(token));
    }
  };
  let [aliases, previous] = [0, ""];
  for (const lexeme of new Lexer().lex(text)) {
    compose(parser.next(lexeme));
    const { stack, offset } = parser;
    if (stack.length > LIMITS.nestingDepth && stack.filter(CST.isCollection).length > LIMITS.nestingDepth) {
      refuse(offset, `Values are nested deeper than the limit of ${LIMITS.nestingDepth}. Flatten them.`);
    }
    if (previous !== CST.SCALAR && lexeme.startsWith("*") && ++aliases > LIMITS.yamlAliases) {
      refuse(offset, `There are more aliases than the limit of ${LIMITS.yamlAliases}. Write the values out.`);
    }
    previous = lexeme;
  }
  compose(parser.end());
  documents.push(...composer.end(true, text.length));

  const [error] = documents.flatMap((document) => document.errors);
  if (error !== undefined) refuseSyntax(error.pos[0], error.message);
  const [document = documents[0], second] = documents.filter(({ contents }) => !isBlank(contents));
  if (second !== undefined) refuse(second.range[0], "A second YAML document starts here. Remove the --- line.");
  checkNodes(document, options, refuse);
  return { document, lineAt };
}

const isBlank = (node: unknown): boolean => node === null || (isScalar(node) && node.source === "");

/** OpenCV writes `%YAML:1.0`, which is no legal directive, and text pasted from a web page has no-break spaces. */
function mendHabits(source: string): string {
  const text = source.replace(/^%YAML[: ].*/m, "");
  if (!text.includes("\u00a0")) return text;
  return text.replace(/(^|[:,-])[ \u00a0]+/gm, (blanks) => blanks.replaceAll("\u00a0", " "));
}

/** YAML reads an unquoted `!carrying` as a tag on nothing. No file of ours has such tags, so it is text. */
function hideTags(text: string): string {
  if (!/(^|[\s,[{])!(?!!)/.test(text)) return text;
  let hidden = "";
  let inScalar = false;
  for (const lexeme of new Lexer().lex(text)) {
    const isMarker: boolean = !inScalar && [CST.SCALAR, CST.DOCUMENT, CST.FLOW_END].includes(lexeme);
    if (!isMarker) hidden += !inScalar && /^!(?!!)/.test(lexeme) ? BANG + lexeme.slice(1) : lexeme;
    inScalar = isMarker && lexeme === CST.SCALAR;
  }
  return hidden;
}

function checkNodes(
  document: Document,
  options: YamlOptions,
  refuse: (offset: number, message: string) => never,
): void {
  const anchors = new Set<string>();
  const checkKeys = (map: YAMLMap): void => {
    const seen = new Map<string, string>();
    for (const [index, { key, value }] of map.items.entries()) {
      if (!isScalar(key)) refuse(map.range?.[0] ?? 0, "A key must be plain text. Look for doubled braces.");
      const [name, text] = [String(key), isScalar(value) ? String(value) : ""];
      const isAmbiguous = seen.has(name) && (text === "" || seen.get(name) !== text);
      if (isAmbiguous && !options.allowRepeatedKeys && key.source !== "<<") {
        refuse(key.range?.[0] ?? 0, `"${name}" is given twice. Keep one of them.`);
      }
      if (seen.has(name) && options.allowRepeatedKeys && name !== "<<" && (isMap(value) || isAlias(value))) {
        key.value = `${name}${REPEAT}${index}`;
      }
      seen.set(name, text);
    }
  };
  visit(document, {
    Value(role, node) {
      if (node.anchor !== undefined) anchors.add(node.anchor);
      if (!isScalar(node)) return;
      if (typeof node.value === "string") node.value = node.value.replaceAll(BANG, "!");
      const isUntyped = role !== "key" && node.type === "PLAIN" && node.tag === undefined && node.source;
      if (isUntyped && options.typeScalar) node.value = options.typeScalar(isUntyped.replaceAll(BANG, "!"));
    },
    Map(_, map) {
      if (map.anchor !== undefined) anchors.add(map.anchor);
      checkKeys(map);
    },
    Alias(_, { source, range }, ancestors) {
      const offset = range?.[0] ?? 0;
      if (!anchors.has(source)) refuse(offset, `*${source} names no anchor above it. If it is text, put it in quotes.`);
      if (ancestors.some((ancestor) => "anchor" in ancestor && ancestor.anchor === source)) {
        refuse(offset, `*${source} is inside the value that it names. Write the value out.`);
      }
    },
  });
}
