import type { VNode } from 'preact';

const PATHS = {
  fleet: 'M4 4h6v6H4zM14 4h6v6h-6zM4 14h6v6H4zM14 14h6v6h-6z',
  chart: 'M3 13h4l3-8 4 14 3-6h4',
  table: 'M4 5h16v14H4zM4 10h16M10 10v9',
  schema: 'M12 3l9 5-9 5-9-5zM3 13l9 5 9-5',
  search: 'M17 11a6 6 0 1 1-12 0 6 6 0 0 1 12 0zM20 20l-4.5-4.5',
  code: 'M8 7l-5 5 5 5M16 7l5 5-5 5',
  download: 'M12 4v11M7 11l5 5 5-5M5 20h14',
  plus: 'M12 5v14M5 12h14',
  minus: 'M5 12h14',
  close: 'M6 6l12 12M18 6L6 18',
  left: 'M14 6l-6 6 6 6',
  right: 'M10 6l6 6-6 6',
  up: 'M12 19V5M6 11l6-6 6 6',
  down: 'M12 5v14M6 13l6 6 6-6',
  check: 'M5 13l4 4 10-10',
  alert: 'M12 4l9 16H3zM12 10v4M12 17v.1',
  reload: 'M19 12a7 7 0 1 1-2.5-5.4L19 9M19 4v5h-5',
  clock: 'M20 12a8 8 0 1 1-16 0 8 8 0 0 1 16 0zM12 8v4l3 2',
  moon: 'M20 14a8 8 0 1 1-10-10 7 7 0 0 0 10 10z',
  sun: 'M16 12a4 4 0 1 1-8 0 4 4 0 0 1 8 0zM12 2v2M12 20v2M2 12h2M20 12h2M5 5l1 1M18 18l1 1M5 19l1-1M18 6l1-1',
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }): VNode {
  return (
    <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}

export function IconButton(props: {
  name: IconName;
  label: string;
  disabled?: boolean;
  onClick(): void;
}): VNode {
  const { name, label, ...rest } = props;
  return (
    <button type="button" class="button square" aria-label={label} title={label} {...rest}>
      <Icon name={name} />
    </button>
  );
}
