import { joinPath, quoteNode, startsWithNodes } from '../../core/path.js';
import type { ModelDefinition, TreeStorage } from '../../model/definition.js';
import type { Executor } from '../../session/executor.js';
import type { LiveSchema } from '../schema-dialect.js';
import { SchemaStatus, tolerating } from '../schema-status.js';
import { devicePattern, type Placement, TreeCatalog, type TtlRule, ttlInForce } from './catalog.js';
import { createDatabase, createTemplate, setTemplate, setTtl, shownNodes } from './schema-statements.js';

/** The part of a live schema that depends on whether the model has a template. */
type Findings = Pick<LiveSchema, 'obstacles' | 'remarks' | 'setUp' | 'established' | 'columnSets'>;

const MOVE = 'give the model a new path and copy its rows there with insert(query)';

function nested(one: readonly string[], other: readonly string[]): boolean {
  return startsWithNodes(one, other) || startsWithNodes(other, one);
}

function misaligned(what: string, { aligned, template }: TreeStorage): string {
  const [has, wants] = aligned ? ['not aligned', 'aligned'] : ['aligned', 'not'];
  return (
    `${what} is ${has}, but the model is ${wants}, and alignment cannot change in place. ` +
    `Write { aligned: ${!aligned} } in @Device, or ${MOVE}${template === null ? '' : ', under a new template name'}.`
  );
}

function occupiedBy({ template, path }: Placement): string {
  return (
    `Template ${template} is set on ${shownNodes(path)}, and taking it off would erase its data. ` +
    `Use it, with { template: '${template}' } in @Device at that path, or give the model another path.`
  );
}

async function inspectTemplate(
  catalog: TreeCatalog,
  definition: ModelDefinition,
  template: string,
): Promise<Findings> {
  const storage = definition.storage as TreeStorage;
  const { path } = storage;
  const covers = (placement: Placement): boolean =>
    placement.template === template && startsWithNodes(path, placement.path);
  const established = (await catalog.placementsOf(template)).some(covers);
  const columns = await catalog.templateColumns(template);
  const [obstacles, remarks]: [string[], string[]] = [[], []];

  if (columns && (await catalog.isTemplateAligned(template)) === !storage.aligned) {
    obstacles.push(misaligned(`Template ${template}`, storage));
  }
  const device = await catalog.anyDevice(path);
  if (!established) {
    const other = (await catalog.placements()).find((at) => nested(at.path, path) && !covers(at));
    if (other) obstacles.push(occupiedBy(other));
    else if (device?.template === null) {
      const alignment = device.aligned === storage.aligned ? '' : `, aligned: ${device.aligned}`;
      obstacles.push(
        `${shownNodes(device.nodes)} has plain timeseries (${device.aligned ? '' : 'not '}aligned), so no template can be set on ${shownNodes(path)}. ` +
          `Keep them, with { template: false${alignment} } in @Device, or ${MOVE}.`,
      );
    }
  } else if (device && device.nodes.length !== path.length + definition.keys.length) {
    remarks.push(
      `${shownNodes(device.nodes)} does not fit the model's number of keys, so the model cannot see it`,
    );
  }

  const set = { label: `template ${template}`, sqlName: quoteNode(template) };
  return {
    obstacles,
    remarks,
    established,
    setUp: [
      ...(columns ? [] : [createTemplate(definition, template)]),
      ...(established ? [] : [setTemplate(storage, template)]),
    ],
    columnSets: columns ? [{ ...set, columns: new Map(columns.map((column) => [column.name, column])) }] : [],
  };
}

async function inspectPlain(catalog: TreeCatalog, { storage, keys }: ModelDefinition): Promise<Findings> {
  const { path, aligned } = storage as TreeStorage;
  const pattern = devicePattern(path, keys.length);
  const devices = await catalog.devices(pattern);
  const placements = await catalog.placements().catch(tolerating(SchemaStatus.Denied));
  const established = devices.length > 0 || (await catalog.anyDevice(path)) !== undefined;
  const findings = { obstacles: [], remarks: [], setUp: [], established, columnSets: [] };

  const templated = devices.find(({ template }) => template !== null);
  const covering =
    placements?.find((at) => nested(at.path, path) && at.path.length <= path.length + keys.length) ??
    (templated && { template: templated.template!, path: templated.nodes });
  if (covering) return { ...findings, obstacles: [occupiedBy(covering)] };

  const [odd, ...others] = devices.filter((device) => device.aligned !== aligned);
  const like = others.length > 0 ? `, like ${others.length} more,` : '';
  const series = await catalog.series(`${pattern}.*`);
  return {
    ...findings,
    obstacles: odd ? [misaligned(`Device ${shownNodes(odd.nodes)}${like}`, storage as TreeStorage)] : [],
    remarks:
      placements || established
        ? []
        : [`This user sees nothing at ${shownNodes(path)}; that takes the privilege READ_SCHEMA there`],
    columnSets: devices.map(({ nodes }) => ({
      label: `device ${shownNodes(nodes)}`,
      sqlName: joinPath(nodes),
      columns: series.get(joinPath(nodes)) ?? new Map(),
    })),
  };
}

function otherTtls(rules: readonly TtlRule[], { storage, keys, ttl }: ModelDefinition): string[] {
  const { path } = storage as TreeStorage;
  const [rule, ...others] = rules.filter(
    (at) =>
      startsWithNodes(at.path, path) &&
      at.path.length > path.length &&
      at.path.length <= path.length + keys.length &&
      at.ttl !== ttl,
  );
  if (ttl === null || !rule) return [];
  return [
    `${shownNodes(rule.path)}${others.length > 0 ? `, like ${others.length} more,` : ''} keeps a TTL of its own`,
  ];
}

/**
 * Reads in the reverse of the order in which a push writes. Whatever a concurrent push is seen to have
 * done, its earlier steps are then seen too, and its TTL is never taken for a new one.
 */
export async function inspectTree(executor: Executor, definition: ModelDefinition): Promise<LiveSchema> {
  const storage = definition.storage as TreeStorage;
  const catalog = new TreeCatalog(executor);
  const found = await (storage.template === null
    ? inspectPlain(catalog, definition)
    : inspectTemplate(catalog, definition, storage.template));
  const rules = await catalog.ttlRules();
  const ttl = ttlInForce(rules, storage.path, definition.keys.length);
  const database = (await catalog.databases()).find((nodes) => nested(nodes, storage.database));

  const obstacles = [...found.obstacles];
  if (database && database.length !== storage.database.length) {
    const cure = startsWithNodes(storage.path, database)
      ? `Write { database: '${shownNodes(database)}' } in @Device`
      : 'Choose a database beside it, with { database } in @Device';
    obstacles.push(
      `The server has database ${shownNodes(database)}, and ${shownNodes(storage.database)} cannot nest with it. ${cure}.`,
    );
  }
  const wanted = found.established || definition.ttl === ttl ? null : definition.ttl;
  return {
    ...found,
    label: shownNodes(storage.path),
    obstacles,
    remarks: [...found.remarks, ...otherTtls(rules, definition)],
    ttl,
    // The TTL precedes the template, or a push killed between the two would need consent to go on.
    setUp: [
      ...(database ? [] : [createDatabase(storage)]),
      ...(wanted === null ? [] : [setTtl(definition, wanted)]),
      ...found.setUp,
    ],
  };
}
