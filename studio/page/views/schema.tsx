import type { VNode } from 'preact';
import type { Difference, ModelInfo, Overview, SchemaReply } from '../../protocol.js';
import { CodeButton } from '../parts/code-button.js';
import { Grid } from '../parts/grid.js';
import { IconButton } from '../parts/icon.js';
import { Outcome } from '../parts/outcome.js';
import { useApi } from '../state/api.js';

const KINDS: Record<Difference['kind'], [label: string, level: string]> = {
  change: ['To apply', 'info'],
  destructive: ['Loses data', 'bad'],
  conflict: ['Conflict', 'bad'],
  drift: ['Drift', 'warn'],
  note: ['Note', ''],
};

const STATE_LEVELS: Record<string, string> = { applied: 'good', pending: 'info' };

function DifferenceItem({ kind, model, description, statements }: Difference): VNode {
  return (
    <li>
      <span class={`badge ${KINDS[kind][1]}`}>{KINDS[kind][0]}</span>
      <div>
        <strong>{model}</strong> {description}
        {statements.length > 0 && <pre tabIndex={0}>{statements.join(';\n')}</pre>}
      </div>
    </li>
  );
}

function Drift({ differences, origin }: Pick<SchemaReply, 'differences'> & Pick<Overview, 'origin'>): VNode {
  const isInStep = differences.every(({ kind }) => kind === 'note');
  return (
    <section class="card list" aria-label="Drift">
      <h2>
        Drift <span class="muted">between all models and the server</span>
      </h2>
      {origin === 'server' && (
        <p class="muted">
          These models were read from the server. Run the studio in a project to compare its models.
        </p>
      )}
      <ul>
        {isInStep && (
          <li>
            <span class="badge good">In step</span>The server matches the models.
          </li>
        )}
        {differences.map((difference) => (
          <DifferenceItem {...difference} />
        ))}
      </ul>
    </section>
  );
}

function Migrations({ files, drift, error }: SchemaReply['migrations']): VNode {
  const pending = files.filter(({ state }) => state === 'pending').length;
  return (
    <section class="card list" aria-label="Migrations">
      <h2>Migrations {files.length > 0 && <span class="muted">{pending} pending</span>}</h2>
      {error && <p role="alert">{error}</p>}
      {!error && files.length === 0 && (
        <p class="muted">
          There are no migration files. <code>iotdb-orm migrate new NAME</code> writes one.
        </p>
      )}
      <ul>
        {files.map(({ name, state }) => (
          <li>
            <span class={`badge capital ${STATE_LEVELS[state] ?? 'bad'}`}>{state}</span>
            <code>{name}</code>
          </li>
        ))}
      </ul>
      {drift.length > 0 && (
        <>
          <p class="muted">The server differs from the last applied migration:</p>
          <ul>
            {drift.map((difference) => (
              <DifferenceItem {...difference} />
            ))}
          </ul>
        </>
      )}
      {pending > 0 && (
        <p class="muted">
          Apply them with <code>iotdb-orm migrate up</code>.
        </p>
      )}
    </section>
  );
}

function Properties({ model }: { model: ModelInfo }): VNode {
  return (
    <Grid label={`Properties of ${model.id}`}>
      <thead>
        <tr>
          {['Property', 'Role', 'Type'].map((label) => (
            <th scope="col">{label}</th>
          ))}
        </tr>
      </thead>
      <tbody>
        {model.columns.map(({ property, role, type, transformed }) => (
          <tr>
            <td>{property}</td>
            <td class="muted">{role}</td>
            <td>
              <code>{type}</code> {transformed && <span class="badge warn">transform not applied</span>}
            </td>
          </tr>
        ))}
      </tbody>
    </Grid>
  );
}

export function SchemaView({ model, origin }: { model: ModelInfo; origin: Overview['origin'] }): VNode {
  const schema = useApi('schema', null);
  return (
    <>
      <div class="toolbar">
        <span class="muted">The studio never changes the schema.</span>
        <span class="spacer" />
        <IconButton name="reload" label="Compare again" onClick={schema.reload} />
        <CodeButton code={schema.reply?.code} />
      </div>
      <div class="columns">
        <Outcome of={schema}>
          {(reply) => (
            <>
              <Drift differences={reply.differences} origin={origin} />
              <Migrations {...reply.migrations} />
            </>
          )}
        </Outcome>
        <Properties model={model} />
      </div>
    </>
  );
}
