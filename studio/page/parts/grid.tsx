// The cells, headings and pager that the fleet and the table share.
import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { Cell, ColumnInfo, Sort } from '../../protocol.js';
import { timeText } from '../state/time.js';
import { go } from '../state/view.js';
import { Icon, IconButton } from './icon.js';

function alignmentOf({ chart }: ColumnInfo): string | undefined {
  return chart === 'line' ? 'number' : undefined;
}

export function Heading({
  column,
  sort,
  label,
}: {
  column: ColumnInfo;
  sort: Sort | null;
  label?: string;
}): VNode {
  const { property: by, type } = column;
  const direction = sort?.by !== by ? undefined : sort.descending ? 'descending' : 'ascending';
  return (
    <th scope="col" class={alignmentOf(column)} aria-sort={direction}>
      <button
        type="button"
        title={type}
        onClick={() => go({ sort: { by, descending: direction === 'ascending' } })}
      >
        {label ?? by}
        {direction && <Icon name={direction === 'ascending' ? 'up' : 'down'} />}
      </button>
    </th>
  );
}

export function ValueCell({ column, cell, zone }: { column: ColumnInfo; cell: Cell; zone: string }): VNode {
  if (cell === null)
    return (
      <td class={`${alignmentOf(column) ?? ''} missing`} title="No value">
        –
      </td>
    );
  if (typeof cell === 'boolean')
    return (
      <td>
        <span class={cell ? 'badge good' : 'badge'}>{String(cell)}</span>
      </td>
    );
  const text = column.type === 'TIMESTAMP' ? timeText(cell, zone) : String(cell);
  return (
    <td class={alignmentOf(column)} title={text.length > 30 ? text : undefined}>
      {text}
    </td>
  );
}

export function Grid({
  label,
  page,
  footer,
  children,
}: {
  label: string;
  /** When it changes, the rows are scrolled back to the top. */
  page?: unknown;
  footer?: VNode;
  children: ComponentChildren;
}): VNode {
  const scroller = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    scroller.current!.scrollTop = 0;
  }, [page]);
  return (
    <div class="card grid">
      <div ref={scroller} class="scroller" tabIndex={0} role="region" aria-label={label}>
        <table>{children}</table>
      </div>
      {footer}
    </div>
  );
}

/** A missing function disables its button. */
export function Pager(props: { children: ComponentChildren; previous?(): void; next?(): void }): VNode {
  const { children, previous, next } = props;
  return (
    <footer>
      <span class="muted">{children}</span>
      <IconButton name="left" label="Previous page" disabled={!previous} onClick={() => previous?.()} />
      <IconButton name="right" label="Next page" disabled={!next} onClick={() => next?.()} />
    </footer>
  );
}
