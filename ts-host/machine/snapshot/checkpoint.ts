// A snapshot that stays in this process, and shares its unchanged pages with the one before.
import { type FrozenPages, storedPages } from '../../chip/paged-bytes';
import type { System } from '../system';
import { contentsOf } from './contents';
import { holdsPage, PAGE, type Page, pageAddresses, writePage } from './pages';
import { loadState, type MachineState, saveState } from './state';

export interface Checkpoint {
  readonly state: string;
  readonly pages: readonly Page[];
  readonly contents: readonly FrozenPages[];
}

export function takeCheckpoint(system: System, previous?: Checkpoint): Checkpoint {
  const { exports, memory } = system.core;
  const pages = pageAddresses(system).map((address, index) => {
    if (previous && holdsPage(system, address, previous.pages[index])) return previous.pages[index];
    const fill = exports.pageFill(address);
    return fill < 0 ? memory.u8.slice(address, address + PAGE) : fill;
  });
  return { state: saveState(system), pages, contents: contentsOf(system).map(([, bytes]) => bytes.freeze()) };
}

export function restoreCheckpoint(system: System, { state, pages, contents }: Checkpoint): void {
  contentsOf(system).forEach(([, bytes], index) => bytes.thaw(contents[index]));
  loadState(system, JSON.parse(state) as MachineState);
  pageAddresses(system).forEach((address, index) => {
    if (!holdsPage(system, address, pages[index])) writePage(system, address, pages[index]);
  });
}

/** About how many bytes it holds that `other` does not. */
export function sizeBeyond({ state, pages, contents }: Checkpoint, other?: Checkpoint): number {
  const own = pages.filter((page, index) => typeof page !== 'number' && page !== other?.pages[index]);
  const ownContents = contents.flatMap((frozen, index) => [...storedPages(frozen, other?.contents[index])]);
  return state.length + 8 * pages.length + PAGE * (own.length + ownContents.length);
}
