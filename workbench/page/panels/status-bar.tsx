import type { VNode } from 'preact';
import type { DebugStop } from '../../../ts-host/tools/debug/debugger';
import type { Status } from '../../protocol';
import { classes, formatCount, withUnit } from '../format';
import { status } from '../state';

const STOP_TEXTS: Partial<Record<DebugStop['reason'], string>> = {
  breakpoint: 'At a breakpoint',
  watchpoint: 'At a watchpoint',
  halted: 'Halted',
  fault: 'Fault',
  passed: 'Passed',
  failed: 'Failed',
  'start-of-history': 'At the start of the history',
};

function stateText({ running, stop, inPast }: Status): string {
  if (running) return inPast ? 'Replaying' : 'Running';
  if (stop?.reason === 'exited') return `Exited with ${stop.exitCode}`;
  return (stop && STOP_TEXTS[stop.reason]) ?? (inPast ? 'Paused in the past' : 'Paused');
}

const Figure = ({ name, value }: { name: string; value: string }): VNode => (
  <span class="figure" data-figure={name}>
    {name} <b>{value}</b>
  </span>
);

const roughly = (value: number): string =>
  value < 99.5 ? value.toPrecision(value < 1 ? 2 : 3) : formatCount(Math.round(value));

export function StatusBar(): VNode {
  const now = status.value;
  if (!now) return <footer>No board is on. Open an image, or pick a demo.</footer>;
  const { rate, engine, running } = now;
  return (
    <footer>
      <span
        role="status"
        class={classes({
          state: true,
          running,
          fault: now.stop?.reason === 'fault' || now.stop?.reason === 'failed',
        })}
      >
        {stateText(now)}
      </span>
      {now.access && <b class="access">{now.access}</b>}
      <Figure name="Time" value={`${now.seconds.toFixed(6)} s`} />
      <Figure name="Clocks" value={formatCount(now.cycles)} />
      <Figure name="Instructions" value={formatCount(now.instructions)} />
      <Figure name="CPU" value={withUnit(now.clockHz, 'Hz', 6)} />
      <span class="end" />
      <Figure
        name="Compiled"
        value={rate && engine === 'jit' ? `${Math.round(100 * rate.compiledShare)}%` : '–'}
      />
      <Figure name="Speed" value={rate ? `${roughly(rate.timesRealTime)}×` : '–'} />
      <Figure name="MIPS" value={rate ? roughly(rate.mips) : '–'} />
    </footer>
  );
}
