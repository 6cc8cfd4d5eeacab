import ts from 'typescript';
import { expect, it } from 'vitest';
import { createMachine } from '../ts-host/entries/main';
import { BROWSER_ENTRY, NODE_ENTRIES } from '../tsup.config';

const ENTRIES = { ...BROWSER_ENTRY, ...NODE_ENTRIES };
const options = {
  module: ts.ModuleKind.Preserve,
  target: ts.ScriptTarget.ES2022,
  lib: ['lib.es2022.d.ts'],
  types: [],
};
const program = ts.createProgram(Object.values(ENTRIES), options);
const checker = program.getTypeChecker();

const isPublic = ({ name, declarations = [] }) =>
  !name.startsWith('#') &&
  declarations.every(
    (node) =>
      !(ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier) &&
      !program.isSourceFileDefaultLibrary(node.getSourceFile()),
  );

/** Each export, with the members of a class or an interface. */
function surfaceOf(entry) {
  const module = checker.getSymbolAtLocation(program.getSourceFile(ENTRIES[entry]));
  const lines = checker.getExportsOfModule(module).map((exported) => {
    const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
    if (!(symbol.flags & (ts.SymbolFlags.Class | ts.SymbolFlags.Interface))) return exported.name;
    const members = checker.getDeclaredTypeOfSymbol(symbol).getProperties().filter(isPublic);
    return `${exported.name} { ${members
      .map(({ name }) => name)
      .sort()
      .join(' ')} }`;
  });
  return lines.sort();
}

it('is the same in Node and in a browser', () => {
  expect(surfaceOf('index')).toEqual(surfaceOf('main'));
});

// What is in the file is released for good. `vitest run scripts/public-surface -u` records an addition.
it('is what has been released', async () => {
  const main = surfaceOf('main');
  const added = (entry) => surfaceOf(entry).filter((line) => !main.includes(line));
  const sections = Object.keys(NODE_ENTRIES).map((entry) =>
    entry === 'main' ? ['# rabbit3000js', ...main] : [`# rabbit3000js/${entry}`, ...added(entry)],
  );
  await expect(sections.map((lines) => `${lines.join('\n')}\n`).join('\n')).toMatchFileSnapshot(
    'public-surface.txt',
  );
});

it('has no more members at run time than its types say', async () => {
  const machine = await createMachine();
  const membersOf = (object) => {
    const prototype = Object.getPrototypeOf(object);
    const inherited = prototype === Object.prototype ? [] : Object.getOwnPropertyNames(prototype);
    return [...Object.keys(object), ...inherited].filter((name) => name !== 'constructor').sort();
  };
  const { pins, memory, registers, slavePort, serial } = machine;
  const parts = {
    Machine: machine,
    Pin: pins.PA0,
    Memory: memory,
    Registers: registers,
    SlaveMaster: slavePort,
  };
  const main = surfaceOf('main');
  for (const [name, part] of Object.entries(parts))
    expect(main).toContain(`${name} { ${membersOf(part).join(' ')} }`);
  const portMembers = main
    .filter((line) => /^\w+SerialPort /.test(line))
    .flatMap((line) => line.split(' ').slice(2, -1));
  expect(membersOf(serial.A)).toEqual([...new Set(portMembers)].sort());
});
