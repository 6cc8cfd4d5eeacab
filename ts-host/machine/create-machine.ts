import { requireBoolean, requireOneOf, requireOptions } from '../common/arguments';
import { resolveBoard } from '../boards/board';
import type { BoardDescription } from '../boards/description';
import { loadLasting } from '../boards/lasting-state';
import { type Firmware, imageOf, loadFirmware } from '../firmware/load-firmware';
import { supplyIdBlock } from '../boards/supply-id-block';
import { BOOT_SOURCES, type BootSource, selectBootSource } from '../chip/boot/cold-boot';
import { CHIP_REVISIONS, type ChipRevision } from '../chip/unit';
import { loadCoreModule } from '../chip/cpu/core';
import { Machine } from './machine';
import { fillRam, type RamFill } from './ram-fill';
import { DEFAULT_TUNING, ENGINE_NAMES, type EngineName, type Tuning } from './run/engines';
import { System } from './system';

export interface MachineOptions {
  /** Loaded into flash at its physical addresses. */
  readonly firmware?: Firmware;
  /** A preset's name, or a custom board. Default `generic`. */
  readonly board?: string | BoardDescription;
  /** What `saveFlash` returned. `firmware` is loaded over it. */
  readonly flash?: Uint8Array;
  /** What `saveBattery` returned. */
  readonly battery?: Uint8Array;
  /** Drives the SMODE pins, so that each reset starts a cold boot from that source. */
  readonly boot?: BootSource;
  /** Default: the board's. */
  readonly chip?: ChipRevision;
  /** Default `jit`. */
  readonly engine?: EngineName;
  /** False keeps the watchdog from resetting the chip. */
  readonly watchdog?: boolean;
  /** Serial bytes take no time and need no pin set-up. */
  readonly fastSerial?: boolean;
  /** What RAM holds at power-on, where `battery` does not say. Default `zero`. */
  readonly ramFill?: RamFill;
  /** A jump-to-self does not end a run. */
  readonly stayOn?: boolean;
}

const OPTION_NAMES = [
  'firmware',
  'board',
  'flash',
  'battery',
  'boot',
  'chip',
  'engine',
  'watchdog',
  'fastSerial',
  'ramFill',
  'stayOn',
];

/** Makes a machine at power-on reset. */
export function createMachine(options: MachineOptions = {}): Promise<Machine> {
  return buildMachine(options, DEFAULT_TUNING);
}

/** For tests and the fuzzer, which tune the engines. */
export async function buildMachine(options: MachineOptions, tuning: Tuning): Promise<Machine> {
  requireOptions(options, 'options', OPTION_NAMES);
  const board = resolveBoard(options.board);
  const engine = requireOneOf(options.engine ?? 'jit', 'engine', ENGINE_NAMES);
  const image = options.firmware === undefined ? null : imageOf(options.firmware);
  const { flash, battery, boot } = options;
  const config = {
    board,
    chip: requireOneOf(options.chip ?? board.chip, 'chip', CHIP_REVISIONS),
    watchdog: requireBoolean(options.watchdog ?? true, 'watchdog'),
    fastSerial: requireBoolean(options.fastSerial ?? false, 'fastSerial'),
    stayOn: requireBoolean(options.stayOn ?? false, 'stayOn'),
    ramFill: options.ramFill,
    tuning,
  };
  const system = new System(await loadCoreModule(), config);
  system.engines.name = engine;
  fillRam(system.memory, options.ramFill ?? 'zero');
  if (boot !== undefined) selectBootSource(system.context, requireOneOf(boot, 'boot', BOOT_SOURCES));
  if (battery !== undefined) loadLasting(system, 'battery', battery);
  if (flash !== undefined) loadLasting(system, 'flash', flash);
  if (image) loadFirmware(system.memory, image);
  // Saved flash has left the factory, so a block that its firmware erased stays erased.
  if (flash === undefined) supplyIdBlock(board, config.chip, system.memory);
  return new Machine(system);
}
