import type { Wear } from '../../../chip/lasting/lasting-memory';
import { hex } from '../../../common/hex';
import type { Machine } from '../../../machine/machine';
import type { Options } from '../../../tools/harness/options';
import { tell, withSymbols } from '../../messages';
import type { RunSession } from '../session';

function summary({ instructions, emulatedSeconds, hostSeconds, mips }: Machine['stats']): string {
  const seconds = (value: number): string => `${Number(value.toPrecision(3))} s`;
  const work = `${instructions.toLocaleString('en-US')} instructions, ${seconds(emulatedSeconds)} on the board`;
  return `${work}, in ${seconds(hostSeconds)}: ${mips.toFixed(mips < 100 ? 1 : 0)} MIPS`;
}

const SPANS = { years: 365.25 * 86_400, days: 86_400, hours: 3600, minutes: 60, s: 1 };

function wearText({ memory, offset, erases, endurance, lifeSeconds }: Wear): string {
  const [unit, span] = Object.entries(SPANS).find(([, each]) => lifeSeconds >= 2 * each) ?? ['s', 1];
  const count = (value: number): string => value.toLocaleString('en-US');
  const life = `${count(Number((lifeSeconds / span).toPrecision(2)))} ${unit}`;
  const worn = `${memory}'s most worn sector, at ${hex(offset, 5)}, had ${count(erases)} erase${erases === 1 ? '' : 's'}`;
  return `${worn}; at this rate its ${count(endurance)} last ${life}`;
}

/** The machine times only its own calls. A command's time runs from its first instruction to its last. */
function timedStats(session: RunSession): () => Machine['stats'] {
  let began: number | undefined;
  let hostSeconds = 0;
  session.use({
    limit: () => void (began ??= performance.now()),
    afterSlice: () => void (hostSeconds = (performance.now() - began!) / 1000),
  });
  return () => {
    const { stats } = session.machine;
    return {
      ...stats,
      hostSeconds,
      mips: hostSeconds > 0 ? (stats.mips * stats.hostSeconds) / hostSeconds : 0,
    };
  };
}

export function attachStats(session: RunSession, { stats, statsJson }: Options): void {
  if (!stats && statsJson === undefined) return;
  const { machine, files } = session;
  const figures = timedStats(session);
  if (stats)
    session.use({
      finish: () => [summary(figures()), ...machine.stats.wear.map(wearText)].forEach((line) => tell(line)),
    });
  if (statsJson === undefined) return;
  const file = files.reserve(statsJson, '--stats-json');
  session.use({
    conclude({ reason, status, message }) {
      const ending = { stopReason: reason, exitStatus: status, message: message && withSymbols(message) };
      file.replace(`${JSON.stringify({ ...figures(), ...ending, registers: machine.registers }, null, 2)}\n`);
    },
  });
}
