import { signal } from '@preact/signals';
import { Terminal } from '@xterm/xterm';
import { type PortName, SERIAL_PORTS, type View } from '../protocol';
import { call } from './emulator';
import { formatCount } from './format';
import { consoleTab, tell } from './state';

const HYPERLINK = 8;
const FULL_RESET = '\x1bc';

const terminals = new Map<PortName, Terminal>();

/** The ports that have sent something since they were last on show. */
export const unread = signal<readonly PortName[]>([]);
export const baudRate = signal(0);

function createTerminal(port: PortName): Terminal {
  const fontFamily = getComputedStyle(document.documentElement).getPropertyValue('--mono');
  const terminal = new Terminal({
    convertEol: true,
    scrollback: 5000,
    fontSize: 12,
    lineHeight: 1.15,
    fontFamily,
    minimumContrastRatio: 4.5,
    logLevel: 'off',
  });
  const send = (data: string | Uint8Array): void => {
    call('send', port, data).catch((error: Error) => tell('error', error.message));
  };
  terminal.onData(send);
  terminal.onBinary((text) => send(Uint8Array.from(text, (character) => character.charCodeAt(0))));
  // Firmware's output stays text: it cannot make links.
  terminal.parser.registerOscHandler(HYPERLINK, () => true);
  // Tab, the function keys, and copying a selection belong to the page.
  terminal.attachCustomKeyEventHandler(
    ({ key, ctrlKey }) => !/^(Tab|F\d+)$/.test(key) && !(ctrlKey && key === 'c' && terminal.hasSelection()),
  );
  return terminal;
}

export function terminalOf(port: PortName): Terminal {
  if (!terminals.has(port)) terminals.set(port, createTerminal(port));
  return terminals.get(port)!;
}

export function clearTerminals(): void {
  // Written, so that it comes after any output that is still queued.
  for (const terminal of terminals.values()) terminal.write(FULL_RESET);
  unread.value = [];
}

/** Resolves when the terminals have taken all of it in. */
export async function showOutput(serial: View['serial']): Promise<void> {
  const shown = SERIAL_PORTS.find((port) => port === consoleTab.peek());
  if (shown) baudRate.value = serial[shown].baudRate;
  const writes = SERIAL_PORTS.filter((port) => serial[port].bytes.length > 0).map((port) => {
    const { bytes, skipped } = serial[port];
    if (port !== shown && !unread.peek().includes(port)) unread.value = [...unread.peek(), port];
    if (skipped > 0) terminalOf(port).write(`\r\n\x1b[7m ${formatCount(skipped)} bytes skipped \x1b[27m\r\n`);
    return new Promise<void>((resolve) => terminalOf(port).write(bytes, resolve));
  });
  await Promise.all(writes);
}
