import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { PIN_NAMES, type PinName } from '../../../../ts-host/chip/pin';
import { type Bus, type I2cBus, type SpiBus, UART_FORMATS, type UartBus } from '../../../protocol';
import { settings, tell } from '../../state';
import { configure } from '../../transport';
import { Check, Select } from '../../widgets/inputs';

/** Serial port A, serial port B as a clocked master, and the pins that Digi's I²C library uses. */
export const USUAL_BUSES: Record<Bus['kind'], Bus> = {
  UART: { kind: 'UART', pin: 'PC6', baud: null, format: '8N1' },
  SPI: { kind: 'SPI', clock: 'PB0', mosi: 'PC4', miso: 'PC5', select: null, mode: 0, lsbFirst: false },
  'I²C': { kind: 'I²C', scl: 'PD6', sda: 'PD7' },
};

const NONE = 'none';

interface FieldsProps<Own extends Bus> {
  readonly bus: Own;
  change(fields: Partial<Own>): void;
}

interface PinProps {
  readonly label: string;
  readonly value: PinName | null;
  readonly optional?: boolean;
  onChange(pin: PinName | null): void;
}

const PinChoice = ({ label, value, optional, onChange }: PinProps): VNode => (
  <label>
    {label}
    <Select<PinName | typeof NONE>
      label={label}
      options={optional ? [NONE, ...PIN_NAMES] : PIN_NAMES}
      value={value ?? NONE}
      onChange={(pin) => onChange(pin === NONE ? null : pin)}
    />
  </label>
);

const UartFields = ({ bus, change }: FieldsProps<UartBus>): VNode => (
  <>
    <PinChoice label="Line" value={bus.pin} onChange={(pin) => change({ pin: pin! })} />
    <label>
      Baud
      <input
        class="place"
        type="number"
        min={1}
        step="any"
        placeholder="the port's"
        onInput={({ currentTarget }) => change({ baud: currentTarget.valueAsNumber || null })}
      />
    </label>
    <Select
      label="Format"
      options={UART_FORMATS}
      value={bus.format}
      onChange={(format) => change({ format })}
    />
  </>
);

const SpiFields = ({ bus, change }: FieldsProps<SpiBus>): VNode => (
  <>
    <PinChoice label="Clock" value={bus.clock} onChange={(clock) => change({ clock: clock! })} />
    <PinChoice label="MOSI" value={bus.mosi} optional onChange={(mosi) => change({ mosi })} />
    <PinChoice label="MISO" value={bus.miso} optional onChange={(miso) => change({ miso })} />
    <PinChoice label="/Select" value={bus.select} optional onChange={(select) => change({ select })} />
    <Select
      label="Mode"
      options={[...'0123']}
      value={String(bus.mode)}
      textOf={(mode) => `Mode ${mode}`}
      onChange={(mode) => change({ mode: Number(mode) })}
    />
    <Check
      label="LSB first"
      hint="The Rabbit's clocked serial ports shift the lowest bit first."
      checked={bus.lsbFirst}
      onChange={(lsbFirst) => change({ lsbFirst })}
    />
  </>
);

const I2cFields = ({ bus, change }: FieldsProps<I2cBus>): VNode => (
  <>
    <PinChoice label="SCL" value={bus.scl} onChange={(scl) => change({ scl: scl! })} />
    <PinChoice label="SDA" value={bus.sda} onChange={(sda) => change({ sda: sda! })} />
  </>
);

function pinsOf(bus: Bus): PinName[] {
  if (bus.kind === 'UART') return [bus.pin];
  const pins = bus.kind === 'SPI' ? [bus.select, bus.clock, bus.mosi, bus.miso] : [bus.scl, bus.sda];
  return pins.filter((pin) => pin !== null);
}

function problemWith(bus: Bus): string | undefined {
  const twice = pinsOf(bus).find((pin, at, all) => all.indexOf(pin) !== at);
  if (twice) return `${twice} cannot be two of the bus's lines`;
  if (bus.kind === 'SPI' && !bus.mosi && !bus.miso) return 'SPI needs MOSI or MISO';
}

/** Adds a decoder, and plots its pins. */
export function BusForm({ kind, onClose }: { kind: Bus['kind']; onClose(): void }): VNode {
  const [bus, setBus] = useState(USUAL_BUSES[kind]);
  const change = (fields: Partial<Bus>): void => setBus({ ...bus, ...fields } as Bus);
  const submit = (event: Event): void => {
    event.preventDefault();
    const problem = problemWith(bus);
    if (problem) return tell('error', problem);
    const { buses, probes } = settings.value;
    configure({ buses: [...buses, bus], probes: [...new Set([...probes, ...pinsOf(bus)])] });
    onClose();
  };
  return (
    <form class="bus-form" aria-label={`Decode ${kind}`} onSubmit={submit}>
      <b>{kind}</b>
      {bus.kind === 'UART' && <UartFields bus={bus} change={change} />}
      {bus.kind === 'SPI' && <SpiFields bus={bus} change={change} />}
      {bus.kind === 'I²C' && <I2cFields bus={bus} change={change} />}
      <button>Add</button>
      <button type="button" class="quiet" onClick={onClose}>
        Cancel
      </button>
    </form>
  );
}
