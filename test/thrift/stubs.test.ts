import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { inflateRawSync } from 'node:zlib';
import { expect } from 'chai';
import { emitStubs } from '../../thrift/emit-stubs.js';
import { type Idl, type IdlField, type IdlType, readIdl } from '../../thrift/idl.js';
import { hasTables } from '../support/capabilities.js';
import { serverJars } from '../support/server-jars.js';

const sourceOf = (name: string) => readFileSync(new URL(`../../thrift/${name}`, import.meta.url), 'utf8');

/** A deflated file of a zip, found by its name in the central directory, which comes last. */
function fileOfJar(jar: string, name: string): string {
  const zip = readFileSync(jar);
  const entry = zip.lastIndexOf(name) - 46;
  const header = zip.readUInt32LE(entry + 42);
  const start = header + 30 + zip.readUInt16LE(header + 26) + zip.readUInt16LE(header + 28);
  return inflateRawSync(zip.subarray(start, start + zip.readUInt32LE(entry + 20))).toString();
}

describe('our IDL', () => {
  const ours = readIdl(sourceOf('iotdb.thrift'));

  it('is what the stubs were generated from', () => {
    expect(sourceOf('stubs.generated.ts') === emitStubs(ours), 'run `npm run stubs`').to.equal(true);
  });

  it("has the methods, field numbers and types of the IDL in the server's jar", async () => {
    const jars = await serverJars();
    const jar = (name) =>
      join(
        jars,
        readdirSync(jars).find((file) => RegExp(`^${name}-\\d`).test(file))!,
      );
    const theirs: Idl = readIdl(
      fileOfJar(jar('iotdb-thrift'), 'client.thrift'),
      fileOfJar(jar('iotdb-thrift-commons'), 'common.thrift'),
    );
    const isComplete = await hasTables();
    const compared = new Set<string>();

    function compareFields(
      our: readonly IdlField[],
      their: readonly IdlField[],
      where: string,
      sent: boolean,
    ) {
      for (const field of our) {
        const match = their.find(({ id }) => id === field.id);
        // 1.3 lacks the optional fields of the table model.
        if (!match && !field.required && !isComplete) continue;
        expect(match, `${where}.${field.name}`).to.include({ name: field.name, required: field.required });
        compareTypes(field.type, match!.type, `${where}.${field.name}`, sent);
      }
      const missing = their.filter((field) => field.required && !our.some(({ id }) => id === field.id));
      if (sent) expect(missing, where).to.deep.equal([]);
    }

    function compareTypes(our: IdlType, their: IdlType, where: string, sent: boolean) {
      if (our.kind === 'struct' && their.kind === 'struct') {
        if (compared.has(`${our.name} ${their.name}`)) return;
        compared.add(`${our.name} ${their.name}`);
        compareFields(ours.structs.get(our.name)!, theirs.structs.get(their.name)!, our.name, sent);
      } else if (our.kind === 'list' && their.kind === 'list')
        compareTypes(our.element, their.element, where, sent);
      else expect(our, where).to.deep.equal(their);
    }

    for (const { name, parameters, result } of ours.methods) {
      const match = theirs.methods.find((method) => method.name === name);
      expect(match, name).not.to.equal(undefined);
      compareFields(parameters, match!.parameters, name, true);
      compareTypes(result, match!.result, name, false);
    }
    expect(compared.size).to.equal(ours.structs.size);
  });
});
