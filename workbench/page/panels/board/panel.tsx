import { useComputed } from '@preact/signals';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { PartOutline } from '../../../protocol';
import { call } from '../../emulator';
import { hasNetwork } from '../../network';
import { attempt } from '../../refresh';
import { parts, partValues } from '../../state';
import { Panel } from '../../widgets/panel';
import { AnyPart } from './any-part';
import { InputPort, Latch } from './bytes';
import { Converter } from './converter';
import { Display, DisplayModule } from './displays';
import { Jack } from './jack';
import { Keypad, PushButton } from './keys';
import { Led } from './lights';
import type { PartProps } from './part-props';

/** By type, in the order in which they are laid out. */
const PICTURES: Record<string, (props: PartProps) => VNode> = {
  hd44780: Display,
  'lcd-keypad': DisplayModule,
  led: Led,
  button: PushButton,
  keypad: Keypad,
  latch: Latch,
  'input-port': InputPort,
  ads7870: Converter,
};
const ORDER = Object.keys(PICTURES);

function Part(outline: PartOutline): VNode | null {
  const { name, type, pin } = outline.spec;
  const values = useComputed(() => partValues.value[name]).value;
  const Picture = PICTURES[type] ?? AnyPart;
  const set: PartProps['set'] = (control, value) => void attempt(() => call('setPart', name, control, value));
  return values ? (
    <figure class="part" data-part={name} data-type={type}>
      <Picture {...outline} values={values} set={set} />
      <figcaption>
        {name} <small>{typeof pin === 'string' ? pin : type !== name && type}</small>
      </figcaption>
    </figure>
  ) : null;
}

/** Parts of a type stay side by side. */
const Group = ({ members }: { members: readonly PartOutline[] }): VNode | null =>
  members.length > 0 ? (
    <div class="parts">
      {members.map((outline) => (
        <Part key={outline.spec.name} {...outline} />
      ))}
    </div>
  ) : null;

export function BoardPanel(): VNode {
  const [showsAll, setShowsAll] = useState(false);
  const [isFolded, setFolded] = useState(false);
  const others = parts.value.filter(({ spec }) => !ORDER.includes(spec.type));
  const isBare = parts.value.length === 0;
  const tools = isBare ? (
    'no parts: try a demo, a module or a board file'
  ) : (
    <>
      {others.length > 0 && !isFolded && (
        <button class="quiet" aria-expanded={showsAll} onClick={() => setShowsAll(!showsAll)}>
          {showsAll ? 'Show fewer' : `Show ${others.length} more`}
        </button>
      )}
      <button class="quiet" aria-expanded={!isFolded} onClick={() => setFolded(!isFolded)}>
        {isFolded ? 'Unfold' : 'Fold'}
      </button>
    </>
  );
  return (
    <Panel name="Board" area="board" tools={tools}>
      {!isBare && !isFolded && (
        <div class="scroll pcb">
          {hasNetwork.value && <Jack />}
          {ORDER.map((type) => (
            <Group key={type} members={parts.value.filter(({ spec }) => spec.type === type)} />
          ))}
          {showsAll && <Group members={others} />}
        </div>
      )}
    </Panel>
  );
}
