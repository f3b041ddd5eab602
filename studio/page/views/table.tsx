import type { VNode } from 'preact';
import type { ModelInfo, RowsReply, RowsRequest } from '../../protocol.js';
import { CodeButton } from '../parts/code-button.js';
import { DevicePicker } from '../parts/device-picker.js';
import { Grid, Heading, Pager, ValueCell } from '../parts/grid.js';
import { Icon } from '../parts/icon.js';
import { Link } from '../parts/link.js';
import { Notice, Outcome } from '../parts/outcome.js';
import { RangePicker } from '../parts/range-picker.js';
import { apiUrl, useApi } from '../state/api.js';
import { keyCount } from '../state/devices.js';
import { go, type View } from '../state/view.js';
import { Filters } from './filters.js';

/** A cursor only leads forward, so this remembers where each came from. */
const cameFrom = new Map<string | null, string | null>();

function TablePager({
  after,
  reply,
  loading,
}: {
  after: string | null;
  reply: RowsReply;
  loading: boolean;
}): VNode {
  const { rows, next, span } = reply;
  const forward = (): void => {
    if (loading) return;
    cameFrom.set(next, after);
    go({ after: next, range: span });
  };
  return (
    <Pager
      previous={cameFrom.has(after) ? () => go({ after: cameFrom.get(after) }) : undefined}
      next={next === null ? undefined : forward}
    >
      {rows.length} {rows.length === 1 ? 'row' : 'rows'}
      {next !== null && ', and more'}
      {after !== null && (
        <>
          {' '}
          · <Link to={{}}>First page</Link>
        </>
      )}
    </Pager>
  );
}

export function TableView({ model, view }: { model: ModelInfo; view: View }): VNode {
  const { devices, range, filters, after, zone } = view;
  const sort = view.sort ?? { by: model.columns[keyCount(model)]!.property, descending: true };
  const request: RowsRequest = { model: model.id, devices, range, filters, sort, after };
  const page = useApi('rows', request);
  return (
    <>
      <div class="toolbar">
        <RangePicker view={view} shown={page.reply?.span} />
        <span class="spacer" />
        <a
          class="button"
          href={apiUrl('csv', { ...request, after: null })}
          download
          title="Download every selected row"
        >
          <Icon name="download" />
          CSV
        </a>
        <CodeButton code={page.reply?.code} />
      </div>
      <div class="toolbar">
        <DevicePicker model={model} chosen={devices} />
        <Filters model={model} filters={filters} />
      </div>
      <Outcome of={page}>
        {(reply) =>
          reply.rows.length === 0 ? (
            <Notice icon="table" title="No rows">
              <p>Nothing is stored for these devices, times and filters.</p>
            </Notice>
          ) : (
            <Grid
              label="Rows"
              page={reply}
              footer={<TablePager after={after} reply={reply} loading={page.loading} />}
            >
              <thead>
                <tr>
                  {model.columns.map((column) => (
                    <Heading column={column} sort={sort} />
                  ))}
                </tr>
              </thead>
              <tbody>
                {reply.rows.map((row) => (
                  <tr>
                    {row.map((cell, at) => (
                      <ValueCell column={model.columns[at]!} cell={cell} zone={zone} />
                    ))}
                  </tr>
                ))}
              </tbody>
            </Grid>
          )
        }
      </Outcome>
    </>
  );
}
