// Opening files, and powering a board on. What fails leaves the running board as it was.
import { batch } from '@preact/signals';
import { parseDescription } from '../../ts-host/boards/description';
import { InputError } from '../../ts-host/common/errors';
import { decodeText } from '../../ts-host/firmware/formats/text';
import { DEFAULT_HARDWARE, type Hardware, type Launch, type NamedFile, type Program } from '../protocol';
import { call } from './emulator';
import { memoryPageAt } from './memory-page';
import { attempt } from './refresh';
import { sortFiles } from './sort-files';
import * as state from './state';
import { clearTerminals } from './terminals';
import { followPc } from './transport';

const MAX_MEGABYTES = 64;

async function readFile(file: File): Promise<NamedFile> {
  const { name, size } = file;
  if (size > MAX_MEGABYTES << 20)
    throw new InputError(`${name}: the file is larger than ${MAX_MEGABYTES} MB`);
  try {
    return { name, contents: new Uint8Array(await file.arrayBuffer()) };
  } catch {
    throw new InputError(`${name}: it cannot be read. If it is a folder, drop the files in it`);
  }
}

async function powerOn(program: Program, settings = state.settings.value): Promise<void> {
  const isSameImage = program.image === state.program.value?.image;
  const starts = !program.snapshot && (!isSameImage || state.running.value || state.status.value?.stop);
  const points = isSameImage && state.program.value ? await call('points', 'same') : [];
  const { codeLines, firstVariable = 0 } = await call('open', program, settings, points);
  clearTerminals();
  batch(() => {
    state.program.value = { ...program, snapshot: undefined };
    state.settings.value = settings;
    state.codeLines.value = codeLines;
    state.messages.value = [];
    if (!isSameImage) {
      state.sources.value = new Map();
      state.refocus({ memory: memoryPageAt(firstVariable, 'data'), expanded: [] });
    }
    followPc();
  });
  document.title = `${(program.image ?? program.snapshot)?.name ?? 'Snapshot'} · Rabbit 3000 Workbench`;
  if (starts) await call('move', 'continue');
}

/** Files that come without an image are for the one that is open. */
export async function open(files: readonly NamedFile[], launch: Partial<Launch> = {}): Promise<void> {
  const { image, snapshot, board, symbols, sources } = sortFiles(files);
  const current = state.program.value;
  const hardware = {
    ...(launch.files || !current ? DEFAULT_HARDWARE : current.hardware),
    ...launch.hardware,
    ...(board && { board: parseDescription(decodeText(board.contents), board.name) }),
  };
  if (image || (snapshot && !current)) {
    await powerOn({ image, snapshot, symbols, hardware }, { ...state.settings.value, ...launch.settings });
  } else if (!current) {
    throw new InputError(`${files[0].name} needs its firmware image: open them together`);
  } else {
    const kept = current.symbols.filter(({ name }) => !symbols.some((file) => file.name === name));
    const merged = [...kept, ...symbols];
    if (board) await powerOn({ ...current, snapshot, symbols: merged, hardware });
    else {
      if (symbols.length > 0) state.codeLines.value = (await call('loadSymbols', merged)).codeLines;
      state.program.value = { ...current, symbols: merged };
      if (snapshot) await call('restore', snapshot);
      state.messages.value = [];
      followPc();
    }
  }
  const texts = sources.map(({ name, contents }) => [name, decodeText(contents).split(/\r\n?|\n/)] as const);
  state.sources.value = new Map([...state.sources.value, ...texts]);
}

export function openUserFiles(files: readonly File[]): void {
  if (files.length > 0) void attempt(async () => open(await Promise.all(files.map(readFile))));
}

/** With no change, this is a power cycle. */
export function changeHardware(change: Partial<Hardware>): Promise<void> {
  const current = state.program.value!;
  return attempt(() => powerOn({ ...current, hardware: { ...current.hardware, ...change } }));
}
