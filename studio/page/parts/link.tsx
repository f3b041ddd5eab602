import type { ComponentChildren, VNode } from 'preact';
import { go, hrefOf, type View } from '../state/view.js';

interface LinkProps {
  to: Partial<View>;
  class?: string;
  current?: boolean;
  children: ComponentChildren;
}

/** A link to another view. A plain click stays on the page; others open a tab as usual. */
export function Link({ to, current, ...rest }: LinkProps): VNode {
  const onClick = (event: MouseEvent): void => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    go(to);
  };
  return <a href={hrefOf(to)} aria-current={current ? 'page' : undefined} onClick={onClick} {...rest} />;
}
