import { InputError } from '../../common/errors';
import { isGiven, Program } from '../../node/harness/program';
import { OutputFiles } from '../../node/output-files';
import { annotate } from '../../tools/debug/symbols';
import { Harness, remarkText } from '../../tools/harness/harness';
import type { Options } from '../../tools/harness/options';
import { annotateMessages, showToolOutput, tell, tellLines } from '../messages';
import { planCommand, STORED_NAMES } from '../open-program';
import { sweepProgress } from '../sweep-progress';
import { attachCoverage, attachProfile, attachTrace } from './features/analysis';
import { findingsTeller, attachChecks } from './features/checks';
import { attachNetwork } from './features/gateway';
import { attachLasting } from './features/lasting';
import { attachLimits } from './features/limits';
import { attachPcap } from './features/pcap';
import { attachRealtime } from './features/realtime';
import { attachSerial } from './features/serial';
import { attachSilence } from './features/silence';
import { attachStats } from './features/stats';
import { attachVcd } from './features/vcd';
import { attachVerdict } from './features/verdict';
import { ExitStatus } from '../exit-status';
import { RunSession } from './session';

/** Looks at its own options, and does nothing if they are absent. It may refuse the run with an InputError. */
type Feature = (session: RunSession, options: Options) => void | Promise<void>;

const FEATURES: readonly Feature[] = [
  attachLimits,
  attachRealtime,
  attachVcd,
  attachStats,
  attachSerial,
  attachPcap,
  attachNetwork,
  attachSilence,
  attachCoverage,
  attachChecks,
  attachTrace,
  attachProfile,
  attachVerdict,
  attachLasting,
];

/** Someone may yet connect to the board, or is watching it live. */
const staysOn = ({ realtime = false, serial = {}, forward, reach, netSocket }: Options): boolean =>
  realtime ||
  (forward ?? reach ?? netSocket) !== undefined ||
  Object.values(serial).some(({ kind }) => kind !== 'stdio' && kind !== 'file');

async function openSession(program: Program, files: OutputFiles): Promise<RunSession> {
  const { options, scenario } = program;
  // The session needs the harness, and the machine runs only once both are there.
  const outputs: { print?(byte: number): void; write?(byte: number): void } = {};
  program.given = { stayOn: !scenario && staysOn(options) };
  const harness = await Harness.open(program, {
    isLenient: true,
    tell: (remark) => tell(remarkText(remark)),
    print: (byte) => outputs.print!(byte),
    simif: {
      write: (byte) => outputs.write?.(byte),
      stop: () => void (scenario ?? session.end({ reason: 'simif', status: ExitStatus.OK })),
    },
    onFinding: scenario ? undefined : await findingsTeller(options),
  });
  const session = new RunSession(harness, program, files);
  if (program.hasSymbolFiles)
    annotateMessages((text) =>
      text.includes('0x') ? annotate(harness.machine, program.symbols().table, text) : text,
    );
  for (const [path, role] of program.inputs) files.protect(path, role);
  const { simif, simifOut, printf } = options;
  if (printf || simif !== undefined) {
    const stdout = session.sinkFor(process.stdout, 'stdout');
    outputs.print = (byte) => stdout.put(byte);
  }
  if (simifOut !== undefined) {
    const sink = session.sinkFor(files.open(simifOut, '--simif-out').toStream(), simifOut);
    outputs.write = (byte) => sink.put(byte);
  }
  return session;
}

/** Returns the exit status. */
export async function runFirmware(paths: readonly string[], given: Options): Promise<number> {
  const plan = await planCommand(paths, given, tell);
  const { options, firmware } = plan;
  const kept = STORED_NAMES.filter((name) => isGiven(plan, name));
  for (const name of STORED_NAMES)
    if (options[name] !== undefined && !kept.includes(name))
      tell(
        `${options[name]} is where the scenario starts, and is not written; --${name} ${options[name]} keeps the changes`,
      );

  // The symbols' warnings come while their table is being made, so they cannot have names from it.
  const host = {
    isTest: false,
    mayCreate: kept,
    keeps: kept,
    showBuild: showToolOutput,
    sweep: { progress: sweepProgress() },
    warn: (text: string) => tellLines([text]),
  };
  const program = await Program.open(plan, host);
  const files = new OutputFiles();
  let session: RunSession | undefined;
  try {
    const isNewBoard = kept.includes('flash') && program.options.flash === undefined;
    if (isNewBoard && firmware.length === 0 && !options.boot && !options.loadState)
      throw new InputError(
        `--flash: ${options.flash} does not exist, and a new board needs a firmware file or --boot`,
      );
    session = await openSession(program, files);
    for (const attach of FEATURES) await attach(session, options);
    files.begin();
    return await session.run();
  } finally {
    await session?.close();
    annotateMessages(undefined);
    files.close();
    program.close();
  }
}
