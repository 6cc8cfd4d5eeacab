// The page tables are common to all engines, so the fuzzer cannot see a mistake in them.
import { expect, it } from 'vitest';
import * as L from '../../../as-core/layout';
import { createMachine } from '../../machine/create-machine';
import { systemOf } from '../../machine/machine';
import { bootToSource, STOP } from '../../test-rigs/cpu-rig';
import { Dice } from '../../tools/fuzz/dice';
import { addressesOf } from '../../tools/fuzz/registers';

it('tells whoever follows the mapping of a change to any register of the MMU', async () => {
  const { context, memory } = systemOf(await createMachine({ chip: '3000a' }));
  const registers = context.io.registers.filter(({ definition }) => definition.unit === 'Memory');
  const untold = registers.filter(({ definition }) => {
    let isTold = false;
    memory.onRemap = () => (isTold = true);
    context.io.write(definition.address, 0x05);
    return !isTold;
  });
  expect([registers.length, untold]).toEqual([12, []]);
});

it('lets a run of plain writes reach exactly as far as the pages are readable and unprotected', async () => {
  const source = `.org 0x9000; user: setusr; ${STOP}; system: sures; ${STOP}`;
  const { system, registers, runFrom } = await bootToSource(source, { chip: '3000a' });
  const { context, core, memory } = system;
  const addresses = addressesOf(system);
  const dice = new Dice(1);
  const settings = {
    WPCR: 0,
    WPLR: 0,
    WPHR: 0,
    WPSAR: 0,
    WPSALR: 0,
    WPSAHR: 0,
    WPSBR: 0,
    WPSBLR: 0,
    WPSBHR: 0,
  };
  const write = (name, value) => context.io.write(addresses.get(name), value);
  const field = (page, offset) => core.memory.get(L.PAGES + page * L.PAGE_SIZE + offset);

  const isWritable = (page, inUserMode) => {
    const physical = memory.physicalAddress(page << 12, 'data');
    const [block, bit] = [physical >> 16, 1 << ((physical >> 12) & 15)];
    const { WPCR, WPLR, WPHR, WPSAR, WPSALR, WPSAHR, WPSBR, WPSBLR, WPSBHR } = settings;
    const inA = WPSAR === block && (WPSALR | (WPSAHR << 8)) & bit;
    const inB = WPSBR === block && (WPSBLR | (WPSBHR << 8)) & bit;
    const isListed = inA || inB || ((WPLR | (WPHR << 8)) >> block) & 1;
    // In the XPC window, a page that either mode may not write takes the slow way.
    const applies = WPCR || inUserMode || page >= 14;
    return memory.locate(physical)?.chip.wiring.kind === 'ram' && !(isListed && applies);
  };

  write('EDMR', 1);
  for (let round = 0; round < 600; round++) {
    const name = dice.pick(Object.keys(settings));
    settings[name] =
      name === 'WPCR' ? dice.int(0, 1) : /^WPS.R$/.test(name) ? dice.int(7, 9) : dice.byte() & dice.byte();
    if (round % 20 === 0) registers.xpc = dice.int(0x70, 0x90);
    write(name, settings[name]);
    const inUserMode = round % 2 === 0;
    runFrom(inUserMode ? 'user' : 'system');
    for (let page = 0; page < 16; page++) {
      let end = page;
      while (end < 16 && isWritable(end, inUserMode)) end++;
      const expected = end === page ? 0 : Math.min(end << 12, field(page, L.PAGE_READ_END));
      expect([round, page, field(page, L.PAGE_WRITE_END)]).toEqual([round, page, expected]);
    }
  }
});
