import { IoTDBError } from '../../src/core/errors.js';
import { makePlan, publicPlan, type SchemaContext } from '../../src/schema/make-plan.js';
import type { Finding } from './finding.js';

const topic = 'schema';

/** Drift between the project's models and the server. */
export async function checkSchema(context: SchemaContext): Promise<Finding[]> {
  if (context.definitions.length === 0)
    return [{ topic, level: 'ok', text: 'there are no models here to compare' }];
  try {
    const { changes, notes } = publicPlan(await makePlan(context));
    const findings = [
      ...changes.map(({ kind, model, description }): Finding => {
        const cure =
          kind === 'conflict'
            ? 'Change the model back, or write a migration.'
            : 'Run `iotdb-orm push`, or `iotdb-orm migrate up` if you use migrations.';
        return { topic, level: 'problem', text: `${model}: ${description}`, cure };
      }),
      ...notes
        .filter(({ drift }) => drift)
        .map(({ model, description }): Finding => ({
          topic,
          level: 'warning',
          text: `${model}: ${description}`,
          cure: 'A push leaves this as it is. Change the model or the server by hand.',
        })),
    ];
    return findings.length > 0 ? findings : [{ topic, level: 'ok', text: 'the server matches the models' }];
  } catch (error) {
    if (!(error instanceof IoTDBError)) throw error;
    return [
      { topic, level: 'warning', text: error.message, cure: 'Run doctor as a user who may read the schema.' },
    ];
  }
}
