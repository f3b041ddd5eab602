import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { LIMITS } from '../../protocol.js';
import { Icon } from './icon.js';

/** Reports its text once typing pauses. */
export function SearchBox({ value, onSearch }: { value: string; onSearch(text: string): void }): VNode {
  const [typed, setTyped] = useState<string>();
  const timer = useRef<number | undefined>(undefined);
  useEffect(() => () => clearTimeout(timer.current), []);
  const type = (text: string): void => {
    setTyped(text);
    clearTimeout(timer.current);
    timer.current = setTimeout(() => {
      onSearch(text);
      setTyped(undefined);
    }, 200);
  };
  return (
    <label class="search">
      <Icon name="search" />
      <input
        type="search"
        placeholder="Search devices"
        aria-label="Search devices"
        maxLength={LIMITS.text}
        value={typed ?? value}
        onInput={({ currentTarget }) => type(currentTarget.value)}
      />
    </label>
  );
}
