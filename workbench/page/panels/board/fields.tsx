// The inputs for a part's controls.
import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';

interface TypedProps {
  readonly label: string;
  readonly text: string;
  onEnter(text: string): void;
}

export function TypedValue({ label, text, onEnter }: TypedProps): VNode {
  const [draft, setDraft] = useState<string | null>(null);
  return (
    <input
      class="typed"
      aria-label={label}
      value={draft ?? text}
      style={{ width: `calc(${Math.max(5, text.length)}ch + 6px)` }}
      spellcheck={false}
      onInput={({ currentTarget }) => setDraft(currentTarget.value)}
      onChange={({ currentTarget }) => {
        onEnter(currentTarget.value.trim());
        setDraft(null);
      }}
    />
  );
}

interface SliderProps {
  readonly label: string;
  readonly range: { readonly min: number; readonly max: number; readonly step: number };
  readonly value: number;
  readonly unit?: string;
  /** What is typed may lie outside the range. Text that is no number is passed on, for the part to refuse. */
  onChange(value: number | string): void;
}

export function Slider({ label, range, value, unit, onChange }: SliderProps): VNode {
  // The worker's value lags a drag, and would pull the knob back.
  const [dragged, setDragged] = useState<number | null>(null);
  useEffect(() => void (dragged === value && setDragged(null)), [dragged, value]);
  const shown = dragged ?? value;
  return (
    <>
      <input
        type="range"
        aria-label={label}
        {...range}
        value={shown}
        onBlur={() => setDragged(null)}
        onInput={({ currentTarget: { valueAsNumber } }) => {
          setDragged(valueAsNumber);
          onChange(valueAsNumber);
        }}
      />
      <span>
        <TypedValue
          label={`${label} value`}
          text={String(shown)}
          onEnter={(text) => onChange(text !== '' && Number.isFinite(Number(text)) ? Number(text) : text)}
        />
        {unit}
      </span>
    </>
  );
}
