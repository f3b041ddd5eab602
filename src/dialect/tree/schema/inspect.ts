import { joinPath, parsePath, quoteNode, startsWithNodes } from '../../../core/path.js';
import { StatusCode, tolerating } from '../../../core/server/status-codes.js';
import type { ModelDefinition, TreeStorage } from '../../../model/declare/definition.js';
import type { Executor } from '../../../session/executor.js';
import type { LiveSchema } from '../../contract/schema-dialect.js';
import { devicePattern, type Placement, TreeCatalog, type TtlRule, ttlInForce } from './catalog.js';
import { devicesLeftBehind } from './left-behind.js';
import {
  createDatabase,
  createTemplate,
  setTemplate,
  setTtl,
  shownDevices,
  shownNodes,
} from './schema-statements.js';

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

/** Whether all series at the model's path are such as its own writes make where its template is missing. */
async function holdsOnlyOwnSeries(
  catalog: TreeCatalog,
  { storage, keys, fields }: ModelDefinition,
): Promise<boolean> {
  const { path } = storage as TreeStorage;
  return [...(await catalog.seriesBelow(path))].every(
    ([device, columns]) =>
      parsePath(device).length === path.length + keys.length &&
      [...columns.values()].every(({ name, type }) =>
        fields.some((field) => field.name === name && field.type === type),
      ),
  );
}

/**
 * When a database or template is dropped under a client, the server answers its next write by making plain series.
 * No template can be set over them without deleting them, so the model goes on with plain series. The template is
 * kept, unset, as the sign that the model was pushed.
 */
async function inspectWithoutTemplate(
  catalog: TreeCatalog,
  definition: ModelDefinition,
  template: string,
  exists: boolean,
): Promise<Findings> {
  const plain = await inspectPlain(catalog, definition);
  const remark =
    `${shownNodes((definition.storage as TreeStorage).path)} was written while template ${template} was not set, so its ` +
    'devices stay plain timeseries, which cost the server more memory';
  return {
    ...plain,
    remarks: [...plain.remarks, remark],
    setUp: exists ? [] : [createTemplate(definition, template)],
  };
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
  const obstacles: string[] = [];

  if (columns && (await catalog.isTemplateAligned(template)) === !storage.aligned) {
    obstacles.push(misaligned(`Template ${template}`, storage));
  }
  if (!established) {
    await catalog.requireFullView();
    const device = await catalog.anyDevice(path);
    const other = (await catalog.placements()).find((at) => nested(at.path, path) && !covers(at));
    if (other) obstacles.push(occupiedBy(other));
    else if (device?.template === null) {
      if (
        device.aligned === storage.aligned &&
        (columns || (await holdsOnlyOwnSeries(catalog, definition)))
      ) {
        return inspectWithoutTemplate(catalog, definition, template, columns !== undefined);
      }
      const alignment = device.aligned === storage.aligned ? '' : `, aligned: ${device.aligned}`;
      obstacles.push(
        `${shownNodes(device.nodes)} has plain timeseries (${device.aligned ? '' : 'not '}aligned), so no template can be set on ${shownNodes(path)}. ` +
          `Keep them, with { template: false${alignment} } in @Device, or ${MOVE}.`,
      );
    }
  }

  const set = { label: `template ${template}`, sqlName: quoteNode(template) };
  return {
    obstacles,
    remarks: [],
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
  const placements = await catalog.placements().catch(tolerating(StatusCode.NoPermission));
  const established = devices.length > 0 || (await catalog.anyDevice(path)) !== undefined;
  const findings = { obstacles: [], remarks: [], setUp: [], established, columnSets: [] };

  const templated = devices.find(({ template }) => template !== null);
  const covering =
    placements?.find((at) => nested(at.path, path) && at.path.length <= path.length + keys.length) ??
    (templated && { template: templated.template!, path: templated.nodes });
  if (covering) return { ...findings, obstacles: [occupiedBy(covering)] };

  const odd = devices.filter((device) => device.aligned !== aligned);
  const isOutnumbered = odd.length * 2 > devices.length;
  const like = odd.length > 1 ? `, like ${odd.length - 1} more,` : '';
  const remarks: string[] = [];
  if (odd.length > 0 && !isOutnumbered) {
    remarks.push(
      `Unlike the model, ${shownDevices(odd)} ${odd.length > 1 ? 'are' : 'is'} ${aligned ? 'not ' : ''}aligned; reads and writes work all the same`,
    );
  }
  if (!established && !(await catalog.hasFullView())) {
    remarks.push(`This user sees nothing at ${shownNodes(path)}; that takes the privilege READ_SCHEMA there`);
  }
  const series = await catalog.series(`${pattern}.*`);
  return {
    ...findings,
    obstacles: isOutnumbered
      ? [misaligned(`Device ${shownNodes(odd[0]!.nodes)}${like}`, storage as TreeStorage)]
      : [],
    remarks,
    columnSets: devices.map(({ nodes, aligned }) => ({
      aligned,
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
export async function inspectTree(
  executor: Executor,
  definition: ModelDefinition,
  neighbours: readonly ModelDefinition[] = [],
): Promise<LiveSchema> {
  const storage = definition.storage as TreeStorage;
  const catalog = new TreeCatalog(executor);
  const found = await (storage.template === null
    ? inspectPlain(catalog, definition)
    : inspectTemplate(catalog, definition, storage.template));
  const left =
    found.established && found.obstacles.length === 0
      ? await devicesLeftBehind(catalog, definition, neighbours)
      : undefined;
  const rules = await catalog.ttlRules();
  const ttl = ttlInForce(rules, storage.path, definition.keys.length);
  const database = (await catalog.databases()).find((nodes) => nested(nodes, storage.database));

  const obstacles = [...found.obstacles, ...(left?.obstacles ?? [])];
  if (database && database.length !== storage.database.length) {
    const hint = startsWithNodes(storage.path, database)
      ? `Write { database: '${shownNodes(database)}' } in @Device`
      : 'Choose a database beside it, with { database } in @Device';
    obstacles.push(
      `The server has database ${shownNodes(database)}, and ${shownNodes(storage.database)} cannot nest with it. ${hint}.`,
    );
  }
  const wanted = found.established || definition.ttl === ttl ? null : definition.ttl;
  return {
    ...found,
    label: shownNodes(storage.path),
    obstacles,
    remarks: [...found.remarks, ...(left?.remarks ?? []), ...otherTtls(rules, definition)],
    ttl,
    // The TTL precedes the template, or a push killed between the two would need consent to go on.
    setUp: [
      ...(database ? [] : [createDatabase(storage)]),
      ...(wanted === null ? [] : [setTtl(definition, wanted)]),
      ...found.setUp,
    ],
  };
}
