// Lets a command take a C file where it takes an image.
import type { BuildOptions } from '../../node/build/build';
import { BuildError } from '../../node/build/build-error';
import { type BoardFlags, isBoardFile } from '../machine-options';
import { printable } from '../messages';
import { readBoard } from '../open-machine';

type TargetFlags = Pick<BoardFlags, 'board' | 'chip'>;

export const isSourceFile = (path: string): boolean => /\.c$/i.test(path);

/** A program that is yet to be built cannot tell its board, so `auto` is the default one. */
export async function buildOptionsOf({ board, chip }: TargetFlags): Promise<BuildOptions> {
  return { chip, board: isBoardFile(board) ? await readBoard(board) : board === 'auto' ? undefined : board };
}

/** The compiler's lines as they are, so that an editor can follow them. */
function showToolOutput(output: string): void {
  process.stderr.write(output.replace(/[^\t\n]+/g, printable));
}

/** Gives `show` what the tools said, whether the build fails or not. */
export async function showingOutput<Built extends { readonly warnings: string }>(
  building: Promise<Built>,
  show = showToolOutput,
): Promise<Built> {
  const built = await building.catch((error: unknown) => {
    if (error instanceof BuildError && error.output) show(error.output);
    throw error;
  });
  if (built.warnings) show(built.warnings);
  return built;
}

/** `path` itself; or for C, an image with its debug files beside it, which last until the process exits. */
export async function imageFor(path: string, flags: TargetFlags, show = showToolOutput): Promise<string> {
  if (!isSourceFile(path)) return path;
  const { buildInScratch } = await import('../../node/build/scratch-build');
  const options = await buildOptionsOf(flags);
  return (await showingOutput(buildInScratch([path], options), show)).image;
}
