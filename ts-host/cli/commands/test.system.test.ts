import { writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { createWorkspace } from '../../test-rigs/command-rig';

const { path, r3k } = createWorkspace();

it('builds C files, alone and for a scenario, and tells a failure from an error', async () => {
  const files = {
    'good.c': 'int main(void) { return 0; }\n',
    'asserts.c': '#include <assert.h>\nvolatile int n;\nint main(void) { assert(n == 1); return 0; }\n',
    'broken.c': 'int main(void) { return missing; }\n',
    'sum.yaml': 'firmware: sum.c\ndefine: N=40\nsteps:\n- wait-serial: "sum 42"\n- wait-exit: 0\n',
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(path(name), text);
  writeFileSync(path('sum.c'), '#include <stdio.h>\nint main(void) { printf("sum %d", N + 2); return 0; }\n');
  const { status, stdout } = await r3k(['test', ...Object.keys(files), '--verbose']);
  expect(stdout.match(/^[A-Z]+ [\w.]+/gm)).toEqual([
    'PASS good.c',
    'FAIL asserts.c',
    'ERROR broken.c',
    'PASS sum.yaml',
  ]);
  expect(stdout).toContain('n == 1');
  expect(stdout).toContain("Undefined identifier 'missing'");
  expect(status).toBe(2);
});
