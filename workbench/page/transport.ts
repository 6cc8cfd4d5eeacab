// What moves the board, from a button or a key.
import { batch, computed } from '@preact/signals';
import type { PinName } from '../../ts-host/chip/pin';
import type { AccessKind, Where } from '../../ts-host/tools/debug/debugger';
import type { MoveName, Settings } from '../protocol';
import { call } from './emulator';
import { attempt } from './refresh';
import * as state from './state';
import { clearTerminals } from './terminals';

export interface Control {
  readonly label: string;
  readonly hint: string;
  readonly key: string;
  /** An SVG path on a 16 by 16 grid. */
  readonly icon: string;
  readonly enabled: boolean;
  act(): void;
}

export function followPc(): void {
  batch(() => {
    state.sourceFocus.value = null;
    if (state.focus.value.code) state.refocus({ code: null });
    if (state.timeWindow.value.end !== null)
      state.timeWindow.value = { ...state.timeWindow.value, end: null };
  });
}

function andFollow(work: () => Promise<void>): () => void {
  return () => void attempt(() => work().then(followPc));
}

const move = (byInstruction: MoveName, byLine = byInstruction): (() => void) =>
  andFollow(() => call('move', state.codeTab.value === 'Source' ? byLine : byInstruction));

const isOpen = computed(() => state.program.value !== null);
const canGoBack = computed(() => !state.running.value && (state.status.value?.canGoBack ?? false));

export const controls = computed((): Control[] => {
  const paused = isOpen.value && !state.running.value;
  const unit = state.codeTab.value === 'Source' ? 'source line' : 'instruction';
  const control = (
    label: string,
    key: string,
    icon: string,
    enabled: boolean,
    hint: string,
    act: () => void,
  ): Control => ({ label, key, icon, enabled, hint, act });
  return [
    state.running.value
      ? control(
          'Pause',
          'F8',
          'M5 3v10M11 3v10',
          true,
          'Pause',
          andFollow(() => call('pause')),
        )
      : control('Run', 'F8', 'M4.5 3v10l8-5z', paused, 'Run', move('continue')),
    control(
      'Step',
      'F9',
      'M8 2v8M4.5 6.5 8 10l3.5-3.5M5 13.5h6',
      paused,
      `One ${unit}`,
      move('stepInstruction', 'step'),
    ),
    control(
      'Over',
      'F10',
      'M2.5 9a5.5 5.5 0 0 1 10.5-1M13.5 4v4h-4M6 13h4',
      paused,
      `One ${unit}, over calls`,
      move('nextInstruction', 'next'),
    ),
    control(
      'Out',
      'Shift+F9',
      'M8 10.5v-8M4.5 6 8 2.5 11.5 6M5 13.5h6',
      paused,
      'To the end of this function',
      move('finish'),
    ),
    control(
      'Back',
      'F7',
      'M13.5 8h-10M7 4.5 3.5 8 7 11.5',
      canGoBack.value,
      `Back one ${unit}, within the recorded history`,
      move('reverseStepInstruction', 'reverseStep'),
    ),
    control(
      'Rewind',
      'Shift+F7',
      'M3 3v10M13 3v10L6 8z',
      canGoBack.value,
      'Back to the last breakpoint, or the start of the history',
      move('reverseContinue'),
    ),
    control(
      'Reset',
      'Shift+F8',
      'M3.2 6.5A5 5 0 1 1 3.5 10M2.5 2.5v4h4',
      isOpen.value,
      'Pulse /RESET',
      andFollow(() => call('reset')),
    ),
    control(
      'Cut power',
      'Shift+F4',
      'M8 2v6M4.8 4.5a5 5 0 1 0 6.4 0',
      isOpen.value,
      'Cut the power and bring it back. A write under way is left torn',
      andFollow(() => call('cutPower')),
    ),
  ];
});

export const playAgain = andFollow(async () => {
  clearTerminals();
  state.messages.value = [];
  await call('restart');
});

export function listenForShortcuts(): void {
  addEventListener('keydown', (event) => {
    const key = (event.shiftKey ? 'Shift+' : '') + event.key;
    const control = controls.value.find((each) => each.key === key);
    if (!control || event.ctrlKey || event.altKey || event.metaKey) return;
    event.preventDefault();
    if (control.enabled) control.act();
  });
}

export function configure(change: Partial<Settings>): void {
  const settings = (state.settings.value = { ...state.settings.value, ...change });
  if (isOpen.value) void attempt(() => call('configure', settings));
}

export function toggleProbe(pin: PinName): void {
  const { probes } = state.settings.value;
  configure({ probes: probes.includes(pin) ? probes.filter((each) => each !== pin) : [...probes, pin] });
}

export function toggleBreakpoint(where: Where): void {
  void attempt(() => call('toggleBreakpoint', where));
}

export function watch(target: string, access: AccessKind): void {
  void attempt(() => call('watch', target, access));
}

export function removePoint(id: number): void {
  void attempt(() => call('removePoint', id));
}
