import type { VNode } from 'preact';
import type { Annotation, BusLane, Plot } from '../../../protocol';
import { settings } from '../../state';
import { configure } from '../../transport';
import { RemoveButton } from '../../widgets/inputs';
import { frame } from './time-window';

/** The share of the width that a text at the right edge may take from the quiet time on its left. */
const ROOM_AT_END = 0.25;

function Annotations({ annotations, plot }: { annotations: readonly Annotation[]; plot: Plot }): VNode {
  const shareOf = (time: number): number => Math.max(0, Math.min(1, 1 - (plot.end - time) / plot.span));
  const percent = (share: number): string => `${100 * share}%`;
  return (
    <div class="annotations">
      {annotations.map((annotation, at) => {
        const { start, end, kind, text, count } = annotation;
        const next = annotations[at + 1];
        const [left, limit] = [shareOf(start), next ? shareOf(next.start) : 1];
        const before = at === 0 ? 0 : shareOf(annotations[at - 1].start);
        const textLeft = !next && count > 1 && left - before > 2 * ROOM_AT_END && left > 1 - ROOM_AT_END;
        const textBox = textLeft
          ? { right: percent(1 - left), maxWidth: percent(ROOM_AT_END) }
          : { left: percent(left), maxWidth: percent(limit - left) };
        return [
          <i
            key={`box ${at}`}
            class={kind}
            style={{ left: percent(left), width: percent(shareOf(end) - left) }}
          />,
          <span key={at} class={kind} style={textBox} title={text} onClick={() => frame(annotation)}>
            {text}
          </span>,
        ];
      })}
    </div>
  );
}

/** A row of the analyser's grid: its name, and what was said. */
export function BusRow({ lane, plot }: { lane: BusLane; plot: Plot }): VNode {
  const { name, bus, annotations, latest } = lane;
  const remove = (): void => configure({ buses: settings.value.buses.filter((_, at) => at !== bus) });
  return (
    <div class="bus" data-bus={name}>
      <div class="lane">
        <RemoveButton label={`Stop decoding ${name}`} onClick={remove} />
        <b>{name}</b>
        {latest && (
          <button class="link" aria-label={`Show the last message of ${name}`} onClick={() => frame(latest)}>
            last
          </button>
        )}
      </div>
      <Annotations annotations={annotations} plot={plot} />
    </div>
  );
}
