import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { openDropped } from './files/user-files';
import { Messages } from './panels/messages';
import { AnalyserPanel } from './panels/analyser/panel';
import { BoardPanel } from './panels/board/panel';
import { CodePanel } from './panels/code';
import { ConsolePanel } from './panels/console';
import { InspectorPanel } from './panels/inspector';
import { PinsPanel } from './panels/pins';
import { PlacesPanel } from './panels/places';
import { RegistersPanel } from './panels/registers';
import { StatusBar } from './panels/status-bar';
import { RunBar, SetUpBar } from './panels/toolbars';

function DropTarget(): VNode | null {
  const [isOver, setOver] = useState(false);
  useEffect(() => {
    addEventListener('dragover', (event) => {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      setOver(true);
    });
    addEventListener('dragleave', ({ relatedTarget }) => relatedTarget ?? setOver(false));
    addEventListener('drop', (event) => {
      setOver(false);
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      openDropped(event.dataTransfer);
    });
  }, []);
  return isOver ? (
    <div class="drop">Drop an image with its symbols and sources, a board, or a snapshot</div>
  ) : null;
}

export function App(): VNode {
  return (
    <>
      <header>
        <SetUpBar />
        <RunBar />
      </header>
      <main>
        <div class="column">
          <CodePanel />
          <InspectorPanel />
        </div>
        <div class="column">
          <BoardPanel />
          <ConsolePanel />
        </div>
        <div class="column">
          <RegistersPanel />
          <PlacesPanel />
          <PinsPanel />
        </div>
        <AnalyserPanel />
      </main>
      <div class="foot">
        <Messages />
        <StatusBar />
      </div>
      <DropTarget />
    </>
  );
}
