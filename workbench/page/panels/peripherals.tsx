import { signal } from '@preact/signals';
import type { VNode } from 'preact';
import type { FieldView, RegisterView } from '../../../ts-host/tools/debug/debugger';
import { hexDigits } from '../../../ts-host/common/hex';
import { details } from '../state';
import { Select } from '../widgets/inputs';
import { Table } from '../widgets/panel';

const chosen = signal<string | null>(null);

function shownUnit(): { name: string; registers: readonly RegisterView[] } | undefined {
  const units = details.value?.peripherals;
  return units?.find(({ name }) => name === chosen.value) ?? units?.[0];
}

export function PeripheralTools(): VNode | null {
  const names = details.value?.peripherals?.map(({ name }) => name).sort();
  return names ? (
    <Select
      label="Peripheral"
      options={names}
      value={shownUnit()!.name}
      onChange={(name) => (chosen.value = name)}
    />
  ) : null;
}

function Field({ name, bits: [high, low], value, meaning }: FieldView): VNode {
  return (
    <div class="field">
      <span class="dim">{high === low ? high : `${high}:${low}`}</span>
      <span>{name}</span>
      <b>{meaning ?? value}</b>
    </div>
  );
}

const byte = (value?: number): string => (value === undefined ? '–' : hexDigits(value));

export function Peripherals(): VNode | null {
  const unit = shownUnit();
  if (!unit) return null;
  return (
    <Table name="peripherals" columns={['Register', 'At', 'Reads', 'Written', 'Fields']}>
      {unit.registers.map(({ name, address, read, written, fields }) => (
        <tr key={name} class="ruled">
          <td class="label">{name}</td>
          <td class="dim">{hexDigits(address, 3)}</td>
          <td>{byte(read)}</td>
          <td>{byte(written)}</td>
          <td class="wide">
            {fields.map((field, at) => (
              <Field key={at} {...field} />
            ))}
            {fields.length === 0 && (
              <span class="dim">{(read ?? written ?? 0).toString(2).padStart(8, '0')}</span>
            )}
          </td>
        </tr>
      ))}
    </Table>
  );
}
