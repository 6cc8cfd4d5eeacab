import { resolve } from 'node:path';
import { InvalidArgumentError } from 'commander';
import { requireBoolean, requireInteger, requireOneOf } from '../../common/arguments';
import { InputError } from '../../common/errors';
import type { DebugFlags } from '../debug/flags';
import { isBoardFile } from '../machine-options';
import { parseDns, parseForward, parseReach } from '../network-options';
import { parseSerial, type SerialWiring } from '../serial-option';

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
  /** A text or a list of them, each as the command line's option of that name takes it. */
  const options = <T>(name: string, parse: (text: string, earlier?: T) => T): T | undefined =>
    [given[name] ?? []].flat().reduce<T | undefined>((earlier, each) => {
      try {
        return parse(text(name, each)!, earlier);
      } catch (error) {
        if (!(error instanceof InvalidArgumentError)) throw error;
        throw new InputError(`"${name}" cannot be ${JSON.stringify(each)}. ${error.message}`);
      }
    }, undefined);
  const parseWiring = (each: string, earlier?: SerialWiring): SerialWiring =>
    parseSerial(
      each.replace(/(?<=^.=file:).+/s, (file) => path('serial', file)!),
      earlier,
    );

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
      serialPort:
        given.serialPort === undefined
          ? undefined
          : requireOneOf(given.serialPort, '"serialPort"', ['A', 'B', 'C', 'D', 'E', 'F'] as const),
      serial: options('serial', parseWiring),
      forward: options('forward', parseForward),
      reach: options('reach', parseReach),
      dns: options('dns', parseDns),
      pcap: path('pcap'),
      storage: path('storage'),
      symbols: paths('symbols'),
      sourceDir: [...(paths('sourceDirs') ?? []), ...(paths('cwd') ? [resolve(text('cwd')!)] : [])],
      loadState: path('loadState'),
      simif: simif === undefined ? undefined : requireInteger(simif, '"simif"', 0, 0xffff),
      simifIn: path('simifIn'),
    },
  };
}
