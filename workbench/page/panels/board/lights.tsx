import type { VNode } from 'preact';
import { classes } from '../../format';
import type { PartProps } from './part-props';
import './wokwi';

export function Led({ spec, values }: PartProps): VNode {
  const brightness = Number(values.brightness);
  const percent = Math.round(100 * brightness);
  const state = percent === 0 ? 'off' : percent === 100 ? 'on' : `${percent}%`;
  return (
    <div class="led" role="img" aria-label={`${spec.name} ${state}`} style={{ '--glow': brightness }}>
      <wokwi-led color="red" value={brightness > 0} brightness={brightness} />
    </div>
  );
}

/** A small light of a module. */
export const Lamp = ({ name, on }: { name: string; on: boolean }): VNode => (
  <i
    class={classes({ lamp: true, on })}
    role="img"
    aria-label={`${name} ${on ? 'on' : 'off'}`}
    title={name}
  />
);
