import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import type { ModelInfo, Overview } from '../protocol.js';
import { DARK, LIGHT } from './chart/palette.js';
import { Icon, IconButton } from './parts/icon.js';
import { Link } from './parts/link.js';
import { Notice, OUTAGES, Outcome } from './parts/outcome.js';
import { type Failure, useApi } from './state/api.js';
import { useTheme } from './state/theme.js';
import { LOCAL_ZONE } from './state/time.js';
import { adjust, go, TABS, toModel, toTab, useView } from './state/view.js';
import { ChartView } from './views/chart.js';
import { FleetView } from './views/fleet.js';
import { SchemaView } from './views/schema.js';
import { TableView } from './views/table.js';

const PING_MILLIS = 3000;
const ZONES = [...new Set([LOCAL_ZONE, 'UTC', ...Intl.supportedValuesOf('timeZone')])];

function Sidebar(props: {
  overview: Overview;
  model: ModelInfo | undefined;
  failure: Failure | undefined;
}): VNode {
  const { overview, model, failure } = props;
  return (
    <aside>
      <div class="brand">
        <img src="icon.svg" alt="" />
        <span>
          iotdb-orm <span class="muted">studio</span>
        </span>
      </div>
      <nav aria-label="Models" class="wide-only">
        <h2>Models from the {overview.origin}</h2>
        {overview.models.map(({ id, location }) => (
          <Link to={toModel(id)} current={id === model?.id}>
            <span class="clip">{id}</span>
            <small class="clip muted">{location}</small>
          </Link>
        ))}
      </nav>
      <select
        class="narrow-only"
        aria-label="Model"
        value={model?.id}
        onChange={(e) => go(toModel(e.currentTarget.value))}
      >
        {overview.models.map(({ id }) => (
          <option value={id}>{id}</option>
        ))}
      </select>
      <p class="connection wide-only">
        <span class={failure ? 'dot bad' : 'dot good'} />
        <span class="clip" title={overview.server}>
          {overview.server}
        </span>
      </p>
    </aside>
  );
}

function ZoneSwitch({ zone }: { zone: string }): VNode {
  return (
    <select
      class="zone"
      aria-label="Time zone"
      value={zone}
      onChange={(e) => adjust({ zone: e.currentTarget.value })}
    >
      {[...new Set([...ZONES, zone])].map((each) => (
        <option value={each}>{each}</option>
      ))}
    </select>
  );
}

function Studio({ overview }: { overview: Overview }): VNode {
  const view = useView();
  const [dark, toggleTheme] = useTheme();
  const { failure } = useApi('ping', null, PING_MILLIS);
  const model = overview.models.find(({ id }) => view.model === null || id === view.model);
  useEffect(() => {
    document.title = model ? `${model.id} ${view.tab} · iotdb-orm studio` : 'iotdb-orm studio';
  }, [model, view.tab]);

  return (
    <div class="shell">
      <Sidebar overview={overview} model={model} failure={failure} />
      <div class="content">
        {failure && (
          <p class="banner" role="alert">
            <Icon name="alert" />
            <strong>
              {failure.kind === 'request' ? 'The connection has failed' : OUTAGES[failure.kind]}.
            </strong>
            {failure.kind === 'database' ? 'The page will update when it is back.' : failure.message}
          </p>
        )}
        <header class="top">
          <h1 class="clip">{model?.id ?? 'Studio'}</h1>
          {model && <span class="badge wide-only">{model.kind}</span>}
          <code class="muted clip wide-only">{model?.location}</code>
          <span class="spacer" />
          <ZoneSwitch zone={view.zone} />
          <IconButton
            name={dark ? 'sun' : 'moon'}
            label={dark ? 'Light theme' : 'Dark theme'}
            onClick={toggleTheme}
          />
        </header>
        <nav class="tabs" aria-label="Views">
          {TABS.map((tab) => (
            <Link to={toTab(tab)} current={tab === view.tab}>
              <Icon name={tab} />
              {tab[0]!.toUpperCase() + tab.slice(1)}
            </Link>
          ))}
        </nav>
        <main key={model?.id} class={view.tab}>
          {model && view.tab === 'fleet' && <FleetView model={model} view={view} />}
          {model && view.tab === 'chart' && (
            <ChartView model={model} view={view} palette={dark ? DARK : LIGHT} />
          )}
          {model && view.tab === 'table' && <TableView model={model} view={view} />}
          {model && view.tab === 'schema' && <SchemaView model={model} origin={overview.origin} />}
          {!model && overview.models.length > 0 && (
            <Notice icon="search" title={`There is no model ${view.model}`}>
              <Link class="button" to={toModel(overview.models[0]!.id)}>
                Show {overview.models[0]!.id}
              </Link>
            </Notice>
          )}
          {overview.models.length === 0 && (
            <Notice icon="schema" title="This server has no data yet">
              <p>
                It has no template, series or table that this user may see. Write some rows, then start the
                studio again.
              </p>
            </Notice>
          )}
          <p class="footnote muted">Values are shown as stored: transforms are not applied.</p>
        </main>
      </div>
    </div>
  );
}

export function App(): VNode {
  return <Outcome of={useApi('overview', null)}>{(overview) => <Studio overview={overview} />}</Outcome>;
}
