import type { ComponentChildren, VNode } from 'preact';
import { useRef } from 'preact/hooks';
import { keyNames, type KeypadOptions } from '../../../../ts-host/parts/keypad/keypad';
import { running } from '../../state';
import type { PartProps } from './part-props';
import './wokwi';

/** A tap is held this long, so that firmware which debounces its keys sees it. */
const SHORTEST_PRESS_MS = 120;

interface KeyProps {
  readonly label: string;
  readonly pressed: boolean;
  readonly children: ComponentChildren;
  onChange(pressed: boolean): void;
}

/** Down while it is held. It stays down if pressed with Shift or on a paused board, until the next press. */
export function Key({ label, pressed, children, onChange }: KeyProps): VNode {
  const hold = useRef<{ since?: number; release?: ReturnType<typeof setTimeout> }>({}).current;
  const down = ({ shiftKey }: { shiftKey: boolean }): void => {
    const staysDown = shiftKey || !running.value;
    clearTimeout(hold.release);
    hold.since = staysDown ? undefined : performance.now();
    onChange(!staysDown || !pressed);
  };
  const up = (): void => {
    if (hold.since === undefined) return;
    hold.release = setTimeout(() => onChange(false), hold.since + SHORTEST_PRESS_MS - performance.now());
    hold.since = undefined;
  };
  return (
    <button
      class="key"
      aria-label={label}
      aria-pressed={pressed}
      title={`${label}\nShift-click keeps it down.`}
      onPointerDown={(event) => event.button === 0 && down(event)}
      onKeyDown={(event) => (event.key === ' ' || event.key === 'Enter') && !event.repeat && down(event)}
      onPointerUp={up}
      onPointerLeave={up}
      onKeyUp={up}
      onBlur={up}
    >
      {children}
    </button>
  );
}

export function PushButton({ spec, values, set }: PartProps): VNode {
  const pressed = Boolean(values.pressed);
  return (
    <Key label={spec.name} pressed={pressed} onChange={(down) => set('pressed', down)}>
      <span inert>
        <wokwi-pushbutton color="#3d7fd9" pressed={pressed} />
      </span>
    </Key>
  );
}

interface KeysProps extends PartProps {
  /** Row by row. */
  readonly names: readonly string[];
  readonly columns: number;
  readonly faces?: Readonly<Record<string, string>>;
}

/** Each key is the control of its name. */
export function Keys({ spec, values, set, names, columns, faces }: KeysProps): VNode {
  return (
    <div class="keys" style={{ gridTemplateColumns: `repeat(${columns}, auto)` }}>
      {names.map((key) => (
        <Key
          key={key}
          label={`${spec.name} ${key}`}
          pressed={Boolean(values[key])}
          onChange={(down) => set(key, down)}
        >
          {faces?.[key] ?? key}
        </Key>
      ))}
    </div>
  );
}

export function Keypad(props: PartProps): VNode {
  const options = props.spec as PartProps['spec'] & KeypadOptions;
  return <Keys {...props} names={keyNames(options)} columns={options.columns.length} />;
}
