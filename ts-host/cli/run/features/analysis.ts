// --symbols, and the reports that use them: --check, --trace, --profile and --coverage.
import { basename } from 'node:path';
import type { SymbolTable } from '../../../tools/debug/symbols';
import { InputError } from '../../../common/errors';
import type { OutputFile, WholeFile } from '../../../node/output-files';
import type { ProgramSymbols } from '../../../node/program-symbols';
import { findSymbolFiles } from '../../../node/symbol-files';
import { annotateMessages, printable, tell, tellLines } from '../../messages';
import type { AnalysisFlags } from '../../symbol-options';
import type { RunSession } from '../session';
import { attachChecks } from './checks';

const FLUSH_SIZE = 1 << 16;

/** Files that were only found are parsed when first needed, and one that is bad does not stop the run. */
async function attachSymbols(
  session: RunSession,
  image: string,
  flags: AnalysisFlags,
): Promise<() => ProgramSymbols> {
  const [{ annotate }, { openSymbols }] = await Promise.all([
    import('../../../tools/debug/symbols'),
    import('../../../node/program-symbols'),
  ]);
  // These warnings come while the table is being made, so they cannot have symbols from it.
  const { paths, load } = await openSymbols(image, flags, (warning) => tellLines([warning]));
  for (const path of paths) session.files.protect(path, 'a symbol file');
  if (flags.symbols) load();
  annotateMessages((text) => (text.includes('0x') ? annotate(session.machine, load().table, text) : text));
  session.use({ close: () => annotateMessages(undefined) });
  return load;
}

async function attachTrace(session: RunSession, file: OutputFile, symbols: SymbolTable): Promise<void> {
  const { startTrace } = await import('../../../tools/debug/trace');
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
  const stop = startTrace(session.machine, write, { symbols });
  session.use({ afterSlice: flush, finish: stop });
  session.use({ finish: flush });
}

async function attachProfile(
  session: RunSession,
  file: WholeFile,
  image: string,
  symbols: SymbolTable,
): Promise<void> {
  const { formatProfile, startProfile, toSpeedscope } = await import('../../../tools/debug/profile');
  const profiler = startProfile(session.machine, { symbols });
  session.use({
    finish() {
      const profile = profiler.report();
      process.stderr.write(`\n${formatProfile(profile).split('\n').map(printable).join('\n')}`);
      file.replace(toSpeedscope(profile, basename(image)));
    },
  });
}

async function attachCoverage(
  session: RunSession,
  output: string,
  { table: symbols, sources }: ProgramSymbols,
): Promise<void> {
  const { startCoverage, toLcov } = await import('../../../tools/debug/coverage');
  const coverage = startCoverage(session.machine, symbols);
  const paths = new Map(symbols.files.map((source) => [source, sources.pathOf(source)]));
  for (const path of new Set(paths.values())) if (path) session.files.protect(path, 'a source file');
  const file = session.files.reserve(output, '--coverage');
  session.use({
    finish() {
      const report = coverage.report();
      file.replace(toLcov(report, (source) => paths.get(source) ?? source));
      const lines = report.flatMap((each) => each.lines);
      tell(`${lines.filter(({ hit }) => hit).length} of ${lines.length} lines ran`);
      const lost = symbols.files.filter((source) => !paths.get(source));
      if (lost.length > 0) tell(`cannot find ${lost.join(', ')}, which genhtml will need: give --source-dir`);
    },
  });
}

export async function attachAnalysis(
  session: RunSession,
  flags: AnalysisFlags,
  image: string,
): Promise<void> {
  const { trace, profile, coverage, check, sourceDir } = flags;
  if (sourceDir && coverage === undefined) throw new InputError('--source-dir needs --coverage');
  const paths = flags.symbols ?? findSymbolFiles(image);
  if (paths.length === 0 && (trace ?? profile ?? coverage ?? check) === undefined) return;
  const load = await attachSymbols(session, image, flags);
  const symbols = (): SymbolTable => load().table;
  const { files } = session;
  if (coverage ?? check) for (const warning of load().sources.misfits()) tell(warning);
  if (coverage) await attachCoverage(session, coverage, load());
  if (check) await attachChecks(session, check, symbols());
  if (trace) await attachTrace(session, files.open(trace, '--trace'), symbols());
  if (profile) await attachProfile(session, files.reserve(profile, '--profile'), image, symbols());
}
