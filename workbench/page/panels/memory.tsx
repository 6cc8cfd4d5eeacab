import { signal } from '@preact/signals';
import type { VNode } from 'preact';
import { hexDigits } from '../../../ts-host/common/hex';
import type { AddressSpace } from '../../../ts-host/chip/memory/memory-access';
import { MEMORY_PAGE } from '../../protocol';
import { call } from '../emulator';
import { classes } from '../format';
import { memoryPageAt, ROW_BYTES, SPACES } from '../memory-page';
import { attempt } from '../refresh';
import { details, earlierDetails, focus, refocus } from '../state';
import { Icon, PlaceInput, Select } from '../widgets/inputs';

/** The address that was last asked for by name. */
const sought = signal(-1);

function show(address: number, space = focus.value.memory.space): void {
  refocus({ inspector: 'Memory', memory: memoryPageAt(address, space) });
}

export function showMemory(address: number, space: AddressSpace): void {
  sought.value = address;
  show(address, space);
}

const turn = (bytes: number): void => show(focus.value.memory.address + bytes);

async function goTo(text: string): Promise<void> {
  const { space } = focus.value.memory;
  // In the physical view, a bare number is physical.
  const { logical, xpc, physical } = await call(
    'locateData',
    space === 'physical' ? text.replace(/^0x[\da-f]+$/i, 'phys:$&') : text,
  );
  if (xpc === undefined && space !== 'physical') showMemory(logical, space);
  else showMemory(physical, 'physical');
}

export function MemoryTools(): VNode {
  const { address, space } = focus.value.memory;
  return (
    <>
      <Select
        label="Address space"
        options={SPACES}
        value={space}
        onChange={(chosen) => show(address, chosen)}
      />
      <PlaceInput label="Go to data" onEnter={(text) => attempt(() => goTo(text))} />
      <button class="quiet" aria-label="Lower addresses" onClick={() => turn(-MEMORY_PAGE)}>
        <Icon path="M4 10l4-4 4 4" />
      </button>
      <button class="quiet" aria-label="Higher addresses" onClick={() => turn(MEMORY_PAGE)}>
        <Icon path="M4 6l4 4 4-4" />
      </button>
    </>
  );
}

function onKeyDown(event: KeyboardEvent): void {
  const step = { ArrowUp: -ROW_BYTES, ArrowDown: ROW_BYTES, PageUp: -MEMORY_PAGE, PageDown: MEMORY_PAGE }[
    event.key
  ];
  if (!step) return;
  event.preventDefault();
  turn(step);
}

export function Memory(): VNode | null {
  const [page, earlier] = [details.value?.memory, earlierDetails.value?.memory];
  if (!page) return null;
  const before = earlier?.space === page.space ? earlier : page;
  const rows = Array.from({ length: MEMORY_PAGE / ROW_BYTES }, (_, row) => {
    const start = page.address + row * ROW_BYTES;
    const bytes = [...page.bytes.subarray(row * ROW_BYTES, (row + 1) * ROW_BYTES)];
    const look = (byte: number, address: number): string =>
      classes({
        blank: byte === 0 || byte === 0xff,
        changed: (before.bytes[address - before.address] ?? byte) !== byte,
        sought: address === sought.value,
      });
    return (
      <div key={row} class="row">
        <span class="address">{hexDigits(start, page.space === 'physical' ? 5 : 4)}</span>
        {bytes.map((byte, at) => (
          <span key={at} class={look(byte, start + at)}>
            {hexDigits(byte)}
          </span>
        ))}
        <span class="text">{String.fromCharCode(...bytes).replace(/[^ -~]/g, '·')}</span>
      </div>
    );
  });
  return (
    <div class="memory scroll" role="group" aria-label="Memory" tabIndex={0} onKeyDown={onKeyDown}>
      {rows}
    </div>
  );
}
