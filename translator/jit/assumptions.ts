import * as L from '../../as-core/layout';
import type { CoreMemory } from '../cache/core-memory';
import type { Assumptions } from './plan';

const MAX_FRAME = 1024;

export const NO_ASSUMPTIONS: Assumptions = {
  frameOffset: null,
  readablePages: 0,
  writablePages: 0,
  pageDeltas: null,
  pageWaits: [],
  stackWaits: null,
  mostWaits: 4,
};

export function frameOffsetNow(memory: CoreMemory): number | null {
  const offset = memory.get(L.IX) - memory.get(L.SP);
  return offset >= 0 && offset < MAX_FRAME ? offset : null;
}

export function memoryMapNow(memory: CoreMemory): Omit<Assumptions, 'frameOffset'> {
  let [readablePages, writablePages] = [0, 0];
  const waitsOf = (page: number): number =>
    memory.get(L.PAGES + page * L.PAGE_SIZE + L.PAGE_WAITS) >> L.METER_SHIFT;
  const pageDeltas: number[] = [];
  const pageWaits: number[] = [];
  for (let page = 0; page < L.XPC_WINDOW >> 12; page++) {
    const entry = L.PAGES + page * L.PAGE_SIZE;
    const end = (page + 1) << 12;
    const hasMarks = memory.u8[L.MARKED_PAGES + page + (memory.get(entry + L.PAGE_DELTA) >> 12)] !== 0;
    if (memory.get(entry + L.PAGE_READ_END) >= end) readablePages |= 1 << page;
    if (memory.get(entry + L.PAGE_WRITE_END) >= end && !hasMarks) writablePages |= 1 << page;
    pageDeltas.push(memory.get(entry + L.PAGE_DELTA));
    pageWaits.push(waitsOf(page));
  }
  const stackWaits = waitsOf(((memory.get(L.SP) - 1) & 0xffff) >> 12);
  return {
    readablePages,
    writablePages,
    pageDeltas,
    pageWaits,
    stackWaits,
    mostWaits: memory.get(L.MOST_WAITS),
  };
}
