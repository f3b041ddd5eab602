import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { type ColumnInfo, type Filter, LIMITS, type ModelInfo, type Operator } from '../../protocol.js';
import { Chip } from '../parts/chip.js';
import { DialogButton } from '../parts/dialog.js';
import { go } from '../state/view.js';

const LABELS: Record<Operator, string> = {
  eq: '=',
  ne: '≠',
  gt: '>',
  gte: '≥',
  lt: '<',
  lte: '≤',
  contains: 'contains',
  null: 'is missing',
  notNull: 'has a value',
};

const EXAMPLES: Record<string, string> = {
  BOOLEAN: 'true',
  DATE: '2025-01-31',
  TIMESTAMP: '2025-01-31T12:00Z',
};

function operatorsOf({ type, role }: ColumnInfo): Operator[] {
  const presence: Operator[] = role === 'key' ? [] : ['null', 'notNull'];
  if (type === 'BLOB') return presence;
  if (type === 'BOOLEAN') return ['eq', ...presence];
  const isText = type === 'TEXT' || type === 'STRING';
  return [
    'eq',
    'ne',
    ...(isText ? (['contains'] as const) : (['gt', 'gte', 'lt', 'lte'] as const)),
    ...presence,
  ];
}

function FilterForm({ model, onAdd }: { model: ModelInfo; onAdd(filter: Filter): void }): VNode {
  const columns = model.columns.filter(({ role }) => role !== 'time');
  const [column, setColumn] = useState(columns.find(({ role }) => role === 'field')!);
  const [wanted, setWanted] = useState<string>();
  const [value, setValue] = useState('');
  const operators = operatorsOf(column);
  const operator = operators.find((each) => each === wanted) ?? operators[0]!;
  const hasValue = operator !== 'null' && operator !== 'notNull';
  const submit = (event: Event): void => {
    event.preventDefault();
    onAdd({ property: column.property, operator, value: hasValue ? value : '' });
  };
  return (
    <form onSubmit={submit}>
      <label>
        Property
        <select
          value={column.property}
          onChange={(e) => setColumn(columns[e.currentTarget.selectedIndex]!)}
          autofocus
        >
          {columns.map(({ property }) => (
            <option value={property}>{property}</option>
          ))}
        </select>
      </label>
      <label>
        Test
        <select value={operator} onChange={(e) => setWanted(e.currentTarget.value)}>
          {operators.map((each) => (
            <option value={each}>{LABELS[each]}</option>
          ))}
        </select>
      </label>
      {hasValue && (
        <label>
          Value
          <input
            type="text"
            value={value}
            maxLength={LIMITS.text}
            placeholder={EXAMPLES[column.type]}
            onInput={(e) => setValue(e.currentTarget.value)}
          />
        </label>
      )}
      <footer>
        <span class="muted">A row must pass every filter.</span>
        <button class="button primary">Add filter</button>
      </footer>
    </form>
  );
}

export function Filters({ model, filters }: { model: ModelInfo; filters: Filter[] }): VNode {
  return (
    <>
      {filters.map(({ property, operator, value }, at) => (
        <Chip
          label={`${property} ${LABELS[operator]} ${value}`.trim()}
          onRemove={() => go({ filters: filters.toSpliced(at, 1) })}
        />
      ))}
      <DialogButton
        key="add"
        icon="plus"
        label="Filter"
        title="Filter rows"
        disabled={filters.length >= LIMITS.filters}
      >
        {(close) => (
          <FilterForm
            model={model}
            onAdd={(filter) => {
              close();
              go({ filters: [...filters, filter] });
            }}
          />
        )}
      </DialogButton>
    </>
  );
}
