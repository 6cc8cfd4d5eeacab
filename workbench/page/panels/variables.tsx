import type { VNode } from 'preact';
import { farPhysical } from '../../../ts-host/tools/debug/symbols/address';
import type { VariableRow } from '../../protocol';
import { classes, formatAddress } from '../format';
import { details, earlierDetails, focus, refocus } from '../state';
import { removePoint, watch } from '../transport';
import { Empty, Table } from '../widgets/panel';
import { showMemory } from './memory';

function WatchButton({ expression }: { expression: string }): VNode {
  const set = details.value?.watchpoints.find(({ text }) => text === expression);
  return (
    <button
      class="watch"
      aria-label={`Watch ${expression.replace(/^::/, '')}`}
      aria-pressed={Boolean(set)}
      title="Stop when it is written"
      onClick={() => (set ? removePoint(set.id) : watch(expression, 'write'))}
    />
  );
}

function Variable({ name, expression, type, text, address, hasChildren, depth, scope }: VariableRow): VNode {
  const { expanded } = focus.value;
  const isOpen = expanded.includes(expression);
  const toggle = (): void =>
    refocus({
      expanded: isOpen ? expanded.filter((each) => each !== expression) : [...expanded, expression],
    });
  const earlier = earlierDetails.value?.variables?.find(
    (row) => row.expression === expression && row.scope === scope,
  );
  const far = address && farPhysical(address);
  return (
    <tr>
      <td class="gutter">{address && <WatchButton expression={expression} />}</td>
      <td class="name" style={{ paddingLeft: `${12 + 14 * depth}px` }}>
        {hasChildren ? (
          <button class="twisty" aria-expanded={isOpen} onClick={toggle}>
            {name}
          </button>
        ) : (
          name
        )}
      </td>
      <td class={classes({ wide: true, changed: earlier && earlier.text !== text })}>{text}</td>
      <td class="dim">{type}</td>
      <td class="dim">{depth === 0 && scope}</td>
      <td>
        {address && (
          <button
            class="link"
            onClick={() => showMemory(far ?? address.logical, far === undefined ? 'data' : 'physical')}
          >
            {formatAddress(address)}
          </button>
        )}
      </td>
    </tr>
  );
}

export function Variables(): VNode | null {
  const rows = details.value?.variables;
  if (!rows) return null;
  if (rows.length === 0)
    return <Empty>No variables are known. Build with sdcc --debug, and open the .cdb file.</Empty>;
  return (
    <Table name="variables" columns={['', 'Name', 'Value', 'Type', 'Scope', 'Address']}>
      {rows.map((row, at) => (
        <Variable key={at} {...row} />
      ))}
    </Table>
  );
}
