// The MMU's map and the I/O registers, read with no side effect.
import { WAIT_STATES } from '../../../../translator/cache/keys';
import * as L from '../../../../as-core/layout';
import type { Register, RegisterField } from '../../../chip/io-bus';
import type { System } from '../../../machine/system';
import type { FieldView, MappedRange, PeripheralView, RegisterView } from './types';

/** The RAM segment's, which is the finest. */
const GRAIN = 1 << L.MAPPING_SHIFT;

function segmentAt({ core }: System, logical: number): MappedRange['segment'] {
  const [page, segsize] = [logical >> 12, core.memory.get(L.SEGSIZE)];
  if (logical >= L.XPC_WINDOW) return 'xpc';
  return page >= segsize >> 4 ? 'stack' : page >= (segsize & 15) ? 'data' : 'root';
}

function rangeAt(system: System, logical: number, space: MappedRange['space']): MappedRange {
  const { memory, core } = system;
  const physical = memory.physicalAddress(logical, space === 'code' ? 'code' : 'data');
  const bank = core.exports.quadrantOf(logical, physical);
  const byte = memory.locate(physical, bank);
  const { waitCode, writeInhibited } = memory.mmu.bank(bank);
  return {
    ...{ segment: segmentAt(system, logical), space, logical, length: GRAIN, physical, bank },
    chip: byte && { name: byte.chip.name, offset: byte.offset },
    waitStates: WAIT_STATES[waitCode],
    writeInhibited,
  };
}

const continues = (range: MappedRange, next: MappedRange): boolean =>
  range.segment === next.segment &&
  range.bank === next.bank &&
  range.logical + range.length === next.logical &&
  range.physical + range.length === next.physical &&
  (!range.chip || range.chip.offset + range.length === next.chip?.offset);

export function memoryMap(system: System): MappedRange[] {
  const { memory } = system;
  const ranges: MappedRange[] = [];
  for (let logical = 0; logical < 0x10000; logical += GRAIN) {
    const same = memory.physicalAddress(logical, 'code') === memory.physicalAddress(logical, 'data');
    for (const space of same ? (['both'] as const) : (['code', 'data'] as const)) {
      const next = rangeAt(system, logical, space);
      const at = ranges.findLastIndex((range) => range.space === space);
      if (at >= 0 && continues(ranges[at], next))
        ranges[at] = { ...ranges[at], length: ranges[at].length + GRAIN };
      else ranges.push(next);
    }
  }
  return ranges;
}

function registerView(system: System, { definition, peek, write }: Register): RegisterView {
  const { name, address, fields = [] } = definition;
  const values = {
    ...(peek && { read: peek() }),
    ...(write && { written: system.context.io.written[address] }),
  };
  const fieldView = ({ name, bits, values: meanings, only }: RegisterField): FieldView => {
    const from = only === 'write' || !peek ? 'written' : 'read';
    const value = ((values[from] ?? 0) >> bits[1]) & ((2 << (bits[0] - bits[1])) - 1);
    return { name, bits: [...bits], value, ...(meanings?.[value] && { meaning: meanings[value] }), from };
  };
  return { name, address, ...values, fields: fields.map(fieldView) };
}

/** In the order of their registers' addresses. */
export function peripheralViews(system: System): PeripheralView[] {
  const units = new Map<string, RegisterView[]>();
  const registers = [...system.context.io.registers].sort(
    (a, b) => a.definition.address - b.definition.address,
  );
  for (const register of registers) {
    const { unit } = register.definition;
    units.set(unit, [...(units.get(unit) ?? []), registerView(system, register)]);
  }
  return Array.from(units, ([name, registers]) => ({ name, registers }));
}
