import { Field, Key, Time } from '../../src/index.js';
import { modelOf, open } from '../repository/support/subjects.js';

export const meterMembers = () => ({
  id: Key(),
  time: Time(),
  power: Field('DOUBLE', { nullable: true }),
  note: Field('TEXT', { nullable: true }),
});

/** A pushed model, with a way to import a file into it while it is empty. */
export async function openModel(storage, members = meterMembers(), options = {}) {
  const subject = await open(modelOf(storage, members), options);
  return { ...subject, load: (content, importOptions?) => subject.repo.importCsv([content], importOptions) };
}
