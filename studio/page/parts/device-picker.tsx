import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { type DeviceId, LIMITS, type ModelInfo } from '../../protocol.js';
import { useApi } from '../state/api.js';
import { deviceLabel, deviceOf, includes, keyCount, toggled } from '../state/devices.js';
import { go } from '../state/view.js';
import { Chip } from './chip.js';
import { DialogButton } from './dialog.js';
import { Outcome } from './outcome.js';
import { SearchBox } from './search-box.js';

interface PickerProps {
  model: ModelInfo;
  chosen: DeviceId[];
  /** The colour of each chosen device's line. */
  colors?: readonly string[];
}

function Choices({ model, chosen }: PickerProps): VNode {
  const [search, setSearch] = useState('');
  const fleet = useApi('fleet', { model: model.id, search, sort: null, page: 0 });
  return (
    <>
      <SearchBox value={search} onSearch={setSearch} />
      <Outcome of={fleet}>
        {({ rows, total }) => (
          <>
            <div class="choices">
              {rows
                .map((row) => deviceOf(model, row))
                .map((device) => (
                  <label key={JSON.stringify(device)}>
                    <input
                      type="checkbox"
                      checked={includes(chosen, device)}
                      disabled={chosen.length >= LIMITS.devices && !includes(chosen, device)}
                      onChange={() => go({ devices: toggled(chosen, device) })}
                    />
                    {deviceLabel(model, device)}
                  </label>
                ))}
            </div>
            <p class="muted">
              {total === 0 ? 'No device matches.' : `Choose up to ${LIMITS.devices}.`}
              {total > rows.length && ` Search to see the other ${(total - rows.length).toLocaleString()}.`}
            </p>
          </>
        )}
      </Outcome>
    </>
  );
}

export function DevicePicker({ model, chosen, colors }: PickerProps): VNode | null {
  if (keyCount(model) === 0) return null;
  // A chart always shows a device, so its last one cannot be removed.
  const isRemovable = !colors || chosen.length > 1;
  return (
    <>
      {chosen.map((device, at) => (
        <Chip
          label={deviceLabel(model, device)}
          color={colors?.[at]}
          onRemove={isRemovable ? () => go({ devices: toggled(chosen, device) }) : undefined}
        />
      ))}
      <DialogButton key="add" icon="plus" label="Device" title="Choose devices">
        {() => <Choices model={model} chosen={chosen} />}
      </DialogButton>
    </>
  );
}
