import type { VNode } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { PIN_NAMES } from '../../../../ts-host/chip/pin';
import type { Bus, Trace } from '../../../protocol';
import { download } from '../../files/download';
import { call } from '../../emulator';
import { withUnit } from '../../format';
import { plot, recording, settings, status, timeWindow } from '../../state';
import { theme } from '../../theme';
import { toggleProbe } from '../../transport';
import { RemoveButton, Select } from '../../widgets/inputs';
import { Empty, Panel } from '../../widgets/panel';
import { useSize } from '../../widgets/use-size';
import { BusForm, USUAL_BUSES } from './bus-form';
import { BusRow } from './bus-lanes';
import { drawPlot } from './draw-plot';
import { look, pan, SPANS, zoom } from './time-window';

function onKeyDown(event: KeyboardEvent): void {
  const act = {
    ArrowLeft: () => pan(-0.1),
    ArrowRight: () => pan(0.1),
    '+': () => zoom(-1),
    '=': () => zoom(-1),
    '-': () => zoom(1),
    End: () => look({ end: null }),
  }[event.key];
  if (!act || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  act();
}

function Traces(): VNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const { width } = useSize(canvas);
  useEffect(() => look({ columns: Math.max(1, width) }), [width]);
  useLayoutEffect(
    () => void (plot.value && drawPlot(canvas.current!, plot.value, width)),
    [plot.value, theme.value, width],
  );
  const onWheel = (event: WheelEvent): void => {
    event.preventDefault();
    zoom(
      Math.sign(event.deltaY),
      status.value?.running && timeWindow.value.end === null ? 0 : 1 - event.offsetX / width,
    );
  };
  return (
    <canvas
      ref={canvas}
      role="img"
      aria-label="Traces. The arrow keys pan, plus and minus zoom, and End goes to the present."
      tabIndex={0}
      onKeyDown={onKeyDown}
      onWheel={onWheel}
      onPointerDown={({ currentTarget, pointerId }) => currentTarget.setPointerCapture(pointerId)}
      onPointerMove={({ buttons, movementX }) => buttons === 1 && pan(-movementX / width)}
    />
  );
}

const waveText = (wave: Trace['wave']): string =>
  wave ? `${withUnit(wave.hz, 'Hz')}\n${Math.round(100 * wave.duty)}%` : '';

function Lanes(): VNode {
  return (
    <div class="lanes">
      {plot.value?.traces.map(({ pin, wave }) => (
        <div key={pin} class="lane" data-lane={pin}>
          <RemoveButton label={`Stop plotting ${pin}`} onClick={() => toggleProbe(pin)} />
          <b>{pin}</b>
          <span title="Frequency and duty cycle of the last period">{waveText(wave)}</span>
        </div>
      ))}
    </div>
  );
}

function BusRows(): VNode {
  const shown = plot.value;
  return (
    <>
      {shown?.lanes.map((lane, at) => (
        <BusRow key={at} lane={lane} plot={shown} />
      ))}
    </>
  );
}

export function AnalyserPanel(): VNode {
  const [adding, setAdding] = useState<Bus['kind'] | null>(null);
  const { probes, buses } = settings.value;
  const isEmpty = probes.length + buses.length === 0;
  const { span, end } = timeWindow.value;
  const tools = (
    <>
      {!recording.value && !isEmpty && <span>Tick Record to capture at full speed</span>}
      {end !== null && (
        <button onClick={() => look({ end: null })} title="Go to the present">
          Ends at {end.toFixed(6)} s
        </button>
      )}
      <Select
        label="Add pin"
        options={PIN_NAMES.filter((pin) => !probes.includes(pin))}
        onChange={toggleProbe}
      />
      <Select
        label="Decode"
        options={Object.keys(USUAL_BUSES) as Bus['kind'][]}
        onChange={(kind) => setAdding(kind)}
      />
      <button disabled={isEmpty} onClick={() => download('vcd', () => call('vcd'))}>
        Save VCD
      </button>
      <Select
        label="Time span"
        options={SPANS.map(String)}
        value={String(span)}
        textOf={(each) => withUnit(Number(each), 's')}
        onChange={(each) => look({ span: Number(each) })}
      />
    </>
  );
  return (
    <Panel name="Logic analyser" area="analyser" tools={tools}>
      {adding && <BusForm key={adding} kind={adding} onClose={() => setAdding(null)} />}
      {isEmpty ? (
        <Empty>Add a pin, or shift-click one, to plot it.</Empty>
      ) : (
        <div class="scroll traces">
          <Lanes />
          <Traces />
          <BusRows />
        </div>
      )}
    </Panel>
  );
}
