// Compiles src/ as `tsc --noCheck` does, but writes the value of an exported number constant wherever it is used.
// V8 reads an export from memory and checks it at each use, even in optimised code, and hot loops are full of them.
import { join } from "node:path";
import ts from "typescript";

const OPERATORS = new Map([
  [ts.SyntaxKind.PlusToken, (a, b) => a + b],
  [ts.SyntaxKind.MinusToken, (a, b) => a - b],
  [ts.SyntaxKind.AsteriskToken, (a, b) => a * b],
  [ts.SyntaxKind.SlashToken, (a, b) => a / b],
  [ts.SyntaxKind.LessThanLessThanToken, (a, b) => a << b],
]);

/** NaN unless the expression is arithmetic on numbers and exported constants. */
function evaluate(node, checker) {
  if (ts.isNumericLiteral(node)) return Number(node.text);
  if (ts.isParenthesizedExpression(node)) return evaluate(node.expression, checker);
  if (ts.isBinaryExpression(node)) {
    const [left, right] = [evaluate(node.left, checker), evaluate(node.right, checker)];
    return Number.isNaN(left + right) ? NaN : (OPERATORS.get(node.operatorToken.kind)?.(left, right) ?? NaN);
  }
  if (!ts.isIdentifier(node) || !/^[A-Z][A-Z\d_]*$/.test(node.text)) return NaN;
  const meaning = ts.SymbolFlags.Value | ts.SymbolFlags.Alias;
  const named = checker.resolveName(node.text, node, meaning, true);
  const declaration = (named?.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(named) : named)?.valueDeclaration;
  const isExportedConstant =
    declaration?.initializer &&
    ts.getCombinedNodeFlags(declaration) & ts.NodeFlags.Const &&
    ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Export;
  return isExportedConstant ? evaluate(declaration.initializer, checker) : NaN;
}

const inlineConstants = (checker) => (context) => {
  const visit = (node) => {
    if (ts.isTypeNode(node) || ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) return node;
    if (!ts.isIdentifier(node)) return ts.visitEachChild(node, visit, context);
    const isUse = node.parent.name !== node && node.parent.propertyName !== node;
    const value = isUse ? evaluate(node, checker) : NaN;
    if (!(value >= 0 && value < Infinity)) return node;
    const literal = ts.factory.createNumericLiteral(value);
    return ts.addSyntheticTrailingComment(literal, ts.SyntaxKind.MultiLineCommentTrivia, ` ${node.text} `);
  };
  return visit;
};

const configFile = join(import.meta.dirname, "../tsconfig.json");
const { fileNames, options } = ts.getParsedCommandLineOfConfigFile(configFile, { noCheck: true }, ts.sys);
const program = ts.createProgram(fileNames, options);
const before = [inlineConstants(program.getTypeChecker())];
const { diagnostics } = program.emit(undefined, undefined, undefined, false, { before });
const faults = [...program.getSyntacticDiagnostics(), ...diagnostics];
if (faults.length > 0) {
  console.error(ts.formatDiagnostics(faults, ts.createCompilerHost(options)));
  process.exit(1);
}
