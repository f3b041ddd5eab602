import type { VNode } from 'preact';
import { type Cell, type FleetReply, LIMITS, type ModelInfo } from '../../protocol.js';
import { CodeButton } from '../parts/code-button.js';
import { Grid, Heading, Pager, ValueCell } from '../parts/grid.js';
import { Icon } from '../parts/icon.js';
import { Link } from '../parts/link.js';
import { Notice, Outcome } from '../parts/outcome.js';
import { SearchBox } from '../parts/search-box.js';
import { useApi } from '../state/api.js';
import { deviceLabel, deviceOf, includes, keyCount, toggled } from '../state/devices.js';
import { DAY, durationText, MINUTE, timeText } from '../state/time.js';
import { adjust, go, toTab, type View } from '../state/view.js';

const REFRESH_MILLIS = 10_000;

interface FleetProps {
  model: ModelInfo;
  view: View;
}

function Silence({ time, asOf, zone }: { time: Cell; asOf: number; zone: string }): VNode {
  if (typeof time !== 'string')
    return (
      <td class="muted">
        <span class="dot" />
        No data
      </td>
    );
  const silence = asOf - Date.parse(time);
  // Clocks differ a little, and a point may arrive while the reply is on its way.
  const isAhead = !(silence > -MINUTE);
  const level = isAhead ? 'warn' : silence < 5 * MINUTE ? 'good' : silence < DAY ? 'warn' : 'bad';
  return (
    <td>
      <span class={`dot ${level}`} />
      <span class="age">{isAhead ? 'In the future' : `${durationText(Math.max(0, silence))} ago`}</span>
      <span class="muted wide-only">{timeText(time, zone).replace(/\.\d+$/, '')}</span>
    </td>
  );
}

function Devices({ model, view, reply }: FleetProps & { reply: FleetReply }): VNode {
  const { rows, total, page, asOf } = reply;
  const { sort, devices: chosen, zone } = view;
  const keys = keyCount(model);
  const start = page * LIMITS.pageSize;
  const pager = (
    <Pager
      previous={page > 0 ? () => go({ page: page - 1 }) : undefined}
      next={start + rows.length < total ? () => go({ page: page + 1 }) : undefined}
    >
      {(start + 1).toLocaleString()}–{(start + rows.length).toLocaleString()} of {total.toLocaleString()}{' '}
      {total === 1 ? 'device' : 'devices'}
    </Pager>
  );
  return (
    <Grid label="Devices" page={JSON.stringify([page, sort, view.search])} footer={pager}>
      <thead>
        <tr>
          <th class="pick" aria-label="Chosen" />
          {keys === 0 && <th scope="col">device</th>}
          {model.columns.map((column) => (
            <Heading column={column} sort={sort} label={column.role === 'time' ? 'Last seen' : undefined} />
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((row) => {
          const device = deviceOf(model, row);
          const names = keys === 0 ? [model.location] : device;
          return (
            <tr key={JSON.stringify(device)}>
              <td class="pick">
                <input
                  type="checkbox"
                  aria-label={`Choose ${deviceLabel(model, device)}`}
                  checked={includes(chosen, device)}
                  disabled={chosen.length >= LIMITS.devices && !includes(chosen, device)}
                  onChange={() => adjust({ devices: toggled(chosen, device) }, 'replace')}
                />
              </td>
              {names.map((name, at) => (
                <td>
                  {at < names.length - 1 ? (
                    name
                  ) : (
                    <Link to={{ ...toTab('chart'), devices: [device] }}>{name}</Link>
                  )}
                </td>
              ))}
              <Silence time={row[keys]!} asOf={asOf} zone={zone} />
              {row.map(
                (cell, at) => at > keys && <ValueCell column={model.columns[at]!} cell={cell} zone={zone} />,
              )}
            </tr>
          );
        })}
      </tbody>
    </Grid>
  );
}

export function FleetView({ model, view }: FleetProps): VNode {
  const { search, sort, page, devices } = view;
  const fleet = useApi('fleet', { model: model.id, search, sort, page }, REFRESH_MILLIS);
  const empty = search ? (
    <Notice icon="search" title="No device matches">
      <p>The search looks for each word in the devices’ keys and attributes.</p>
    </Notice>
  ) : (
    <Notice icon="fleet" title="No devices yet">
      <p>A device appears here after its first row is written to {model.location}.</p>
    </Notice>
  );
  return (
    <>
      <div class="toolbar">
        <SearchBox value={search} onSearch={(text) => go({ search: text }, 'replace')} />
        <span class="spacer" />
        {devices.length > 0 && (
          <button type="button" class="button" onClick={() => adjust({ devices: [] })}>
            Clear
          </button>
        )}
        {devices.length > 0 && (
          <Link class="button primary" to={toTab('chart')}>
            <Icon name="chart" />
            Chart {devices.length} chosen
          </Link>
        )}
        <CodeButton code={fleet.reply?.code} />
      </div>
      <Outcome of={fleet}>
        {(reply) => (reply.total === 0 ? empty : <Devices model={model} view={view} reply={reply} />)}
      </Outcome>
    </>
  );
}
