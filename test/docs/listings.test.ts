// Every ```ts listing of the README and docs/ is a module of its own. One whose first line is `// src/name.ts`
// can be imported as './name.js'. LISTINGS=docs/page.md checks a single page.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect } from 'chai';
import { ROOT, typeErrors } from '../support/type-errors.js';

const TURBINE = `
import { Device, Field, Key, Time } from 'iotdb-orm';
@Device('root.wind.turbines')
export class Turbine {
  @Key() farm!: string;
  @Key() id!: string;
  @Time() time!: Date;
  @Field() power!: number;
  @Field('FLOAT') rpm!: number;
  @Field() fault!: string | null;
}`;

const GENERATED = `
import type { GeneratedModel } from 'iotdb-orm';
export declare const models: GeneratedModel[];`;

/** What any listing may use without declaring it. */
const PRELUDE = `
declare const db: import('iotdb-orm').Client;
declare const Turbine: typeof import('./turbine.js').Turbine;
type Turbine = import('./turbine.js').Turbine;
declare const turbines: import('iotdb-orm').Repository<Turbine>;
declare const reading: Turbine, readings: Turbine[];
declare const from: Date, to: Date, signal: AbortSignal, url: string;`;

interface Listing {
  page: string;
  /** Of the fence, in the page. */
  line: number;
  code: string;
  file: string;
}

function listingsOf(page: string): Listing[] {
  const text = readFileSync(join(ROOT, page), 'utf8').replaceAll('\r\n', '\n');
  const names = new Set<string>();
  return [...text.matchAll(/^( *)```(?:ts|typescript)\n(.*?)^\1```$/gms)].map(({ index, 2: code }) => {
    const line = text.slice(0, index).split('\n').length;
    const given = /^\s*\/\/ src\/([\w./-]+\.ts)\b/.exec(code!)?.[1];
    const name = given && !names.has(given) ? given : `line-${line}.ts`;
    names.add(name);
    return { page, line, code: `${code}\nexport {};`, file: `${basename(page, '.md')}/${name}` };
  });
}

const pages = ['README.md', ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)].filter(
  (page) => page.endsWith('.md') && existsSync(join(ROOT, page)),
);

describe('the listings of the docs', () => {
  const listings = pages.flatMap(listingsOf);
  const checked = pages.filter((page) => page === (process.env.LISTINGS ?? page));
  let errors: ReturnType<typeof typeErrors>;

  before(() => {
    const files = Object.fromEntries(listings.map(({ file, code }) => [file, code]));
    const common = {
      'common/turbine.ts': TURBINE,
      'common/iotdb.generated.ts': GENERATED,
      'common/prelude.d.ts': PRELUDE,
    };
    errors = typeErrors(
      { ...common, ...files },
      (file) =>
        listings.some((listing) => listing.file === file && checked.includes(listing.page)) ||
        file.startsWith('common/'),
    );
  });

  it('are found, and what they may take for granted compiles', () => {
    expect(listings.length).to.be.above(10);
    expect(errors.filter(({ file }) => file.startsWith('common/'))).to.deep.equal([]);
  });

  for (const page of checked) {
    it(`compile in ${page}`, () => {
      const messages = listings
        .filter((listing) => listing.page === page)
        .flatMap(({ file, line }) =>
          errors
            .filter((error) => error.file === file)
            .map((error) => `${page}:${line + error.line}: ${error.message}`),
        );
      expect(messages.join('\n')).to.equal('', messages.join('\n'));
    });
  }
});
