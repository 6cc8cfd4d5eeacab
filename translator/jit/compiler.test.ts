import binaryen from 'binaryen';
import { describe, expect, it } from 'vitest';
import { readFileSync } from 'node:fs';
import { findRom, imagePath } from '../../test-roms/catalog';
import { buildMachine } from '../../ts-host/machine/create-machine';
import { compile } from './compiler';

describe('the modules that the compiler writes', () => {
  it.each(['crc', 'pin-toggle'])('pass the validator of binaryen for %s', async (name) => {
    const modules = [];
    const compiler = (plans) => (modules.push(compile(plans)), modules.at(-1));
    const tuning = { translateAfter: 0, hotAfter: 4, warmUpInstructions: 0, compiler };
    const machine = await buildMachine({ firmware: readFileSync(imagePath(findRom(name))) }, tuning);
    for (let turn = 0; turn < 4; turn++) machine.run({ instructions: 2000 });
    expect(modules.length).toBeGreaterThan(0);
    for (const bytes of modules) {
      const module = binaryen.readBinary(bytes);
      module.setFeatures(binaryen.Features.All);
      expect(module.validate()).toBeTruthy();
      module.dispose();
    }
  });
});
