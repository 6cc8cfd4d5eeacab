import type { VNode } from 'preact';
import type { MappedRange } from '../../../ts-host/tools/debug/debugger';
import { hexDigits } from '../../../ts-host/common/hex';
import { details } from '../state';
import { Table } from '../widgets/panel';
import { showMemory } from './memory';

const span = (start: number, length: number, width: number): string =>
  `${hexDigits(start, width)}–${hexDigits(start + length - 1, width)}`;

function Range({
  segment,
  space,
  logical,
  length,
  physical,
  bank,
  chip,
  waitStates,
  writeInhibited,
}: MappedRange): VNode {
  return (
    <tr>
      <td>
        <i class={`swatch segment-${segment}`} /> {segment}{' '}
        {space !== 'both' && <span class="dim">({space})</span>}
      </td>
      <td>
        <button class="link" onClick={() => showMemory(logical, space === 'code' ? 'code' : 'data')}>
          {span(logical, length, 4)}
        </button>
      </td>
      <td>{span(physical, length, 5)}</td>
      <td>{bank}</td>
      <td>{waitStates}</td>
      <td class="wide">
        {chip ? `${chip.name} +${hexDigits(chip.offset, 5)}` : 'none'}
        {writeInhibited && <span class="dim"> write-inhibited</span>}
      </td>
    </tr>
  );
}

export function MmuMap(): VNode | null {
  const map = details.value?.map;
  if (!map) return null;
  return (
    <>
      <div class="segments" aria-hidden="true">
        {map
          .filter(({ space }) => space !== 'code')
          .map(({ segment, logical, length }) => (
            <span key={logical} class={`segment-${segment}`} style={{ flexGrow: length }}>
              {hexDigits(logical, 4)}
            </span>
          ))}
      </div>
      <Table name="ranges" columns={['Segment', 'Logical', 'Physical', 'Bank', 'Waits', 'Chip']}>
        {map.map((range, at) => (
          <Range key={at} {...range} />
        ))}
      </Table>
    </>
  );
}
