import { refuse } from '../../../common/arguments';
import type { PinName } from '../../../chip/pin';
import { InputError } from '../../../common/errors';
import type { Shell } from '../shell';
import type { ShellCommand } from './command';

const ESCAPES: Record<string, string> = {
  n: '\n',
  r: '\r',
  t: '\t',
  e: '\x1b',
  '0': '\0',
  '\\': '\\',
  '"': '"',
};
const LEVELS: Record<string, boolean | null> = { '0': false, '1': true, z: null };

/** Text in quotes is sent as C would read it. Any other is a line, as if typed with Enter. */
function bytesToSend(text: string): Buffer {
  const quoted = /^"(.*)"$/s.exec(text)?.[1];
  if (quoted === undefined) return Buffer.from(`${text}\r`);
  const parts = quoted.split(/\\(x[\da-fA-F]{2}|.?)/s).map((part, at) => {
    if (at % 2 === 0) return Buffer.from(part);
    if (part.length === 3) return Buffer.from(part.slice(1), 'hex');
    if (part in ESCAPES) return Buffer.from(ESCAPES[part]);
    throw new InputError(`\\${part} is no escape. There are \\n \\r \\t \\e \\0 \\\\ \\" and \\xHH`);
  });
  return Buffer.concat(parts);
}

function usePin({ debug, print }: Shell, text: string): void {
  const { pins } = debug.machine;
  const [name, level, ...more] = text.split(/\s+/);
  const known = (Object.keys(pins) as PinName[]).find((each) => each.toUpperCase() === name.toUpperCase());
  if (!known) throw new InputError(`No pin is named "${name}". There are: ${Object.keys(pins).join(' ')}`);
  if (level === undefined) return print(`${known} = ${Number(pins[known].level)}`);
  if (!Object.hasOwn(LEVELS, level) || more.length > 0)
    throw new InputError('A pin takes 0, 1, or z to let it go');
  pins[known].drive(LEVELS[level]);
}

export const CHANGING: readonly ShellCommand[] = [
  {
    names: ['set'],
    takes: 'WHAT = VALUE',
    summary: "a variable, a CPU register, or a part's control such as S1.pressed",
    run({ terms }, text) {
      const [, target, value] = /^(?:var\s+(?!=))?([^=]+?)\s*=\s*(.+)$/.exec(text) ?? [];
      if (!target) throw new InputError('Write set WHAT = VALUE');
      terms.assign(target, value);
    },
  },
  {
    names: ['write'],
    takes: 'ADDRESS BYTE...',
    summary: 'bytes to memory, flash too',
    run({ terms }, text) {
      const [where, ...bytes] = text.split(/\s+/);
      if (bytes.length === 0) throw new InputError('Write the bytes after the address');
      terms.write(
        terms.address(where),
        bytes.map((byte) => terms.integer(byte, 0, 0xff)),
      );
    },
  },
  {
    names: ['send'],
    takes: '[TEXT]',
    summary: 'a line to the serial port, or exactly "text\\n"',
    run: ({ debuggee }, text) => debuggee.port.write(bytesToSend(text)),
  },
  { names: ['pin'], takes: 'NAME [0|1|z]', summary: 'show a pin, drive it or let it go', run: usePin },
];

function replacing(command: ShellCommand): ShellCommand {
  return {
    ...command,
    async run(shell, text) {
      await command.run(shell, text);
      shell.showPlace();
    },
  };
}

export const SNAPSHOTS: readonly ShellCommand[] = [
  {
    names: ['save'],
    takes: 'FILE',
    summary: 'write a snapshot of the whole machine',
    run({ debuggee, print }, path) {
      debuggee.save(path);
      print(`Saved ${path}`);
    },
  },
  replacing({
    names: ['load'],
    takes: 'FILE',
    summary: 'go to a snapshot',
    run: ({ debuggee }, path) => debuggee.load(path),
  }),
  replacing({
    names: ['restart'],
    summary: 'go to the beginning',
    run: ({ debuggee }) => debuggee.session.restart(),
  }),
  replacing({
    names: ['reset'],
    takes: '[power [SEED]]',
    summary: 'pulse /RESET, which keeps memory; or cut the power',
    run({ debug: { machine } }, text) {
      const [, power, seed = 0] =
        /^(?:(power)(?:\s+(\d+))?|pin)?$/.exec(text) ??
        refuse('reset', 'followed by nothing, or by power and a seed', text);
      return power ? machine.cutPower({ seed: Number(seed) }) : machine.reset();
    },
  }),
];
