// The package's `rabbit3000js/testing`. It suits any test runner.
import { refuse, requireOneOf } from '../common/arguments';
import type { Firmware } from '../firmware/load-firmware';
import type { MachineOptions } from '../machine/create-machine';
import { FirmwareTest } from '../tools/firmware-test/firmware-test';
import { SERIAL_LETTERS, type SerialLetter } from '../chip/peripherals/serial/config';
import { readFirmware } from '../node/files';
import { createMachine } from './main';

export type { HttpRequest, HttpResponse } from '../network/gateway/http';
export {
  type FirmwareTest,
  type TestGateway,
  WaitError,
  type WaitLimits,
} from '../tools/firmware-test/firmware-test';

export interface BootOptions extends Omit<MachineOptions, 'firmware'> {
  /** The port that `send`, `waitFor` and `output` use. Default A. */
  readonly serial?: SerialLetter;
}

/** Makes a machine at power-on reset from a file's path or URL, or from its bytes. */
export async function boot(image: string | URL | Firmware, options: BootOptions = {}): Promise<FirmwareTest> {
  if (image === undefined) refuse('image', "a path, a file URL or a file's bytes", image);
  if (typeof options !== 'object' || options === null) refuse('options', 'an object', options);
  const { serial = 'A', ...machineOptions } = options;
  requireOneOf(serial, 'serial', SERIAL_LETTERS);
  const firmware = typeof image === 'string' || image instanceof URL ? await readFirmware(image) : image;
  const machine = await createMachine({ ...machineOptions, firmware });
  return new FirmwareTest(machine, machine.serial[serial]);
}
