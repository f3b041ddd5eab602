import type { ComponentChildren, VNode } from 'preact';
import type { Loaded } from '../state/api.js';
import { Icon, type IconName } from './icon.js';

export const OUTAGES = { database: 'IoTDB is not answering', studio: 'The studio has stopped' };

export function Notice(props: { icon: IconName; title: string; children?: ComponentChildren }): VNode {
  return (
    <div class={`notice card ${props.icon}`} role={props.icon === 'alert' ? 'alert' : 'status'}>
      <Icon name={props.icon} />
      <h2>{props.title}</h2>
      {props.children}
    </div>
  );
}

/** A request's reply, or what stands in its place: a sign that it is loading, or why it failed. */
export function Outcome<T>({
  of,
  children,
}: {
  of: Loaded<T>;
  children(reply: T): ComponentChildren;
}): VNode {
  const { reply, failure, loading, reload } = of;
  if (reply) {
    return (
      <div class={failure ? 'outcome stale' : 'outcome'} aria-busy={loading}>
        {children(reply)}
      </div>
    );
  }
  if (!failure) {
    return (
      <div class="notice card" role="status" aria-busy="true">
        <span class="spinner" />
        <p>Loading…</p>
      </div>
    );
  }
  return (
    <Notice
      icon="alert"
      title={failure.kind === 'request' ? 'This could not be loaded' : OUTAGES[failure.kind]}
    >
      <p>{failure.message}</p>
      {failure.kind === 'request' && (
        <button type="button" class="button" onClick={reload}>
          Try again
        </button>
      )}
    </Notice>
  );
}
