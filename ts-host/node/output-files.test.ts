import { existsSync, linkSync, symlinkSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { createWorkspace } from '../test-rigs/command-rig';
import { OutputFiles } from './output-files';

const { path, read } = createWorkspace();

describe('output files', () => {
  it('never are the firmware, under any name', () => {
    writeFileSync(path('rom'), 'code');
    symlinkSync(path('rom'), path('soft'));
    linkSync(path('rom'), path('hard'));
    const files = new OutputFiles();
    files.protect(path('rom'), 'the firmware');
    for (const name of ['rom', 'soft', 'hard'])
      expect(() => files.open(path(name), '--vcd')).toThrow(
        'is the firmware, and cannot also be the output of --vcd',
      );
    files.close();
    expect(read('rom')).toBe('code');
  });

  it('are left as they were by a refused command', () => {
    writeFileSync(path('old'), 'kept');
    const files = new OutputFiles();
    files.open(path('old'), '--a');
    files.open(path('new'), '--b');
    expect(() => files.open(path('new'), '--c')).toThrow('is the output of --b');
    files.close();
    expect([read('old'), existsSync(path('new'))]).toEqual(['kept', false]);
  });

  it('replace what was there once the command begins', () => {
    writeFileSync(path('log'), 'a longer text');
    const files = new OutputFiles();
    const file = files.open(path('log'), '--a');
    files.begin();
    file.write('short');
    files.close();
    expect(read('log')).toBe('short');
  });
});
