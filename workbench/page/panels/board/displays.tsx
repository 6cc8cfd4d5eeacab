import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { classes } from '../../format';
import { Keys } from './keys';
import { Lamp } from './lights';
import type { PartProps } from './part-props';

/** In the canvas's pixels. The last of each dot is the gap to the next. */
const DOT = 6;
const INK = '#14240c';

const MODULE_KEYS = { left: '◀', up: '▲', down: '▼', right: '▶', minus: '−', plus: '+', enter: '↵' };

function drawDots(canvas: HTMLCanvasElement, dots: Uint8Array, width: number): void {
  const pen = canvas.getContext('2d')!;
  pen.clearRect(0, 0, canvas.width, canvas.height);
  pen.fillStyle = INK;
  dots.forEach((dark, at) => {
    if (dark) pen.fillRect((at % width) * DOT, Math.floor(at / width) * DOT, DOT - 0.6, DOT - 0.6);
  });
}

export function Display({ spec, values }: PartProps): VNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const [width, height, dots] = [Number(values.width), Number(values.height), values.dots as Uint8Array];
  useLayoutEffect(() => drawDots(canvas.current!, dots, width), [dots]);
  return (
    <div class={classes({ display: true, unlit: values.backlight === false })}>
      <canvas
        ref={canvas}
        role="img"
        aria-label={values.text === undefined ? spec.name : `${spec.name}: ${values.text}`}
        width={width * DOT}
        height={height * DOT}
        style={{ width: `${(width * DOT) / 2}px` }}
      />
    </div>
  );
}

/** Digi's module: a row of lights over the display, and seven keys under it. */
export function DisplayModule(props: PartProps): VNode {
  const keys = Object.keys(MODULE_KEYS);
  const lamps = Object.entries(props.values).filter(([name]) => /^led\d$/.test(name));
  return (
    <div class="module">
      <div class="lamps">
        {lamps.map(([name, on]) => (
          <Lamp key={name} name={`${props.spec.name} ${name}`} on={Boolean(on)} />
        ))}
      </div>
      <Display {...props} />
      <Keys {...props} names={keys} columns={keys.length} faces={MODULE_KEYS} />
    </div>
  );
}
