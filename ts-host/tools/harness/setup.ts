// What a harness is opened from, and what it needs of whoever opens it.
import type { FirmwareImage } from '../../firmware/formats/firmware';
import type { MachineOptions } from '../../machine/create-machine';
import type { Machine } from '../../machine/machine';
import type { Wire } from '../../network/wire';
import type { Finding } from '../checks';
import type { SymbolTable } from '../debug/symbols';
import type { ScenarioFile } from '../scenario/scenario-file';
import type { ChosenCut, StepFiles } from '../scenario/steps/step-type';
import type { OptionName, Options } from './options';
import type { Remark } from './remark';

/** The files that options and steps name: on a disk, or opened in a page. */
export interface Files {
  /** An error names the file. */
  read(path: string, option: OptionName): Promise<Uint8Array>;
  /** Puts the folder's images into the machine. It may give a warning. */
  loadStorage(machine: Machine, folder: string): Promise<string | undefined>;
  readonly ofSteps: StepFiles;
}

/** For steps that are taken many times, whose pictures are not to be saved. */
export const withoutWriting = (files: Files): Files => ({
  ...files,
  ofSteps: { ...files.ofSteps, write: () => {} },
});

/** What a front lends to a sweep of power cuts. */
export interface SweepHost {
  /** Awaited between slices. It may throw to give the sweep up. */
  pause?(): Promise<void>;
  /** Null at the end. */
  progress?(text: string | null): void;
  /** Has other threads take cuts off the tally. Returns the function that ends them. */
  startThreads?(setup: Setup, tally: Int32Array): () => void;
}

export interface Setup {
  /** With the scenario's keys in them. */
  readonly options: Options;
  readonly scenario?: ScenarioFile;
  /** Whether an image with no scenario is tested: it must send all of `expect`, or else exit with 0. */
  readonly isTest: boolean;
  readonly firmware?: FirmwareImage;
  readonly files: Files;
  /** They are parsed when first needed. `doubt` says why they may be of another build. */
  symbols(): { readonly table: SymbolTable; readonly doubt?: string };
  /** What a program gives in place of a file. */
  readonly given?: Pick<MachineOptions, 'flash' | 'battery' | 'stayOn'>;
  readonly sweepHost?: SweepHost;
  /** What an earlier harness has found, so that this one need not sweep again. */
  readonly chosenCut?: ChosenCut;
}

export interface Front {
  tell?(remark: Remark): void;
  /** Takes what the firmware prints on no port: through the simulator interface, or Dynamic C's printf. */
  print?(byte: number): void;
  simif?: { write(byte: number): void; stop(): void };
  /** Takes the findings of `check`, which otherwise fail the test at once. */
  onFinding?(finding: Finding): void;
  /** Comes between the gateway and the board. */
  wire?(wire: Wire): Wire;
  /** It only shows the firmware, so a crash is no failure unless something is asked of it. */
  readonly isLenient?: boolean;
  /** It only checks the steps, or makes the power cuts itself. */
  readonly skipsSweep?: boolean;
  /** All of the console's output is kept, and not just the last 4 MB. */
  readonly keepsConsole?: boolean;
}
