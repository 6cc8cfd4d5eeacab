// The reports that use symbols: --trace, --profile and --coverage.
import { basename } from 'node:path';
import type { Options } from '../../../tools/harness/options';
import { printable } from '../../messages';
import type { FeatureHost, RunSession } from '../session';

const FLUSH_SIZE = 1 << 16;

export async function attachTrace(session: RunSession, { trace }: Options): Promise<void> {
  if (trace === undefined) return;
  const { startTrace } = await import('../../../tools/debug/trace');
  const file = session.files.open(trace, '--trace');
  let pending = '';
  const flush = (): void => {
    const text = pending;
    pending = '';
    if (text) file.write(text);
  };
  const write = (line: string): void => {
    pending += `${printable(line)}\n`;
    if (pending.length >= FLUSH_SIZE) flush();
  };
  const stop = startTrace(session.machine, write, { symbols: session.program.symbols().table });
  session.use({ afterSlice: flush, finish: stop });
  session.use({ finish: flush });
}

export async function attachProfile(session: RunSession, { profile: path, flash }: Options): Promise<void> {
  if (path === undefined) return;
  const { formatProfile, startProfile, toSpeedscope } = await import('../../../tools/debug/profile');
  const { machine, program, files } = session;
  const file = files.reserve(path, '--profile');
  const profiler = startProfile(machine, { symbols: program.symbols().table });
  session.use({
    finish() {
      const profile = profiler.report();
      process.stderr.write(`\n${formatProfile(profile).split('\n').map(printable).join('\n')}`);
      file.replace(toSpeedscope(profile, basename(program.image ?? flash ?? 'boot')));
    },
  });
}

export async function attachCoverage(host: FeatureHost, { coverage, check }: Options): Promise<void> {
  if (coverage === undefined) return;
  const { lcovOf, measureCoverage } = await import('../../coverage');
  const symbols = host.program.symbols();
  if (!check) for (const warning of symbols.sources.misfits()) host.tell(warning);
  const report = measureCoverage(host.machine, symbols);
  for (const { file } of report().files) host.files.protect(file, 'a source file');
  const file = host.files.reserve(coverage, '--coverage');
  host.use({ finish: () => file.replace(lcovOf([report()], host.tell)) });
}
