import { fileURLToPath } from 'node:url';
import { describe, expect, it } from 'vitest';
import { boot } from '../../ts-host/entries/testing';

describe.each(['setting', 'update'])('%s.yaml', (name) => {
  const scenario = fileURLToPath(new URL(`${name}.yaml`, import.meta.url));

  it('fails, at the line that erases the only copy', async () => {
    await expect(boot(scenario)).rejects.toThrow(
      new RegExp(`tore the erase of flash0 at 0x40000[^]* at ${name}.c:`),
    );
  });

  it('passes with two copies', async () => {
    expect((await boot(scenario, { define: 'SAFE' })).notices.join()).toMatch(/\d\d power cuts/);
  });
});
