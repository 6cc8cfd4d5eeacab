import { expect, it } from 'vitest';
import { createMachine } from '../ts-host/machine/create-machine';
import { systemOf } from '../ts-host/machine/machine';
import { Dice } from '../ts-host/tools/fuzz/dice';
import * as L from './layout';

/** Two values for each register that shapes the tables, so that settings keep coming back. */
const CHOICES = Object.entries({
  MMIDR: [0x80, 0xa5],
  STACKSEG: [0x76, 0x86],
  DATASEG: [0x7a, 0x40],
  SEGSIZE: [0xd6, 0xa8],
  MB0CR: [0xc8, 0x45],
  MB2CR: [0xc5, 0x0d],
  BDCR: [0, 0x80],
  RAMSR: [0, 0x21],
  EDMR: [0, 1],
  WPCR: [0, 1],
  WPHR: [0, 1],
});

it('recalls the same page tables as it would work out', async () => {
  const machine = await createMachine();
  const { context, core } = systemOf(machine);
  const { memory } = core;
  const dice = new Dice(1);
  const tables = () =>
    Buffer.concat([
      memory.u8.subarray(L.PHYSICAL_PAGES, L.XPC_PAGES),
      memory.u8.subarray(L.MAPPINGS, L.XPC_MAPPINGS),
    ]).toString('hex');
  const write = (name, value) =>
    context.io.write(
      context.io.registers.find(({ definition }) => definition.name === name).definition.address,
      value,
    );

  for (let round = 0; round < 400; round++) {
    machine.registers.su = dice.int(0, 1);
    for (const [name, values] of dice.list(dice.int(1, 4), () => dice.pick(CHOICES))) {
      write(name, dice.pick(values));
      core.exports.mapSegments();
    }
    const recalled = tables();
    // A port at a negative address changes no table, but is a setting that has not been seen.
    memory.set(L.HOST_PORT, -2 - round);
    core.exports.mapSegments();
    expect(recalled).toBe(tables());
    memory.set(L.HOST_PORT, -1);
  }
});
