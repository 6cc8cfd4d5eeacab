import { FitAddon } from '@xterm/addon-fit';
import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { PortName } from '../../protocol';
import { formatCount } from '../format';
import { baudRate, terminalOf } from '../terminals';
import { colour, theme } from '../theme';
import { useSize } from '../widgets/use-size';

export function Screen({ port, shown }: { port: PortName; shown: boolean }): VNode {
  const box = useRef<HTMLDivElement>(null);
  const { width, height } = useSize(box);
  const [fitter] = useState(() => new FitAddon());

  useEffect(() => {
    if (!shown || width === 0) return;
    const terminal = terminalOf(port);
    if (!terminal.element) {
      terminal.loadAddon(fitter);
      terminal.open(box.current!);
    }
    terminal.options.theme = {
      background: colour('panel'),
      foreground: colour('text'),
      cursor: colour('accent'),
      selectionBackground: colour('selection'),
    };
    fitter.fit();
  }, [shown, width, height, theme.value]);
  return <div ref={box} class="screen" hidden={!shown} />;
}

export const TerminalTools = ({ port }: { port: PortName }): VNode => (
  <>
    <span>{baudRate.value > 0 ? `${formatCount(Math.round(baudRate.value))} baud` : 'no baud clock'}</span>
    <button class="quiet" onClick={() => terminalOf(port).clear()}>
      Clear
    </button>
  </>
);
