import { Command } from 'commander';
import colors from 'picocolors';
import type { ModelDefinition } from '../../../src/model/declare/definition.js';
import type { Finding } from '../../doctor/finding.js';
import { caOption, projectOption, urlOption, withPools } from '../connection.js';
import { counted, printable } from '../plan-text.js';
import type { SchemaFlags } from '../schema-context.js';

interface DoctorFlags extends SchemaFlags {
  readonly json?: boolean;
}

const EXAMPLES = `
Examples:
  iotdb-orm doctor          exits with 1 if it finds a problem
  iotdb-orm doctor --url iotdb://app:secret@10.0.0.5:6667 --json`;

const MARKS = { ok: colors.green('ok'), warning: colors.yellow(' !'), problem: colors.red(' x') };

function linesOf({ topic, level, text, cure }: Finding): string[] {
  return [
    `${MARKS[level]} ${topic.padEnd(11)}${printable(text)}`,
    ...(cure ? [`${' '.repeat(14)}${printable(cure)}`] : []),
  ];
}

/** Outside a project there are none, and the server is still worth checking. */
async function projectModels({ project }: DoctorFlags): Promise<ModelDefinition[]> {
  const { isInProject } = await import('../../project/project.js');
  if (project === undefined && !isInProject()) return [];
  const { findModels } = await import('../../read/read-models.js');
  return findModels({ project }).models.map(({ definition }) => definition);
}

async function doctor(flags: DoctorFlags): Promise<void> {
  const { examine } = await import('../../doctor/examine.js');
  const { inNamespace } = await import('../../../src/dialect/namespace.js');
  const models = await projectModels(flags);
  const findings = await withPools(flags, (pools) =>
    examine(
      pools,
      models.map((model) => inNamespace(model, pools.namespace)),
    ),
  );
  const count = (level: Finding['level']): number => findings.filter((it) => it.level === level).length;
  const summary = `${counted(count('problem'), 'problem')}, ${counted(count('warning'), 'warning')}.`;
  console.log(
    flags.json
      ? JSON.stringify({ findings }, null, 2)
      : [...findings.flatMap(linesOf), '', summary].join('\n'),
  );
  if (count('problem') > 0) process.exitCode = 1;
}

export function doctorCommand(): Command {
  return new Command('doctor')
    .description(
      "check a server's version, settings, nodes, your privileges and the schema, changing nothing",
    )
    .option('--json', 'print the findings as JSON')
    .addOption(urlOption())
    .addOption(caOption())
    .addOption(projectOption())
    .addHelpText('after', EXAMPLES)
    .action(doctor);
}
