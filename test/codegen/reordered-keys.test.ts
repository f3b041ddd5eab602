import { expect } from 'chai';
import { planGeneration, saveGeneration } from '../../codegen/generate.js';
import { IMPORTS } from './support/model-source.js';
import { tempProject } from './support/temp-project.js';

function models(...keys: string[]) {
  const members = `${keys.map((key) => `@Key() ${key}!: string;`).join(' ')} @Time() time!: Date; @Field() flow!: number;`;
  return {
    'src/models.ts': `${IMPORTS}@Device('root.plant.pumps') export class InTree { ${members} }
      @Device({ database: 'plant', table: 'pumps' }) export class InTable { ${members} }`,
  };
}

describe('generating after a change of keys', () => {
  it('warns when keys of a tree model change places, and not when one is renamed', () => {
    const project = tempProject(models('site', 'id'));
    saveGeneration(planGeneration({ project: project.dir }));
    project.write(models('farm', 'id'));
    expect(planGeneration({ project: project.dir }).warnings).to.deep.equal([]);
    project.write(models('id', 'site'));
    const { warnings } = planGeneration({ project: project.dir });
    expect(warnings).to.have.length(1);
    expect(warnings[0]).to.include('InTree: its keys were (site, id) and are now (id, site)');
  });
});
