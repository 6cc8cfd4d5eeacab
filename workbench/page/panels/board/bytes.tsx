// Parts that are eight lines, the highest bit on the left.
import type { VNode } from 'preact';
import { Lamp } from './lights';
import type { PartProps } from './part-props';

const BITS = [7, 6, 5, 4, 3, 2, 1, 0];

export const Latch = ({ spec, values }: PartProps): VNode => (
  <div class="lamps">
    {BITS.map((bit) => (
      <Lamp key={bit} name={`${spec.name}.${bit}`} on={Boolean((Number(values.value) >> bit) & 1)} />
    ))}
  </div>
);

export function InputPort({ spec, values, set }: PartProps): VNode {
  const byte = Number(values.value);
  return (
    <div class="dips">
      {BITS.map((bit) => (
        <button
          key={bit}
          role="switch"
          aria-label={`${spec.name}.${bit}`}
          aria-checked={Boolean((byte >> bit) & 1)}
          title={`${spec.name}.${bit}`}
          onClick={() => set('value', byte ^ (1 << bit))}
        />
      ))}
    </div>
  );
}
