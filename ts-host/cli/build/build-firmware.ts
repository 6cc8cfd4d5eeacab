import { existsSync, realpathSync } from 'node:fs';
import { extname, parse } from 'node:path';
import { InputError } from '../../common/errors';
import { build, type BuildOptions } from '../../node/build/build';
import { OutputFiles } from '../../node/output-files';
import { readUserFile } from '../../node/read-file';
import { readBoard } from '../../tools/harness/open-machine';
import { isBoardFile } from '../../tools/harness/options';
import { showToolOutput } from '../messages';

export interface BuildFlags extends BuildOptions {
  readonly output?: string;
  readonly board?: string;
}

const IMAGE_EXTENSIONS = ['.ihx', '.hex', '.bin'];

/** A build that fails leaves the last one's files as they were. */
export async function buildFirmware(sources: readonly string[], flags: BuildFlags): Promise<void> {
  const { output = `${parse(sources[0]).name}.ihx` } = flags;
  if (!IMAGE_EXTENSIONS.includes(extname(output).toLowerCase()))
    throw new InputError(
      `--output: ${output} must end in .ihx or .hex for Intel HEX, or in .bin for a raw image`,
    );
  const named = await readBoard(flags.board, { read: readUserFile });
  const { filesFor, inputs, warnings } = await build(sources, {
    ...flags,
    board: named === 'auto' ? undefined : named,
  });
  showToolOutput(warnings);
  const files = new OutputFiles();
  try {
    for (const path of new Set(inputs.filter(existsSync).map((input) => realpathSync(input))))
      files.protect(path, 'a source file');
    if (isBoardFile(flags.board)) files.protect(flags.board, 'the board');
    const reserved = [...filesFor(output, 'relative')].map(
      ([path, bytes]) => [files.reserve(path, '--output'), bytes] as const,
    );
    files.begin();
    // The image is last, so that whoever sees it change finds its debug files there.
    for (const [file, bytes] of reserved.reverse()) file.replace(bytes);
  } finally {
    files.close();
  }
}
