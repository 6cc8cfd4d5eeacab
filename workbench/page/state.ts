// The page's state. A panel is drawn again only when a signal that it reads has changed.
import { computed, signal } from '@preact/signals';
import type { SourceLine } from '../../ts-host/tools/debug/symbols';
import * as P from '../protocol';
import type { Sources } from './files/sources';

export interface Message {
  readonly kind: 'error' | 'notice';
  readonly text: string;
}

const MAX_MESSAGES = 3;

// What the person has chosen.
export const program = signal<P.Program | null>(null);
export const sources = signal<Sources>(new Map());
export const settings = signal(P.DEFAULT_SETTINGS);
export const timeWindow = signal<P.TimeWindow>({ end: null, span: 0.5, columns: 1 });
export const focus = signal<P.Focus>({
  code: null,
  inspector: 'Memory',
  memory: { address: 0, space: 'data' },
  expanded: [],
});
export const codeTab = signal<'Disassembly' | 'Source'>('Disassembly');
/** Null follows the PC. */
export const sourceFocus = signal<SourceLine | null>(null);
export const consoleTab = signal<P.PortName | 'Web page' | 'Packets'>('A');

// What the worker has said.
export const isTest = signal(false);
export const powerOns = signal(0);
export const codeLines = signal<P.CodeLines>(new Map());
export const parts = signal<readonly P.PartOutline[]>([]);
export const partValues = signal<P.View['parts']>({});
export const status = signal<P.Status | null>(null);
export const pins = signal<P.View['pins'] | null>(null);
export const plot = signal<P.Plot | null>(null);
export const details = signal<P.Details | null>(null);
/** Those of the stop before this one, against which changes are marked. */
export const earlierDetails = signal<P.Details | null>(null);
export const messages = signal<readonly Message[]>([]);

export const running = computed(() => status.value?.running ?? false);
/** Not the chosen one, where this browser forbids compiling. */
export const engine = computed(() => status.value?.engine ?? settings.value.engine);
export const recording = computed(() => status.value?.recording ?? true);

export function tell(kind: Message['kind'], text: string): void {
  const others = messages.peek().filter((message) => message.text !== text);
  messages.value = [...others, { kind, text }].slice(-MAX_MESSAGES);
}

export function refocus(change: Partial<P.Focus>): void {
  focus.value = { ...focus.value, ...change };
}
