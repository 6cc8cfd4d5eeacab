import { batch } from '@preact/signals';
import type { VNode } from 'preact';
import type { CodePlace } from '../../../ts-host/tools/debug/debugger';
import { call } from '../emulator';
import { attempt } from '../refresh';
import { codeTab, refocus, sourceFocus } from '../state';
import { followPc } from '../transport';
import { PlaceInput, Tabs } from '../widgets/inputs';
import { Panel } from '../widgets/panel';
import { Disassembly } from './disassembly';
import { Source, SourceChoice } from './source';

export function showPlace({ address, source }: CodePlace): void {
  batch(() => {
    refocus({ code: address });
    if (source) sourceFocus.value = source;
    else codeTab.value = 'Disassembly';
  });
}

export function CodePanel(): VNode {
  const tab = codeTab.value;
  const tabs = (
    <Tabs
      label="Code"
      options={['Disassembly', 'Source']}
      value={tab}
      onChange={(chosen) => (codeTab.value = chosen)}
    />
  );
  const tools = (
    <>
      {tab === 'Source' && <SourceChoice />}
      <PlaceInput
        label="Go to code"
        onEnter={(text) => attempt(async () => showPlace(await call('locateCode', text)))}
      />
      <button class="quiet" title="Show where the PC is" onClick={followPc}>
        PC
      </button>
    </>
  );
  return (
    <Panel name="Code" area="code" tabs={tabs} tools={tools}>
      {tab === 'Source' ? <Source /> : <Disassembly />}
    </Panel>
  );
}
