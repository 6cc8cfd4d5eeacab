// --symbols, and the reports that use them: --check, --trace, --profile and --coverage.
import { basename } from 'node:path';
import type { SymbolTable } from '../../../tools/debug/symbols';
import { InputError } from '../../../common/errors';
import type { OutputFile, WholeFile } from '../../../node/output-files';
import { findSourceFile, findSymbolFiles, readSymbolFiles } from '../../../node/symbol-files';
import { annotateMessages, messageOf, printable, tell } from '../../messages';
import type { AnalysisFlags } from '../../symbol-options';
import type { RunSession } from '../session';
import { attachChecks } from './checks';

const FLUSH_SIZE = 1 << 16;

/** Files that were only found are parsed when first needed, and one that is bad does not stop the run. */
async function attachSymbols(
  session: RunSession,
  paths: string[],
  named: boolean,
): Promise<() => SymbolTable> {
  const { annotate, parseSymbols } = await import('../../../tools/debug/symbols');
  const passOver = (error: unknown): [] => {
    if (named || !(error instanceof InputError)) throw error;
    tell(`${messageOf(error)}; going on without it`);
    return [];
  };
  const files = (await Promise.all(paths.map((path) => readSymbolFiles([path]).catch(passOver)))).flat();
  for (const { name } of files) session.files.protect(name, 'a symbol file');
  let table: SymbolTable | undefined;
  const symbols = (): SymbolTable => {
    if (table) return table;
    // The warning about a bad file is a message too, and asks for the table.
    table = parseSymbols([]);
    return (table = parseSymbols(files, passOver));
  };
  if (named) symbols();
  annotateMessages((text) => (text.includes('0x') ? annotate(session.machine, symbols(), text) : text));
  session.use({ close: () => annotateMessages(undefined) });
  return symbols;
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
  find: (file: string) => string | undefined,
  symbols: SymbolTable,
): Promise<void> {
  const { startCoverage, toLcov } = await import('../../../tools/debug/coverage');
  const coverage = startCoverage(session.machine, symbols);
  const paths = new Map(symbols.files.map((source) => [source, find(source)]));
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
  const symbols = await attachSymbols(session, paths, flags.symbols !== undefined);
  const { files } = session;
  if (coverage)
    await attachCoverage(session, coverage, (file) => findSourceFile(file, image, sourceDir), symbols());
  if (check) await attachChecks(session, check, symbols());
  if (trace) await attachTrace(session, files.open(trace, '--trace'), symbols());
  if (profile) await attachProfile(session, files.reserve(profile, '--profile'), image, symbols());
}
