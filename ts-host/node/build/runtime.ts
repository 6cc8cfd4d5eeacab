// The package's runtime/ folder. It is compiled by the user's SDCC, whose calling convention it must share.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { InputError } from '../../common/errors';
import type { ObjectFile, Workshop } from './objects';
import type { Sdcc } from './sdcc';
import { startUpValues, type Target } from './target';

// Run from source, as in tests, this file is further from it than dist/ is.
const FOLDER = fileURLToPath(
  new URL(import.meta.url.endsWith('.ts') ? '../../../runtime' : '../runtime', import.meta.url),
);
export const RUNTIME_HEADERS = join(FOLDER, 'include');

interface Module {
  readonly name: string;
  readonly gives: readonly string[];
  /** Whether the start-up code or SDCC's library may call it when the program does not. */
  readonly always?: boolean;
}

/** Each is left out if the program has its own. */
const MODULES: readonly Module[] = [
  { name: 'putchar', gives: ['_putchar'], always: true },
  { name: 'getchar', gives: ['_getchar'], always: true },
  { name: 'exit', gives: ['_exit'], always: true },
  { name: 'abort', gives: ['_abort'], always: true },
  { name: 'assert', gives: ['___assert'] },
  { name: 'interrupts', gives: ['_set_interrupt_handler', '_enable_interrupts', '_disable_interrupts'] },
];

/** What start.c must know of the program. */
function startMacros(workshop: Workshop, program: readonly ObjectFile[]): string[] {
  const definer = (symbol: string): ObjectFile | undefined =>
    program.find(({ defines }) => defines.includes(symbol));
  const main = definer('_main');
  if (!main) throw new InputError('the program has no function named main');
  const isC = main.defines.some((symbol) => symbol.startsWith('G$main$'));
  const result = isC
    ? /^F:G\$main\$[^(]*\(\{\d+\}DF,(\w+)/m.exec(workshop.read(`${main.name}.adb`))?.[1]
    : 'SI';
  if (result !== 'SI' && result !== 'SV') throw new InputError('main must return int or void');
  const macros = result === 'SV' ? ['MAIN_IS_VOID'] : [];
  // SDCC 4.2 calls the second. Later ones call the first, and heed its result.
  if (definer('___sdcc_external_startup'))
    return [...macros, 'STARTUP_HOOK=__sdcc_external_startup', 'STARTUP_HOOK_MAY_SKIP'];
  return definer('__sdcc_external_startup') ? [...macros, 'STARTUP_HOOK=_sdcc_external_startup'] : macros;
}

/** A test run builds many programs with the same runtime. */
const compiled = new WeakMap<Sdcc, Map<string, ObjectFile>>();

async function compileModule(
  workshop: Workshop,
  name: string,
  flags: readonly string[],
): Promise<ObjectFile> {
  const known = compiled.get(workshop.sdcc) ?? new Map<string, ObjectFile>();
  compiled.set(workshop.sdcc, known);
  const key = JSON.stringify([name, flags]);
  let object = known.get(key);
  if (object) workshop.write(`${object.name}.rel`, object.text);
  else {
    workshop.write(`r3k_${name}.c`, readFileSync(join(FOLDER, `${name}.c`), 'latin1'));
    known.set(key, (object = await workshop.compile(`r3k_${name}`, `r3k_${name}.c`, flags)));
  }
  return object;
}

/** It has no debug records, so a step goes over it and coverage leaves it out. */
export function compileRuntime(
  workshop: Workshop,
  program: readonly ObjectFile[],
  flags: readonly string[],
): (() => Promise<ObjectFile>)[] {
  const isIn = (list: 'defines' | 'needs', { gives }: Module): boolean =>
    program.some((object) => gives.some((symbol) => object[list].includes(symbol)));
  const wanted = MODULES.filter(
    (module) => (module.always || isIn('needs', module)) && !isIn('defines', module),
  );
  const forStart = startMacros(workshop, program).map((macro) => `-D${macro}`);
  return [
    () => compileModule(workshop, 'start', [...flags, ...forStart]),
    ...wanted.map(
      ({ name }) =>
        () =>
          compileModule(workshop, name, flags),
    ),
  ];
}

export function assembleStartUp(workshop: Workshop, target: Target, ramStart: number): Promise<ObjectFile> {
  workshop.write('board.inc', startUpValues(target, ramStart));
  workshop.write('r3k_crt0.s', readFileSync(join(FOLDER, 'crt0.s'), 'latin1'));
  return workshop.assemble('r3k_crt0', 'r3k_crt0.s');
}
