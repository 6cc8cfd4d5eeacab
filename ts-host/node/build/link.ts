import { hex } from '../../common/hex';
import type { ObjectFile, Workshop } from './objects';
import { assembleStartUp } from './runtime';
import { type ProgramSize, ramStartFor, type Target } from './target';

/** The linker's files are this with `.ihx`, `.cdb`, `.map` and `.noi`. */
export const LINKED = 'r3k_linked';
/** Past the tables of vectors in crt0.s. */
const CODE_START = 0x420;
const DATA_AREAS = ['_DATA', '_INITIALIZED', '_BSEG', '_BSS', '_HEAP', '_HEAP_END'];
const CODE_AREAS = ['_HOME', '_CODE', '_INITIALIZER', '_GSINIT', '_GSFINAL'];

function sizeOf(noi: string): ProgramSize {
  const total = (areas: readonly string[]): number =>
    areas.reduce(
      (sum, area) => sum + Number(new RegExp(`^DEF l_${area} (\\S+)`, 'm').exec(noi)?.[1] ?? 0),
      0,
    );
  return { code: CODE_START + total(CODE_AREAS), data: total(DATA_AREAS) };
}

/** SDCC's linker lets code run over data without a word, so the sizes are checked, and the boundary moved. */
export async function link(
  workshop: Workshop,
  target: Target,
  objects: readonly ObjectFile[],
  flags: readonly string[],
): Promise<ProgramSize> {
  const linkAt = async (ramStart: number): Promise<ProgramSize> => {
    const startUp = await assembleStartUp(workshop, target, ramStart);
    await workshop.link([
      ...flags,
      ...['--debug', '--no-std-crt0', '--code-loc', hex(CODE_START), '--data-loc', hex(ramStart)],
      ...['-o', `${LINKED}.ihx`, ...[startUp, ...objects].map(({ name }) => `${name}.rel`)],
    ]);
    return sizeOf(workshop.read(`${LINKED}.noi`));
  };
  const usual = ramStartFor(target);
  const size = await linkAt(usual);
  const needed = ramStartFor(target, size);
  return needed === usual ? size : linkAt(needed);
}
