// Opening files, and powering a board on. What fails leaves the running board as it was.
import { batch } from '@preact/signals';
import { parseDescription } from '../../../ts-host/boards/description';
import { InputError } from '../../../ts-host/common/errors';
import { sameFile } from '../../../ts-host/tools/debug/symbols/source-names';
import * as P from '../../protocol';
import { call } from '../emulator';
import { memoryPageAt } from '../memory-page';
import { clearNetwork } from '../network';
import { attempt } from '../refresh';
import * as state from '../state';
import { clearTerminals } from '../terminals';
import { followPc } from '../transport';
import { applyScenario } from './scenario';
import { isScenario, type SortedFiles, sortFiles } from './sort-files';
import { followEdit, type Sources, sourcesOf } from './sources';

/** What an image is to the one that is open. */
type Kinship = 'same' | 'rebuilt' | 'other';

function kinshipOf({ image }: P.Program): Kinship {
  const current = state.program.value;
  if (!current || image?.name !== current.image?.name) return 'other';
  return image === current.image ? 'same' : 'rebuilt';
}

async function pointsFor(kinship: Kinship, sources: Sources): Promise<P.Point[]> {
  if (kinship === 'other') return [];
  const files = [...state.codeLines.value.keys()];
  return (await call('points', kinship)).map((point) =>
    followEdit(point, state.sources.value, sources, files),
  );
}

async function powerOn(program: P.Program, settings: P.Settings, opened: Sources = new Map()): Promise<void> {
  const kinship = kinshipOf(program);
  const sources = kinship === 'other' ? opened : new Map([...state.sources.value, ...opened]);
  const isNewTest = program.scenario !== state.program.value?.scenario;
  const starts =
    !program.snapshot && (kinship !== 'same' || isNewTest || state.running.value || state.status.value?.stop);
  const points = await pointsFor(kinship, sources);
  const {
    codeLines,
    parts,
    console,
    isTest,
    firstVariable = 0,
  } = await call('open', program, settings, points);
  clearTerminals();
  batch(() => {
    state.program.value = { ...program, snapshot: undefined };
    state.settings.value = settings;
    state.codeLines.value = codeLines;
    state.sources.value = sources;
    state.messages.value = [];
    state.parts.value = parts;
    state.isTest.value = isTest;
    if (program.options?.serialPort) state.consoleTab.value = console;
    state.partValues.value = {};
    clearNetwork();
    state.powerOns.value++;
    if (kinship === 'other') state.refocus({ memory: memoryPageAt(firstVariable, 'data'), expanded: [] });
    followPc();
  });
  document.title = `${(program.image ?? program.snapshot)?.name ?? 'Snapshot'} · Rabbit 3000 Workbench`;
  if (starts) await call('move', 'continue');
}

async function addToProgram(current: P.Program, files: SortedFiles, hardware: P.Hardware): Promise<void> {
  const { snapshot, board, sources } = files;
  const kept = current.symbols.filter(({ name }) => !files.symbols.some((file) => file.name === name));
  const symbols = [...kept, ...files.symbols];
  if (board) await powerOn({ ...current, snapshot, symbols, hardware }, state.settings.value);
  else {
    if (files.symbols.length > 0)
      state.codeLines.value = (await call('loadSymbols', { ...current, symbols })).codeLines;
    state.program.value = { ...current, symbols };
    if (snapshot) await call('restore', snapshot);
    state.messages.value = [];
    followPc();
  }
  state.sources.value = new Map([...state.sources.value, ...sourcesOf(sources)]);
  const known = [...state.codeLines.value.keys()];
  const stray = sources.find(({ name }) => /\.c$/i.test(name) && !known.some((file) => sameFile(file, name)));
  if (stray)
    state.tell('notice', `The open image has no lines of ${stray.name}. To build it, start r3k web with it.`);
}

/** Files that come without an image are for the one that is open. */
export async function open(named: readonly P.NamedFile[], launch: Partial<P.Launch> = {}): Promise<void> {
  const current = state.program.value;
  const unread = !launch.options && named.find(isScenario);
  if (unread) {
    const applied = await applyScenario(unread, named, current?.image);
    return open(applied.files, applied.launch);
  }
  const files = sortFiles(named);
  const { image, snapshot, board, symbols, scenario, data } = files;
  const { sourceNames, options } = launch;
  const settings = { ...state.settings.value, ...launch.settings };
  const hardware = {
    ...(launch.files || !current ? P.DEFAULT_HARDWARE : current.hardware),
    ...launch.hardware,
    ...(board && { board: parseDescription(board.contents, board.name) }),
  };
  const isWhole = image ?? options?.flash ?? options?.loadState ?? options?.boot ?? (snapshot && !current);
  if (isWhole || (scenario && current)) {
    const base = isWhole ? { image, symbols, sourceNames } : current!;
    await powerOn(
      { ...base, snapshot, hardware, options, scenario, data },
      settings,
      sourcesOf(files.sources),
    );
  } else if (current) await addToProgram(current, files, hardware);
  else throw new InputError(`${named[0].name} needs its firmware image: open them together`);
}

/** With no change, this is a power cycle. */
export function changeHardware(change: Partial<P.Hardware>): Promise<void> {
  const current = state.program.value!;
  const hardware = { ...current.hardware, ...change };
  return attempt(() => powerOn({ ...current, hardware }, state.settings.value));
}

export const AUTO_BOARD = 'auto';

/** A preset, or the board that the image's clues point to. */
export function changeBoard(name: string): Promise<void> {
  const { image } = state.program.value!;
  return attempt(async () => {
    const board = name === AUTO_BOARD && image ? await call('chooseBoard', image) : name;
    await changeHardware({ board, chip: undefined });
  });
}
