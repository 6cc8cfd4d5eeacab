// The memory chips as a list of 4 KB pages. The core compares and checksums them, so outside bytes are staged there.
import * as L from '../../../as-core/layout';
import type { System } from '../system';

export const PAGE = L.SNAPSHOT_PAGE;

/** A page's bytes, or the one byte that fills it. */
export type Page = Uint8Array | number;

/** Where each page lies in the core's memory, chip by chip. */
export function pageAddresses({ memory }: System): number[] {
  const addresses: number[] = [];
  for (const { base, bytes } of memory.chips)
    for (let at = base; at < base + bytes.length; at += PAGE) addresses.push(at);
  return addresses;
}

/** Copies up to a page to STAGING_PAGE. */
export function stage({ core }: System, bytes: Uint8Array): void {
  core.memory.u8.set(bytes, L.STAGING_PAGE);
}

/** Leaves a page of bytes staged. */
export function holdsPage(system: System, address: number, page: Page): boolean {
  const { exports } = system.core;
  if (typeof page === 'number') return exports.pageFill(address) === page;
  stage(system, page);
  return exports.samePages(address, L.STAGING_PAGE) !== 0;
}

/** Only code whose own bytes change is dropped. */
export function writePage(system: System, address: number, page: Page): void {
  const { memory } = system.core;
  const { u8 } = memory;
  const bytes = typeof page === 'number' ? new Uint8Array(PAGE).fill(page) : page;
  if (u8[L.MARKED_PAGES + (address >> 12)] !== 0) {
    for (let i = 0, at = address; i < PAGE; i++, at++)
      if (u8[at] !== bytes[i] && memory.isMarked(at, L.MARK_CODE)) system.cache.invalidate(at, at + 1);
  }
  u8.set(bytes, address);
}
