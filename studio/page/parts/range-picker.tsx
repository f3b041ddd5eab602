import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Span } from '../../protocol.js';
import { DAY, durationText, fromWallTime, HOUR, MINUTE, wallTime } from '../state/time.js';
import { go, type View } from '../state/view.js';
import { DialogButton } from './dialog.js';

const PRESETS = [15 * MINUTE, HOUR, DAY, 7 * DAY, 30 * DAY, 365 * DAY];

function SpanForm({ span, zone, close }: { span: Span; zone: string; close(): void }): VNode {
  const [from, setFrom] = useState(wallTime(span.from, zone).slice(0, 19));
  const [to, setTo] = useState(wallTime(span.to + 999, zone).slice(0, 19));
  const range = { from: fromWallTime(from, zone), to: fromWallTime(to, zone) };
  const isValid = range.from < range.to;
  const submit = (event: Event): void => {
    event.preventDefault();
    go({ range, live: false });
    close();
  };
  return (
    <form onSubmit={submit}>
      <label>
        From
        <input
          type="datetime-local"
          step={1}
          value={from}
          onInput={(e) => setFrom(e.currentTarget.value)}
          autofocus
        />
      </label>
      <label>
        To
        <input type="datetime-local" step={1} value={to} onInput={(e) => setTo(e.currentTarget.value)} />
      </label>
      <footer>
        <span class="muted">
          {isValid ? `Times are in ${zone}.` : 'The range must start before it ends.'}
        </span>
        <button class="button primary" disabled={!isValid}>
          Apply
        </button>
      </footer>
    </form>
  );
}

/** `shown` is the span that the view now covers, if it knows. */
export function RangePicker({ view, shown }: { view: View; shown: Span | null | undefined }): VNode {
  const { range, zone } = view;
  const last = range && 'last' in range ? range.last : undefined;
  const span = shown ?? { from: Date.now() - DAY, to: Date.now() };
  const brief = (time: number, length: number): string =>
    wallTime(time, zone).slice(0, length).replace('T', ' ');
  const length = span.to - span.from > 7 * DAY ? 10 : 16;
  const label =
    range && 'from' in range ? `${brief(range.from, length)} – ${brief(range.to, length)}` : 'Custom';
  return (
    <>
      <div class="segments" role="group" aria-label="Range">
        {PRESETS.map((preset) => (
          <button
            type="button"
            aria-pressed={preset === last}
            onClick={() => go({ range: { last: preset } })}
          >
            {durationText(preset)}
          </button>
        ))}
        <button type="button" aria-pressed={range === null} onClick={() => go({ range: null })}>
          All
        </button>
      </div>
      <DialogButton icon="clock" label={label} title="Choose a range" brief={label === 'Custom'}>
        {(close) => <SpanForm span={span} zone={zone} close={close} />}
      </DialogButton>
    </>
  );
}
