import { ts } from 'ts-morph';
import { ModelError } from '../src/core/errors.js';
import type { InferredType } from '../src/model/declare/declaration.js';
import { CODEC_FORMAT, emitCodec, shapeOf } from '../src/model/emit/emitter.js';
import { stringLiteral } from '../src/model/emit/source-text.js';
import type { SourceModel } from './read/source-model.js';

/** Tells a file that may be replaced from one of the user's own, so it must never change. */
export const GENERATED_MARK = 'Written by `iotdb-orm generate`';

const HEADER = `// ${GENERATED_MARK}. Edit the models and run it again.\n/* eslint-disable */`;
const NO_CODEC = '() => null';
const PLAIN_NAME = /^[A-Za-z_$][\w$]*$/;

function nameOrLiteral(name: string): string {
  return PLAIN_NAME.test(name) ? name : stringLiteral(name);
}

function indented(text: string, spaces: number): string {
  return text.replace(/\n(?=.)/g, `\n${' '.repeat(spaces)}`);
}

/** The names that an import must not shadow: a model may well be called `Record` or `Error`. */
function namesIn(code: string): Set<string> {
  const names = new Set(['models', 'GeneratedModel', 'CodecRuntime']);
  const visit = (node: ts.Node): void => {
    if (ts.isIdentifier(node)) names.add(node.text);
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile('codecs.ts', code, ts.ScriptTarget.Latest));
  return names;
}

/** A default export is named `default`, or after its place on the server. */
function isBindingName(name: string): boolean {
  const scanner = ts.createScanner(ts.ScriptTarget.Latest, false, undefined, name);
  const kind = scanner.scan();
  const isWord = kind === ts.SyntaxKind.Identifier || kind > ts.SyntaxKind.LastFutureReservedWord;
  return isWord && scanner.getTokenEnd() === name.length;
}

function claimName(taken: Set<string>, className: string): string {
  const wanted = isBindingName(className) ? className : 'Model';
  let name = wanted;
  for (let suffix = 2; taken.has(name); suffix++) name = `${wanted}${suffix}`;
  taken.add(name);
  return name;
}

function importClause({ definition, exportName, position }: SourceModel, local: string): string {
  if (exportName === undefined) {
    throw new ModelError(
      `${position}: the generated file must import ${definition.name}. Export it from the top level of its file.`,
    );
  }
  if (exportName === 'default') return local;
  return exportName === local ? `{ ${local} }` : `{ ${nameOrLiteral(exportName)} as ${local} }`;
}

function inferredSource(inferred: InferredType): string {
  const facts = Object.entries(inferred).map(
    ([name, value]) => `${name}: ${typeof value === 'string' ? stringLiteral(value) : value}`,
  );
  return facts.length === 0 ? '{}' : `{ ${facts.join(', ')} }`;
}

function entrySource(
  { definition, inferred }: SourceModel,
  local: string,
  codec: string | undefined,
): string {
  const types = [...inferred].map(
    ([property, type]) => `      ${nameOrLiteral(property)}: ${inferredSource(type)},`,
  );
  return [
    '  {',
    `    target: ${local},`,
    `    format: ${CODEC_FORMAT},`,
    '    shape: [',
    ...shapeOf(definition).map((line) => `      ${stringLiteral(line)},`),
    '    ],',
    ...(types.length > 0 ? ['    inferred: {', ...types, '    },'] : ['    inferred: {},']),
    `    codec: ${codec === undefined ? NO_CODEC : indented(codec.trim(), 4)},`,
    '  },',
  ].join('\n');
}

export function hasCodecs(generatedText: string): boolean {
  return /^ +codec: (?!\(\) => null)/m.test(generatedText);
}

/** The text of the generated file. The same models give the same text on every machine. */
export function generatedSource(
  models: readonly SourceModel[],
  specifierOf: (file: string) => string,
  withCodecs: boolean,
  language: 'js' | 'ts',
): string {
  const codecs = withCodecs ? models.map(({ definition }) => emitCodec(definition, language)) : [];
  const taken = namesIn(`[${codecs.join(',')}]`);
  const locals = models.map(({ definition }) => claimName(taken, definition.name));
  return [
    HEADER,
    ...(language === 'ts'
      ? [`import type { ${withCodecs ? 'CodecRuntime, ' : ''}GeneratedModel } from 'iotdb-orm';`]
      : []),
    ...models.map(
      (model, at) =>
        `import ${importClause(model, locals[at]!)} from ${stringLiteral(specifierOf(model.file))};`,
    ),
    '',
    '// prettier-ignore',
    `export const models${language === 'ts' ? ': readonly GeneratedModel[]' : ''} = [`,
    ...models.map((model, at) => entrySource(model, locals[at]!, codecs[at])),
    '];',
    '',
  ].join('\n');
}
