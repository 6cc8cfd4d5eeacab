// The package's `rabbit3000js/testing`. It suits any test runner.
import type { SerialLetter } from '../chip/peripherals/serial/config';
import { refuse, requireOptions } from '../common/arguments';
import { type Firmware, imageOf } from '../firmware/load-firmware';
import type { MachineOptions } from '../machine/create-machine';
import { pathOf } from '../node/files';
import { planFor } from '../node/harness/plan';
import { Program } from '../node/harness/program';
import { limitPatterns } from '../node/harness/time-limiter';
import type { CheckName } from '../tools/checks';
import { FirmwareTest } from '../tools/firmware-test/firmware-test';
import { Harness } from '../tools/harness/harness';
import { fieldsOf, type OptionsOf, takeOptions } from '../tools/harness/options';

export type { HttpRequest, HttpResponse } from '../network/gateway/http';
export {
  type FirmwareTest,
  type TestGateway,
  type TestStep,
  WaitError,
  type WaitLimits,
} from '../tools/firmware-test/firmware-test';

type OneOrMore<T> = T extends readonly (infer Item)[] ? Item | T : T;
type Common = Omit<OptionsOf<'boot'>, 'flash' | 'battery' | 'check' | 'dns'>;

/** The options of `r3k test` under their names in camel case, with times in seconds. */
export interface BootOptions extends Readonly<{ [Name in keyof Common]: OneOrMore<Common[Name]> }> {
  /** A file, or what `saveFlash` returned. A file is never written. */
  readonly flash?: string | Uint8Array;
  readonly battery?: string | Uint8Array;
  readonly check?: OneOrMore<readonly (CheckName | 'all')[]>;
  /** Each is `NAME=ADDRESS`. */
  readonly dns?: OneOrMore<readonly string[]>;
  /** The console: the port that `send`, `waitFor` and `output` use. Default A. */
  readonly serial?: SerialLetter;
  readonly stayOn?: MachineOptions['stayOn'];
}

const isPath = (value: unknown): value is string | URL => typeof value === 'string' || value instanceof URL;

/**
 * Makes a machine at power-on reset from an image's path, URL or bytes, or from C files. A scenario is played to
 * its end, and so is the wait for `expect`.
 */
export async function boot(
  image: string | URL | readonly (string | URL)[] | Firmware,
  options: BootOptions = {},
): Promise<FirmwareTest> {
  if (image === undefined) refuse('image', "a path, a file URL or a file's bytes", image);
  requireOptions(options, 'options', [...Object.keys(fieldsOf('boot')), 'stayOn']);
  const bytesOf = (value: unknown): Uint8Array | undefined =>
    typeof value === 'string' ? undefined : (value as Uint8Array);
  const given = { flash: bytesOf(options.flash), battery: bytesOf(options.battery), stayOn: options.stayOn };
  const asBytes = Object.keys(given).filter((name) => given[name as 'flash'] !== undefined);
  const files =
    isPath(image) || Array.isArray(image) ? [image].flat().map((each) => pathOf(each, 'image')) : [];
  const plan = await planFor(
    files,
    takeOptions('boot', { ...options, ...Object.fromEntries(asBytes.map((name) => [name])) }),
  );
  const warnings: string[] = [];
  const isTest = plan.options.expect !== undefined;
  const program = await Program.open(plan, { isTest, warn: (message) => warnings.push(message) });
  limitPatterns();
  try {
    if (files.length === 0) program.firmware = imageOf(image as Firmware);
    // The files of a build go once it is open.
    if (program.isBuilt) program.symbols();
    const harness = await Harness.open({ ...program, given }, { keepsConsole: true });
    for (const message of warnings) harness.tell({ message });
    return new FirmwareTest(harness);
  } finally {
    program.close();
  }
}
