// All that the page shows follows from its URL, so reload, back and bookmarks work.
import { useEffect, useState } from 'preact/hooks';
import { type DeviceId, type Filter, OPERATORS, type Range, type Sort } from '../../protocol.js';
import { isZone, LOCAL_ZONE } from './time.js';

export const TABS = ['fleet', 'chart', 'table', 'schema'] as const;

export interface View {
  tab: (typeof TABS)[number];
  model: string | null;
  zone: string;
  search: string;
  sort: Sort | null;
  page: number;
  devices: DeviceId[];
  fields: string[];
  range: Range;
  live: boolean;
  filters: Filter[];
  after: string | null;
}

/** The JSON arrays among a parameter's values. Anything else was mistyped, and is left out. */
function arraysIn(texts: string[]): unknown[][] {
  return texts.flatMap((text) => {
    try {
      return [JSON.parse(text)].filter(Array.isArray);
    } catch {
      return [];
    }
  });
}

function readRange(params: URLSearchParams): Range {
  const [from, to] = [Date.parse(params.get('from') ?? ''), Date.parse(params.get('to') ?? '')];
  const last = Math.floor(Number(params.get('last')));
  if (from < to) return { from, to };
  return last > 0 ? { last } : null;
}

function readView(): View {
  const params = new URLSearchParams(location.search);
  const [zone, by] = [params.get('zone'), params.get('sort')];
  return {
    tab: TABS.find((tab) => tab === params.get('view')) ?? 'fleet',
    model: params.get('model'),
    zone: zone && isZone(zone) ? zone : LOCAL_ZONE,
    search: params.get('search') ?? '',
    sort: by ? { by, descending: params.has('desc') } : null,
    page: Math.max(0, Math.floor(Number(params.get('page'))) - 1 || 0),
    devices: arraysIn(params.getAll('device')) as DeviceId[],
    fields: params.getAll('field'),
    range: readRange(params),
    live: params.has('live'),
    filters: arraysIn(params.getAll('filter')).flatMap(([property, given, value]) => {
      const operator = OPERATORS.find((each) => each === given);
      return operator ? { property: String(property), operator, value: String(value) } : [];
    }),
    after: params.get('after'),
  };
}

/** The address of the present view with these changes. A change that names no position starts at the first page. */
export function hrefOf(change: Partial<View>): string {
  const view = { ...readView(), page: 0, after: null, ...change };
  const { range } = view;
  const span = range && 'from' in range ? range : null;
  const entries = {
    view: view.tab,
    model: view.model,
    search: view.search,
    sort: view.sort?.by,
    desc: view.sort?.descending && 1,
    page: view.page && view.page + 1,
    device: view.devices.map((device) => JSON.stringify(device)),
    field: view.fields,
    from: span && new Date(span.from).toISOString(),
    to: span && new Date(span.to).toISOString(),
    last: range && 'last' in range && range.last,
    live: view.live && 1,
    zone: view.zone !== LOCAL_ZONE && view.zone,
    filter: view.filters.map(({ property, operator, value }) => JSON.stringify([property, operator, value])),
    after: view.after,
  };
  const pairs = Object.entries(entries).flatMap(([name, values]) =>
    [values].flat().flatMap((value) => (value ? [[name, String(value)]] : [])),
  );
  return `?${new URLSearchParams(pairs)}`;
}

/** `replace` is for changes too small for a step of the back button, such as typing. */
export function go(change: Partial<View>, how: 'push' | 'replace' = 'push'): void {
  history[`${how}State`](null, '', hrefOf(change));
  dispatchEvent(new PopStateEvent('popstate'));
}

/** Changes only how the present page of rows is shown. */
export function adjust(change: Partial<View>, how?: 'push' | 'replace'): void {
  const { page, after } = readView();
  go({ page, after, ...change }, how);
}

export function toTab(tab: View['tab']): Partial<View> {
  return { tab, sort: null };
}

export function toModel(model: string): Partial<View> {
  return { model, search: '', sort: null, devices: [], fields: [], filters: [] };
}

export function useView(): View {
  const [view, setView] = useState(readView);
  useEffect(() => {
    const update = (): void => setView(readView());
    addEventListener('popstate', update);
    return () => removeEventListener('popstate', update);
  }, []);
  return view;
}
