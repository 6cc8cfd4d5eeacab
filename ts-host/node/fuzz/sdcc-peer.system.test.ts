import { expect, it } from 'vitest';
import { caseOf } from '../../tools/fuzz/cases';
import { createPeerMode } from '../../tools/fuzz/peer/peer-mode';
import { sdccPeer } from './sdcc-peer';

const mode = createPeerMode(sdccPeer);

it('agrees with sz80 and sdasrab, but for the known differences', async () => {
  const tally: Record<string, number> = {};
  for (let index = 0; index < 4; index++) expect(await mode.check(caseOf(mode, 1, index), tally)).toBeNull();
  expect(tally.trials).toBe(4 * 64);
}, 60_000);

it('notices a peer whose result or encoding is another', async () => {
  const [trial] = caseOf(mode, 1, 0).trials;
  const increment = { ...trial, instructions: [[0x23]], registers: { ...trial.registers, hl: 0x1000 } };
  const other = createPeerMode({
    run: (trials) => sdccPeer.run(trials.map((each) => ({ ...each, instructions: [[0x2b]] }))),
    assemble: (source) => sdccPeer.assemble(source.replace('inc', 'dec')),
  });
  expect(await other.check({ trials: [increment], toAssemble: [] }, {})).toBe(
    'After INC HL, HL is 0x1001 here but 0xFFF on sz80',
  );
  expect(await other.check({ trials: [], toAssemble: [[0x23]] }, {})).toBe(
    'Our assembler makes 23 but sdasrab 2B',
  );
}, 60_000);
