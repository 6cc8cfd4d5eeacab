import type { VNode } from 'preact';

export const Icon = ({ path }: { path: string }): VNode => (
  <svg viewBox="0 0 16 16" aria-hidden="true">
    <path d={path} />
  </svg>
);

export const RemoveButton = ({ label, onClick }: { label: string; onClick(): void }): VNode => (
  <button class="quiet" aria-label={label} title={label} onClick={onClick}>
    <Icon path="M5 5l6 6M11 5l-6 6" />
  </button>
);

interface ChoiceProps<Value extends string> {
  readonly label: string;
  readonly options: readonly Value[];
  readonly value?: Value;
  readonly textOf?: (option: Value) => string;
  readonly disabled?: boolean;
  onChange(value: Value): void;
}

/** With no `value` it is a menu, which goes on showing its label. */
export function Select<Value extends string>(props: ChoiceProps<Value>): VNode {
  const { label, options, value, textOf = String, disabled, onChange } = props;
  const change = ({ currentTarget }: { currentTarget: HTMLSelectElement }): void => {
    const chosen = currentTarget.value as Value;
    // The choice shows once it has been accepted.
    currentTarget.value = value ?? '';
    onChange(chosen);
  };
  return (
    <select aria-label={label} value={value ?? ''} disabled={disabled} onChange={change}>
      {value === undefined && (
        <option value="" hidden>
          {label}
        </option>
      )}
      {options.map((option) => (
        <option key={option} value={option}>
          {textOf(option)}
        </option>
      ))}
    </select>
  );
}

/** One tab stop; the arrow keys move within it. */
export function Tabs<Value extends string>(props: ChoiceProps<Value> & { role?: 'radio' }): VNode {
  const { label, options, value, textOf = String, role = 'tab', onChange } = props;
  const onKeyDown = (event: KeyboardEvent): void => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!step) return;
    const next = (options.indexOf(value!) + step + options.length) % options.length;
    onChange(options[next]);
    ((event.currentTarget as Element).children[next] as HTMLElement).focus();
  };
  return (
    <div role={role === 'tab' ? 'tablist' : 'radiogroup'} aria-label={label} onKeyDown={onKeyDown}>
      {options.map((option) => (
        <button
          key={option}
          role={role}
          {...{ [role === 'tab' ? 'aria-selected' : 'aria-checked']: option === value }}
          tabIndex={option === value ? 0 : -1}
          onClick={() => onChange(option)}
        >
          {textOf(option)}
        </button>
      ))}
    </div>
  );
}

interface CheckProps {
  readonly label: string;
  readonly hint: string;
  readonly checked: boolean;
  readonly disabled?: boolean;
  onChange(checked: boolean): void;
}

export const Check = ({ label, hint, checked, disabled, onChange }: CheckProps): VNode => (
  <label title={hint}>
    <input
      type="checkbox"
      checked={checked}
      disabled={disabled}
      onChange={(event) => onChange(event.currentTarget.checked)}
    />
    {label}
  </label>
);

interface PlaceProps {
  readonly label: string;
  readonly hint?: string;
  onEnter(text: string): void;
}

/** Takes an address, a symbol or FILE:LINE. Bare digits are hexadecimal, as the panels show them. */
export function PlaceInput({ label, hint, onEnter }: PlaceProps): VNode {
  const onKeyDown = ({ key, currentTarget }: KeyboardEvent): void => {
    const text = (currentTarget as HTMLInputElement).value.trim();
    if (key === 'Enter' && text)
      onEnter(/^(?=.*\d)[\da-f]{1,5}$/i.test(text) || /^[A-F]{4}$/.test(text) ? `0x${text}` : text);
  };
  return (
    <input
      class="place"
      aria-label={label}
      placeholder={label}
      title={hint ?? 'An address, XPC:ADDRESS, phys:0x80000, a symbol or FILE:LINE'}
      spellcheck={false}
      onKeyDown={onKeyDown}
    />
  );
}
