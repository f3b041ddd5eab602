import * as rpc from '../../../thrift/stubs.generated.js';
import { expected } from '../../core/data/data-type.js';
import { parsePath } from '../../core/path.js';
import { encodeTemplate, type TemplateMeasurement } from '../../wire/template.js';
import { checkedWrite, checkText, namesOf, refuse } from '../input/arguments.js';
import { CallGroup } from './call-group.js';
import type { CallRunner } from '../calls/call-runner.js';
import { queryRows, runChange } from '../calls/run-call.js';
import { nodesOf, templateSql } from '../input/sql-names.js';
import { refuseSurplusArguments } from '../input/surplus-arguments.js';
import { InternalNode, Template, type TemplateNode } from '../input/template.js';

function measurementOf(node: TemplateNode): TemplateMeasurement {
  const argument = `template, node '${node.name}'`;
  if (node instanceof InternalNode || nodesOf(node.name, argument).length > 1) {
    refuse(
      argument,
      'IoTDB no longer has nested templates: it drops an aligned group, and turns any other into names that ' +
        'no write can reach. Use one flat template for each level of the path',
    );
  }
  return { name: node.name, type: node.dataType, encoding: node.encoding, compressor: node.compressor };
}

/** Whether `name` fits a pattern in which `*` stands for any text. */
function matches(name: string, pattern: string): boolean {
  const [first = '', ...rest] = pattern.split('*');
  const last = rest.pop();
  if (last === undefined) return name === first;
  let at = first.length;
  for (const piece of rest) {
    const found = name.indexOf(piece, at);
    if (found < 0) return false;
    at = found + piece.length;
  }
  return name.startsWith(first) && name.endsWith(last) && at <= name.length - last.length;
}

/** Uses SQL, because the server's own call lacks three of its forms and has quirk:template-query-leak. */
async function firstColumn(runner: CallRunner, sql: string): Promise<string[]> {
  const { rows } = await queryRows(runner, sql);
  return rows.map(([name]) => String(name)).sort();
}

/** Device templates. Their names are bare; they are quoted here. Listing them needs an administrator. */
export abstract class TemplateCalls extends CallGroup {
  /** Creates a flat template. One that holds an {@link InternalNode} is refused. */
  createSchemaTemplate(template: Template): Promise<void> {
    return checkedWrite(() => {
      if (!(template instanceof Template)) refuse('template', expected('a Template', template));
      const name = templateSql(template.name);
      const measurements = [...template.children.values()].map(measurementOf);
      const serializedTemplate = encodeTemplate(name, template.isShareTime(), measurements);
      return runChange(
        this.runner,
        'createSchemaTemplate',
        rpc.createSchemaTemplate,
        {
          name,
          serializedTemplate,
        },
        { types: measurements.map(({ type }) => type) },
      );
    });
  }

  /** Sets a template on a path of an existing database, for the devices at and below it. */
  setSchemaTemplate(templateName: string, prefixPath: string): Promise<void> {
    return checkedWrite(() =>
      runChange(this.runner, 'setSchemaTemplate', rpc.setSchemaTemplate, {
        templateName: templateSql(templateName),
        prefixPath: checkText(prefixPath, 'prefixPath'),
      }),
    );
  }

  /** Takes a template off a path. Fails with status 515 while a device uses it. */
  unsetSchemaTemplate(prefixPath: string, templateName: string): Promise<void> {
    return checkedWrite(() =>
      runChange(this.runner, 'unsetSchemaTemplate', rpc.unsetSchemaTemplate, {
        prefixPath: checkText(prefixPath, 'prefixPath'),
        templateName: templateSql(templateName),
      }),
    );
  }

  /** Deletes a template that is set nowhere. */
  dropSchemaTemplate(templateName: string): Promise<void> {
    return checkedWrite(() =>
      runChange(this.runner, 'dropSchemaTemplate', rpc.dropSchemaTemplate, {
        templateName: templateSql(templateName),
      }),
    );
  }

  /** Activates the template that is set above each of these devices, as a first write would. */
  createTimeseriesUsingSchemaTemplate(devicePathList: readonly string[]): Promise<void> {
    return checkedWrite(() =>
      runChange(this.runner, 'createTimeseriesUsingSchemaTemplate', rpc.createTimeseriesUsingSchemaTemplate, {
        devicePathList: namesOf(devicePathList, 'devicePathList'),
      }),
    );
  }

  /** The names of all templates. */
  showAllTemplates(): Promise<string[]> {
    return firstColumn(this.runner, 'SHOW DEVICE TEMPLATES');
  }

  /** The paths that a template is set on. */
  async showPathsTemplateSetOn(templateName: string): Promise<string[]> {
    return firstColumn(this.runner, `SHOW PATHS SET DEVICE TEMPLATE ${templateSql(templateName)}`);
  }

  /** The devices that use a template. */
  async showPathsTemplateUsingOn(templateName: string): Promise<string[]> {
    return firstColumn(this.runner, `SHOW PATHS USING DEVICE TEMPLATE ${templateSql(templateName)}`);
  }

  /** A template's measurements, sorted: all, or those that fit `pattern`, in which `*` stands for any text. */
  async showMeasurementsInTemplate(templateName: string, pattern = ''): Promise<string[]> {
    const wanted = pattern === '' ? ['*'] : nodesOf(pattern, 'pattern');
    const names = await firstColumn(
      this.runner,
      `SHOW NODES IN DEVICE TEMPLATE ${templateSql(templateName)}`,
    );
    const fits = (name: string): boolean =>
      pattern.startsWith('`') ? name === wanted[0] : matches(name, wanted[0]!);
    return wanted.length > 1 ? [] : names.filter((name) => fits(parsePath(name).join('.')));
  }

  /** How many measurements a template has. */
  async countMeasurementsInTemplate(templateName: string): Promise<number> {
    return (await this.showMeasurementsInTemplate(templateName)).length;
  }

  /** Whether `path` names one of a template's measurements. */
  async isMeasurementInTemplate(templateName: string, path: string): Promise<boolean> {
    const wanted = JSON.stringify(nodesOf(path, 'path'));
    const names = await this.showMeasurementsInTemplate(templateName);
    return names.some((name) => JSON.stringify(parsePath(name)) === wanted);
  }

  /** The same as {@link isMeasurementInTemplate}, since a template holds nothing but measurements. */
  isPathExistInTemplate(templateName: string, path: string): Promise<boolean> {
    return this.isMeasurementInTemplate(templateName, path);
  }
}

refuseSurplusArguments(TemplateCalls, 'reject', { showMeasurementsInTemplate: 2 });
