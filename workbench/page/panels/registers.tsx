import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { RegisterKey } from '../../../ts-host/chip/cpu/registers';
import { hexDigits } from '../../../ts-host/common/hex';
import { call } from '../emulator';
import { classes } from '../format';
import { attempt } from '../refresh';
import { details, earlierDetails, running } from '../state';
import { Panel } from '../widgets/panel';

/** Column by column. */
const WORDS = ['af', 'bc', 'de', 'hl', 'altAf', 'altBc', 'altDe', 'altHl', 'pc', 'sp', 'ix', 'iy'] as const;
const BYTES = ['xpc', 'ip', 'iir', 'eir', 'su'] as const;
const FLAGS = { S: 0x80, Z: 0x40, LV: 0x04, C: 0x01 };

function write(key: RegisterKey, name: string, width: number, text: string): void {
  void attempt(async () => {
    if (!/^[\da-f]+$/i.test(text))
      throw new Error(`${name} takes up to ${width} hexadecimal digits, not "${text}"`);
    await call('setRegister', key, parseInt(text, 16));
  });
}

function Register({ id, width }: { id: RegisterKey; width: number }): VNode {
  const [draft, setDraft] = useState<string | null>(null);
  const name = id.replace(/^alt(..)$/, '$1′').toUpperCase();
  const [value, earlier] = [details.value?.registers[id], earlierDetails.value?.registers[id]];
  const commit = (): void => {
    if (draft !== null) write(id, name, width, draft.trim());
    setDraft(null);
  };
  return (
    <label>
      <span>{name}</span>
      <input
        class={classes({ changed: earlier !== undefined && earlier !== value })}
        aria-label={name}
        value={draft ?? (value === undefined ? '' : hexDigits(value, width))}
        maxLength={width}
        readOnly={running.value || value === undefined}
        spellcheck={false}
        onFocus={({ currentTarget }) => currentTarget.select()}
        onInput={({ currentTarget }) => setDraft(currentTarget.value)}
        onKeyDown={({ key }) => (key === 'Enter' ? commit() : key === 'Escape' && setDraft(null))}
        onBlur={commit}
      />
    </label>
  );
}

export function RegistersPanel(): VNode {
  const f = details.value?.registers.f ?? 0;
  const flags = Object.entries(FLAGS).map(([name, mask]) => (
    <span
      key={name}
      class={classes({ flag: true, set: f & mask })}
      role="img"
      aria-label={`${name} ${f & mask ? 'set' : 'clear'}`}
    >
      {name}
    </span>
  ));
  return (
    <Panel name="Registers" area="registers" tools={flags}>
      <div class="words">
        {WORDS.map((id) => (
          <Register key={id} id={id} width={4} />
        ))}
      </div>
      <div class="bytes">
        {BYTES.map((id) => (
          <Register key={id} id={id} width={2} />
        ))}
      </div>
    </Panel>
  );
}
