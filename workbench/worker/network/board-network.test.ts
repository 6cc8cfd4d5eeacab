import { readFileSync } from 'node:fs';
import { expect, it, onTestFinished, vi } from 'vitest';
import { findRom, imagePath } from '../../../test-roms/catalog';
import { DEFAULT_HARDWARE, DEFAULT_SETTINGS } from '../../protocol';
import { Commands } from '../commands';

const WAIT = { timeout: 30_000, interval: 5 };

async function powerOn(rom: string) {
  const commands = new Commands();
  const image = { name: 'server.bin', contents: readFileSync(imagePath(findRom(rom))) };
  await commands.open(
    { image, symbols: [], hardware: { ...DEFAULT_HARDWARE, board: 'rcm3720' } },
    { ...DEFAULT_SETTINGS, engine: 'blocks', speed: 'full', alwaysRecord: true },
  );
  onTestFinished(() => commands.pause());
  const look = () => commands.look({ end: null, span: 1, columns: 1 });
  async function get(path: string) {
    commands.request(0, { port: 80, path });
    commands.move('continue');
    const { answer } = await vi.waitUntil(() => look().network!.answers[0], WAIT);
    commands.pause();
    return typeof answer === 'string' ? answer : Buffer.from(answer.body).toString();
  }
  async function rewind() {
    commands.move('reverseContinue');
    await vi.waitUntil(() => !look().status.running, WAIT);
    expect(look().status.cycles).toBe(0);
  }
  return { commands, look, get, rewind };
}

it.each(['web-server', 'web-server-fixed'])('reaches %s after every kind of jump in time', async (rom) => {
  const { commands, look, get, rewind } = await powerOn(rom);
  expect(await get('/led/on')).toContain('DS1: on');
  const lit = { name: 'lit.r3ks', contents: commands.snapshot() };

  await rewind();
  commands.move('continue');
  await vi.waitUntil(() => !look().status.inPast, WAIT);
  expect(await get('/status'), 'the past is replayed').toContain('DS1: on');

  await rewind();
  commands.setPart('S1', 'pressed', true);
  expect(await get('/status'), 'another future').toContain('DS1: off\nswitch: pressed');

  commands.restore(lit);
  expect(await get('/status'), 'a snapshot').toContain('DS1: on\nswitch: released');

  commands.reset();
  expect(await get('/status'), 'a reset').toContain('DS1: off');
});
