// A part with no picture of its own is its controls and its readings.
import type { VNode } from 'preact';
import type { JsonSchema } from '../../../../ts-host/common/fields';
import type { PartValue } from '../../../../ts-host/parts/part';
import { Slider, TypedValue } from './fields';
import type { PartProps } from './part-props';

interface ControlProps {
  readonly label: string;
  readonly schema: JsonSchema;
  readonly value: PartValue | undefined;
  onChange(value: PartValue): void;
}

function Control({ label, schema, value, onChange }: ControlProps): VNode {
  const { type, minimum, maximum } = schema;
  if (type === 'number' || type === 'integer') {
    const range = { min: Number(minimum), max: Number(maximum), step: type === 'integer' ? 1 : 0.01 };
    return <Slider label={label} range={range} value={Number(value ?? 0)} onChange={onChange} />;
  }
  if (type !== 'boolean')
    return <TypedValue label={label} text={typeof value === 'string' ? value : ''} onEnter={onChange} />;
  return (
    <input
      type="checkbox"
      aria-label={label}
      checked={Boolean(value)}
      onChange={({ currentTarget }) => onChange(currentTarget.checked)}
    />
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
          <b>{value instanceof Uint8Array ? `${value.length} bytes` : String(value)}</b>
        </div>
      ))}
    </div>
  );
}
