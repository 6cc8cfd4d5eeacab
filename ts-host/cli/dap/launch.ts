import { resolve } from 'node:path';
import { requireBoolean, requireInteger, requireOneOf } from '../../common/arguments';
import { InputError } from '../../common/errors';
import type { DebugFlags } from '../debug/flags';
import { isBoardFile } from '../machine-options';

export interface Launch {
  readonly program: string;
  readonly flags: DebugFlags;
  readonly stopOnEntry: boolean;
  readonly stopOnExit: boolean;
  readonly noDebug: boolean;
}

/** Checks a launch configuration. Editors add keys of their own, so unknown ones are let pass. */
export function parseLaunch(given: Record<string, unknown>): Launch {
  const text = (name: string, value = given[name]): string | undefined => {
    if (value === undefined || (typeof value === 'string' && value !== '')) return value;
    throw new InputError(`"${name}" must be a text that is not empty`);
  };
  const flag = (name: string, otherwise = false): boolean =>
    requireBoolean(given[name] ?? otherwise, `"${name}"`);
  const path = (name: string, value = given[name]): string | undefined =>
    text(name, value) && resolve(text('cwd') ?? '.', value as string);
  const paths = (name: string): string[] | undefined =>
    given[name] === undefined ? undefined : [given[name]].flat().map((each) => path(name, each)!);

  const program = path('program');
  if (program === undefined)
    throw new InputError('The launch configuration needs "program", the firmware image');
  const board = text('board');
  // JSON has no hex numbers, so the address may be a text.
  const simif = typeof given.simif === 'string' ? Number(text('simif')) : given.simif;
  return {
    program,
    stopOnEntry: flag('stopOnEntry'),
    stopOnExit: flag('stopOnExit'),
    noDebug: flag('noDebug'),
    flags: {
      board: isBoardFile(board) ? path('board') : board,
      // The library checks these two.
      chip: text('chip') as DebugFlags['chip'],
      engine: text('engine') as DebugFlags['engine'],
      watchdog: flag('watchdog', true),
      fastSerial: flag('fastSerial'),
      realtime: flag('realtime'),
      serialPort: requireOneOf(given.serialPort ?? 'A', '"serialPort"', [
        'A',
        'B',
        'C',
        'D',
        'E',
        'F',
      ] as const),
      symbols: paths('symbols'),
      sourceDir: [...(paths('sourceDirs') ?? []), ...(paths('cwd') ? [resolve(text('cwd')!)] : [])],
      loadState: path('loadState'),
      simif: simif === undefined ? undefined : requireInteger(simif, '"simif"', 0, 0xffff),
      simifIn: path('simifIn'),
    },
  };
}
