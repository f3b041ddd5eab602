import type { ModelDeclaration } from '../../src/model/declare/declaration.js';
import { argumentList } from './class-source.js';

/** As `classSource`, but with `defineDevice`. `language` decides whether the row's type is exported too. */
export function defineSource(
  { name, location, options, properties }: ModelDeclaration,
  language: 'js' | 'ts',
): string {
  const columns = properties.map(
    (each) => `  ${each.property}: column.${each.role}(${argumentList(each.type, each.options)}),`,
  );
  return [
    "import { column, defineDevice } from 'iotdb-orm';",
    '',
    `export const ${name} = defineDevice(${argumentList(location)}, {`,
    ...columns,
    `${['}', argumentList(options)].filter(Boolean).join(', ')});`,
    ...(language === 'ts' ? [`export type ${name} = InstanceType<typeof ${name}>;`] : []),
    '',
  ].join('\n');
}
