// The stored form of a machine. docs/snapshots.md describes it; a change to it needs a new VERSION.
import { STAGING_PAGE } from '../../../as-core/layout';
import { refuse } from '../../common/arguments';
import { InputError } from '../../common/errors';
import type { System } from '../system';
import { Checksum, CHECKSUM_ROW } from './checksum';
import { contentsAtPowerOn, listContents, readContents, type StoredContents, withContents } from './contents';
import { holdsPage, PAGE, type Page, pageAddresses, writePage } from './pages';
import { liveState, loadUntrustedState, type MachineState, requireFit } from './state';
import { fromVersion1 } from './version-1';
import { fromVersion2 } from './version-2';

export const VERSION = 3;

/** With the list of the pages that follow those of the memory chips. */
type StoredState = MachineState & { readonly contents: StoredContents };

const MAGIC = new TextEncoder().encode('R3KSTATE');
/** Offsets of little-endian 32-bit words. The checksum covers all that follows it. */
const Header = { VERSION: 8, LENGTH: 12, CHECKSUM: 16, STATE_LENGTH: 20, PAGE_COUNT: 24, END: 28 } as const;
/** In the page table, for a page that no single byte fills. */
const STORED = 0xffff;

/** Where the stored pages start, after the header, the page table and the state. */
function pagesStart(pageCount: number, stateLength: number): number {
  const covered = Header.END + 2 * pageCount + stateLength - Header.STATE_LENGTH;
  return Header.STATE_LENGTH + Math.ceil(covered / CHECKSUM_ROW) * CHECKSUM_ROW;
}

export function takeSnapshot(system: System): Uint8Array {
  const { exports, memory } = system.core;
  const { contents, pages: contentPages } = listContents(system);
  const state = new TextEncoder().encode(JSON.stringify({ ...liveState(system), contents }));
  const addresses = pageAddresses(system);
  const fills = addresses.map((address) => exports.pageFill(address));
  const stored = addresses.filter((_, page) => fills[page] < 0);
  const start = pagesStart(fills.length, state.length);

  const length = start + (stored.length + contentPages.length) * PAGE;
  if (length >= 2 ** 32) throw new InputError('The machine holds more than the 4 GB that fit in a snapshot');
  const bytes = new Uint8Array(length);
  const view = new DataView(bytes.buffer);
  bytes.set(MAGIC);
  view.setUint32(Header.VERSION, VERSION, true);
  view.setUint32(Header.LENGTH, bytes.length, true);
  view.setUint32(Header.STATE_LENGTH, state.length, true);
  view.setUint32(Header.PAGE_COUNT, fills.length, true);
  fills.forEach((fill, page) => view.setUint16(Header.END + 2 * page, fill < 0 ? STORED : fill, true));
  bytes.set(state, Header.END + 2 * fills.length);

  const checksum = new Checksum(system);
  checksum.add(bytes.subarray(Header.STATE_LENGTH, start));
  stored.forEach((address, index) => {
    checksum.addAt(address, PAGE);
    bytes.set(memory.u8.subarray(address, address + PAGE), start + index * PAGE);
  });
  contentPages.forEach((page, index) => {
    checksum.add(page);
    bytes.set(page, start + (stored.length + index) * PAGE);
  });
  view.setUint32(Header.CHECKSUM, checksum.value, true);
  return bytes;
}

function damaged(how: string): never {
  throw new InputError(`The snapshot is damaged: ${how}`);
}

function checkedHeader(bytes: Uint8Array): DataView {
  if (!(bytes instanceof Uint8Array)) refuse('snapshot', 'a Uint8Array', bytes);
  if (MAGIC.some((byte, at) => bytes[at] !== byte))
    throw new InputError('This is not a snapshot: it does not start with R3KSTATE');
  if (bytes.length < Header.END) damaged('it ends within its header');
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const version = view.getUint32(Header.VERSION, true);
  if (version < 1 || version > VERSION)
    throw new InputError(
      `The snapshot has format version ${version}, and this release reads 1 to ${VERSION}`,
    );
  const length = view.getUint32(Header.LENGTH, true);
  if (length !== bytes.length) damaged(`it has ${bytes.length} bytes, and should have ${length}`);
  return view;
}

function parseState(bytes: Uint8Array): StoredState {
  try {
    const state = JSON.parse(new TextDecoder().decode(bytes)) as StoredState;
    const parts = [state.hardware, state.scheduler, state.drives, state.units];
    if (parts.every((part) => typeof part === 'object' && part !== null)) return state;
  } catch {
    // Refused below.
  }
  return damaged('its state cannot be read');
}

/** Nothing in the machine changes until all of the snapshot has been checked. */
export function restoreSnapshot(system: System, bytes: Uint8Array): void {
  const view = checkedHeader(bytes);
  const stateLength = view.getUint32(Header.STATE_LENGTH, true);
  const pageCount = view.getUint32(Header.PAGE_COUNT, true);
  let at = pagesStart(pageCount, stateLength);
  if (at > bytes.length) damaged('its parts do not fit in it');

  const checksum = new Checksum(system);
  checksum.add(bytes.subarray(Header.STATE_LENGTH, at));
  const addresses = pageAddresses(system);
  const changes: [address: number, page: Page][] = [];
  for (let index = 0; index < pageCount; index++) {
    let page: Page = view.getUint16(Header.END + 2 * index, true);
    if (page === STORED) page = bytes.subarray(at, (at += PAGE));
    // Another board's snapshot may have more pages. It is refused below, once it is known to be whole.
    const address = addresses[index] ?? STAGING_PAGE;
    if (!holdsPage(system, address, page)) changes.push([address, page]);
    if (typeof page !== 'number') checksum.addAt(STAGING_PAGE, PAGE);
  }
  const rest = bytes.subarray(at);
  if (at > bytes.length || rest.length % PAGE !== 0) damaged('its parts do not fit in it');
  checksum.add(rest);
  if (checksum.value !== view.getUint32(Header.CHECKSUM, true)) damaged('its checksum is wrong');

  const stateStart = Header.END + 2 * pageCount;
  const stored = parseState(bytes.subarray(stateStart, stateStart + stateLength));
  const version = view.getUint32(Header.VERSION, true);
  // The checksum leaves the version out, but each has keys of its own.
  if (version !== (!('contents' in stored) ? 1 : 'lasting' in stored.units ? 3 : 2))
    damaged('it is not of the format version that it states');
  const isVersion1 = version === 1;
  const known = version === 2 ? fromVersion2(system, stored) : [];
  const state = isVersion1 ? fromVersion1(system, stored) : stored;
  requireFit(system, state);
  if (pageCount !== addresses.length) damaged('its pages do not cover the memory');
  const contents = isVersion1
    ? contentsAtPowerOn(system)
    : readContents(system, stored.contents, rest, known);
  if (!contents) damaged("its pages do not match the parts' contents");
  withContents(contents, () => loadUntrustedState(system, state));
  for (const [address, page] of changes) writePage(system, address, page);
  system.tape?.rewired();
}
