import type { VNode } from 'preact';
import { Slider } from './fields';
import type { PartProps } from './part-props';

/** The highest of the ADS7870's own references. */
const INTERNAL_VOLTS = 2.5;

/** A slider for each analogue input, over the volts that the converter can tell apart. */
export function Converter({ spec, controls, values, set }: PartProps): VNode {
  const fullScale = Math.max(INTERNAL_VOLTS, Number(spec.reference ?? 0)) * Number(spec.divider ?? 1);
  const range = { min: 0, max: fullScale, step: 0.01 };
  const inputs = Object.keys(controls).filter((name) => name.startsWith('ain'));
  return (
    <div class="fields sliders">
      {inputs.map((name) => (
        <div key={name}>
          <span>{name}</span>
          <Slider
            label={`${spec.name} ${name}`}
            range={range}
            value={Number(values[name])}
            unit="V"
            onChange={(volts) => set(name, volts)}
          />
        </div>
      ))}
    </div>
  );
}
