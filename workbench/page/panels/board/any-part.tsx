// A part with no picture of its own is its controls and its readings.
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { JsonSchema } from '../../../../ts-host/parts/fields';
import type { PartValue } from '../../../../ts-host/parts/part';
import type { PartProps } from './part-props';

interface ControlProps {
  readonly label: string;
  readonly schema: JsonSchema;
  readonly value: PartValue | undefined;
  onChange(value: PartValue): void;
}

/** The worker's value lags a drag, and would pull the knob back. */
function Slider({ label, schema, value, onChange }: ControlProps): VNode {
  const [draft, setDraft] = useState<number | null>(null);
  const isVolts = /\bvolts\b/i.test(String(schema.description));
  const shared = {
    min: Number(schema.minimum),
    max: Number(schema.maximum),
    step: schema.type === 'integer' ? 1 : 0.01,
    value: draft ?? Number(value ?? 0),
    onBlur: () => setDraft(null),
  };
  const take = ({ currentTarget: { valueAsNumber } }: { currentTarget: HTMLInputElement }): void => {
    if (Number.isNaN(valueAsNumber)) return;
    setDraft(valueAsNumber);
    onChange(valueAsNumber);
  };
  return (
    <>
      <input type="range" aria-label={label} {...shared} onInput={take} />
      <span>
        <TypedValue
          label={`${label} value`}
          text={String(shared.value)}
          onEnter={(text) => onChange(Number(text))}
        />
        {isVolts && 'V'}
      </span>
    </>
  );
}

function TypedValue(props: { label: string; text: string; onEnter(text: string): void }): VNode {
  const [draft, setDraft] = useState<string | null>(null);
  return (
    <input
      class="typed"
      aria-label={props.label}
      value={draft ?? props.text}
      style={{ width: `${Math.max(5, props.text.length) + 1}ch` }}
      spellcheck={false}
      onInput={({ currentTarget }) => setDraft(currentTarget.value)}
      onChange={({ currentTarget }) => {
        props.onEnter(currentTarget.value.trim());
        setDraft(null);
      }}
    />
  );
}

function Control(props: ControlProps): VNode {
  const { label, schema, value, onChange } = props;
  if (schema.type === 'number' || schema.type === 'integer') return <Slider {...props} />;
  return (
    <span class="both">
      {schema.type === 'boolean' ? (
        <input
          type="checkbox"
          aria-label={label}
          checked={Boolean(value)}
          onChange={({ currentTarget }) => onChange(currentTarget.checked)}
        />
      ) : (
        <TypedValue label={label} text={String(value ?? '')} onEnter={onChange} />
      )}
    </span>
  );
}

export function AnyPart({ spec, controls, values, set }: PartProps): VNode {
  const readings = Object.entries(values).filter(([name]) => !(name in controls));
  return (
    <div class="fields">
      {Object.entries(controls).map(([name, schema]) => (
        <div key={name} title={String(schema.description)}>
          <span>{name}</span>
          <Control
            label={`${spec.name} ${name}`}
            schema={schema}
            value={values[name]}
            onChange={(value) => set(name, value)}
          />
        </div>
      ))}
      {readings.map(([name, value]) => (
        <div key={name}>
          <span>{name}</span>
          <b class="both">{value instanceof Uint8Array ? `${value.length} bytes` : String(value)}</b>
        </div>
      ))}
    </div>
  );
}
