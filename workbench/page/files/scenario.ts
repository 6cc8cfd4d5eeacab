// A scenario that is picked or dropped, and so has no server to read it.
import { InputError } from '../../../ts-host/common/errors';
import { baseNameOf } from '../../../ts-host/tools/debug/symbols/source-names';
import type { Launch, NamedFile } from '../../protocol';
import { call } from '../emulator';

/** Its keys, and the files that came with it in the roles that those give them. */
export async function applyScenario(
  scenario: NamedFile,
  files: readonly NamedFile[],
  openImage: NamedFile | undefined,
): Promise<{ files: NamedFile[]; launch: Partial<Launch> }> {
  const {
    board = 'generic',
    chip,
    watchdog = true,
    fastSerial = false,
    engine,
    ...options
  } = await call('readScenario', scenario);
  const { flash, battery, loadState, simifIn, storage, firmware = [] } = options;
  const named = [board, flash, battery, loadState, simifIn].flatMap((path) =>
    typeof path === 'string' ? baseNameOf(path) : [],
  );
  const isData = ({ name }: NamedFile): boolean =>
    named.includes(baseNameOf(name)) || (!!storage && /\.img$/i.test(name));
  const stemOf = (path: string): string =>
    baseNameOf(path)
      .replace(/\.\w+$/, '')
      .toLowerCase();
  const images = [...files, ...(openImage ? [openImage] : [])].filter(
    ({ name }) => !/\.(ya?ml|c)$/i.test(name),
  );
  // On other firmware its verdict would mean nothing.
  if (firmware.length > 0 && !images.some(({ name }) => stemOf(name) === stemOf(firmware[0])))
    throw new InputError(
      `${scenario.name} is for ${firmware[0]}: open that image with it, or start r3k web with the scenario`,
    );
  return {
    files: files.map((file) => (isData(file) ? { ...file, role: 'data' } : file)),
    launch: {
      hardware: { board, chip, watchdog, fastSerial },
      options,
      ...(engine && { settings: { engine } }),
    },
  };
}
