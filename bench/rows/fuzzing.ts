// The fuzzer for firmware and the overflow checks. The planted bugs are built here, so they take SDCC.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { PROBE_EDGES } from '../../as-core/layout';
import { runFirmwareFuzzer } from '../../ts-host/node/fuzz/firmware/fuzz-firmware';
import { planFor } from '../../ts-host/node/harness/plan';
import { Program } from '../../ts-host/node/harness/program';
import { Stand } from '../../ts-host/tools/fuzz/firmware/stand';
import { Harness } from '../../ts-host/tools/harness/harness';
import type { FuzzSite } from '../../ts-host/tools/scenario/steps/fuzz';
import type { BenchContext } from '../context';
import { isInstalled } from '../runners';
import type { Row, Table } from '../table';

const here = (path: string): string => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const SEARCH_SECONDS = 60;

/** Each is known by the last message of a failure. */
const BUGS: Record<string, Record<string, RegExp>> = {
  console: {
    'stack overflow behind a keyword': /^greet /m,
    'hang after an earlier command': /^count /m,
    'overflow behind a password': /^rename /m,
    'negative index of a function': /^page /m,
    'assert at one number': /^set /m,
  },
  frames: {
    'assert behind four bytes': /^\xc3/,
    'hang behind a mode byte': /^d/,
    'overflow behind a length': new RegExp(`^${String.fromCharCode(0x10)}`),
    'null call at the third message': /^\[/,
  },
};

async function secondsToFind(name: string, isBlind: boolean): Promise<Map<string, number>> {
  const [found, stopper, started] = [new Map<string, number>(), new AbortController(), performance.now()];
  const bugs = Object.entries(BUGS[name]);
  await runFirmwareFuzzer(
    here(`examples/fuzzing/${name}.yaml`),
    {
      seconds: SEARCH_SECONDS,
      jobs: 1,
      signal: stopper.signal,
      onFailure({ messages }) {
        const bug = bugs.find(([, sign]) => sign.test(Buffer.from(messages.at(-1)!).toString('latin1')))?.[0];
        if (bug && !found.has(bug)) found.set(bug, (performance.now() - started) / 1000);
        if (found.size === bugs.length) stopper.abort();
      },
    },
    { isBlind },
  );
  return found;
}

/** Cases a second: as the fuzzer runs them, and sent one after the other with no edges and no restore. They take turns. */
async function speedOf(workload: string, path: string, seconds: number): Promise<Row> {
  const program = await Program.open(await planFor([path], {}), { isTest: true, warn: () => {} });
  const stand = await Stand.open(program, PROBE_EDGES);
  const { trial, steps, machine } = await Harness.open(program);
  const at = steps.findIndex(({ fuzz }) => fuzz);
  const example = Buffer.from((steps[at].fuzz as FuzzSite).examples[0]).toString('latin1');
  const finish = (): void => {
    while (trial.verdicts.length === 0) trial.run({});
    if (trial.verdicts[0].failure) throw trial.verdicts[0].failure;
  };
  finish();
  const ways = [() => (trial.play(steps.slice(at + 1), 30), finish()), () => stand.run([example])];
  const rates = ways.map((): number[] => []);
  for (let round = 0; round < 10; round++)
    ways.forEach((run, way) => {
      let count = 0;
      const started = performance.now();
      for (; performance.now() - started < 100 * seconds; count++) run();
      rates[way].push((1000 * count) / (performance.now() - started));
    });
  for (const close of [() => stand.close(), () => machine.dispose(), () => program.close()]) close();
  // The first half warms up.
  const [plain, fuzzed] = rates.map((all) => all.slice(5).sort((a, b) => a - b)[2]);
  return {
    workload,
    plain: Math.round(plain),
    fuzzed: Math.round(fuzzed),
    'share kept': (fuzzed / plain).toFixed(2),
  };
}

export async function measure(context: BenchContext): Promise<Table[]> {
  const names = isInstalled('sdcc') ? Object.keys(BUGS) : [];
  const tables: Table[] = [];
  if (context.wants('fuzzing', 'fuzzing-speed')) {
    const server = join(context.scratch, 'fuzzed-server.yaml');
    const steps = [
      { 'fuzz-tcp': { port: 80, examples: ['GET /squares/9 HTTP/1.0\r\n\r\n'] } },
      { 'http-request': '/' },
    ];
    writeFileSync(
      server,
      JSON.stringify({ firmware: here('test-roms/images/web-server.bin'), board: 'rcm3700', steps }),
    );
    const rows = [await speedOf('web server', server, context.seconds)];
    for (const name of names)
      rows.push(await speedOf(name, here(`examples/fuzzing/${name}.yaml`), context.seconds));
    tables.push({ title: 'Fuzzing firmware (cases a second)', rows });
  }
  if (!context.wants('fuzzing', 'planted-bugs') || names.length === 0) return tables;
  const rows: Row[] = [];
  for (const name of names) {
    console.error(`the bugs of ${name}.c`);
    const [guided, blind] = [await secondsToFind(name, false), await secondsToFind(name, true)];
    const shown = (seconds?: number): string => seconds?.toFixed(1) ?? `over ${SEARCH_SECONDS}`;
    for (const bug of Object.keys(BUGS[name]))
      rows.push({ bug, guided: shown(guided.get(bug)), blind: shown(blind.get(bug)) });
  }
  return [...tables, { title: 'Seconds to find each planted bug, on one core', rows }];
}
