// Users keep files and histories like these for ever. Never change the fixture or the values here.
import { cpSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect } from 'chai';
import { needsTables } from '../support/capabilities.js';
import { failure } from '../support/outcomes.js';
import { VERSIONS } from './support/first-format.js';
import { Migrations, Project } from './support/project.js';

const FIXTURE = fileURLToPath(new URL('fixtures/format-1', import.meta.url));

/** The attributes of each series below `history`, apart from `time`. The digests were computed with Python. */
const HISTORY = {
  '0001_first': {
    format: '1',
    checksum: 'f47ebaee0992f0690b68025ff511498b',
    outcome: 'applied',
    done: '3',
    done_checksum: '70f221691d0f70e918382ca3a58a8f99',
  },
  '0002_every_step': {
    format: '1',
    checksum: 'f5efe8cbfd5e74f7a0db5ff272381fda',
    outcome: 'applied',
    done: '6',
    done_checksum: '98182ebea8c6ee6b7bbdec39c8639290',
  },
  '0003_by_hand': {
    format: '1',
    checksum: 'aa35fae2f5164edc8dd695406cf96be9',
    outcome: 'applied',
    done: '2',
    done_checksum: '644b7949e0d0830a7df61d53c08c5979',
  },
};

describe('format 1 of migrations', () => {
  it('is what `migrate new` writes', async () => {
    const migrations = new Migrations();
    for (const [at, [label, models]] of VERSIONS.entries()) {
      const paths = [(await migrations.add(label, models)).path, `${FIXTURE}/000${at + 1}_${label}.json`];
      const [written, pinned] = paths.map((path) => JSON.parse(readFileSync(path, 'utf8')));
      expect(written).to.deep.equal(pinned);
    }
  });

  describe('on a server', () => {
    needsTables();
    let project: Project;
    before(async () => {
      project = await Project.open();
      cpSync(FIXTURE, project.directory, { recursive: true });
    });
    after(() => project?.close());

    it('is applied, and leaves this history and lock', async () => {
      expect(await project.up()).to.deep.equal(Object.keys(HISTORY));
      expect((await project.rows(VERSIONS[1]![1][0]!))[0]).to.include({ site: 'main', id: 'a', flow: 1.5 });

      const series = await project.sql('SHOW TIMESERIES root.@iotdb_orm_migrations.**');
      const stored = Object.fromEntries(
        series.map((row) => [row[0].split('.').slice(2).join('.').replaceAll('`', ''), JSON.parse(row[7])]),
      );
      expect(stored).to.have.keys('lock.claim_1', ...Object.keys(HISTORY).map((name) => `history.${name}`));
      expect(stored['lock.claim_1'])
        .to.include({ lease: '15000', beat: 'released' })
        .and.have.property('owner');
      for (const [name, attributes] of Object.entries(HISTORY)) {
        const { time, ...rest } = stored[`history.${name}`];
        expect(rest).to.deep.equal(attributes);
        expect(new Date(time).toISOString()).to.equal(time);
      }
      expect(await project.states()).to.deep.equal(['applied', 'applied', 'applied']);
    });

    it('refuses a history of a later format', async () => {
      await project.sql(
        "ALTER TIMESERIES root.@iotdb_orm_migrations.history.`0003_by_hand` UPSERT ATTRIBUTES('format'='2')",
      );
      await failure(project.up(), { code: 'MIGRATION_HISTORY' }, /0003_by_hand has format 2.*Upgrade/);
    });
  });
});
