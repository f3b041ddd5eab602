// Every ```ts listing of the manual is a module of its own. One whose first line is `// src/name.ts`
// can be imported as './name.js'. LISTINGS=docs/page.md checks a single page.
import { expect } from 'chai';
import { typeErrors } from '../support/type-errors.js';
import { blocksOf, PAGES } from './pages.js';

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
  const folder = page.replace(/\W/g, '-');
  const names = new Set<string>();
  return blocksOf(page, 'ts', 'typescript').map(({ code, line, name: given }) => {
    const name = given && !names.has(given) ? given : `line-${line}.ts`;
    names.add(name);
    return { page, line, code: `${code}\nexport {};`, file: `${folder}/${name}` };
  });
}

describe('the listings of the docs', () => {
  const listings = PAGES.flatMap(listingsOf);
  const checked = PAGES.filter((page) => page === (process.env.LISTINGS ?? page));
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
