import type { VNode } from 'preact';
import { Icon } from './icon.js';

export function Swatch({ color }: { color: string | undefined }): VNode {
  return <span class="swatch" style={{ background: color }} />;
}

export function Chip({
  label,
  color,
  onRemove,
}: {
  label: string;
  color?: string;
  onRemove?(): void;
}): VNode {
  return (
    <span class="chip">
      {color && <Swatch color={color} />}
      <span class="clip">{label}</span>
      {onRemove && (
        <button type="button" aria-label={`Remove ${label}`} onClick={onRemove}>
          <Icon name="close" />
        </button>
      )}
    </span>
  );
}
