import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { openUserFiles } from './loading';
import { Messages } from './panels/messages';
import { AnalyserPanel } from './panels/analyser/panel';
import { CodePanel } from './panels/code';
import { InspectorPanel } from './panels/inspector';
import { PinsPanel } from './panels/pins';
import { PlacesPanel } from './panels/places';
import { RegistersPanel } from './panels/registers';
import { StatusBar } from './panels/status-bar';
import { TerminalPanel } from './panels/terminal';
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
      const files = [...(event.dataTransfer?.files ?? [])];
      if (files.length > 0) event.preventDefault();
      setOver(false);
      openUserFiles(files);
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
        <CodePanel />
        <TerminalPanel />
        <RegistersPanel />
        <PinsPanel />
        <InspectorPanel />
        <PlacesPanel />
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
