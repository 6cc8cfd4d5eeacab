import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { CodePlace } from '../../../ts-host/tools/debug/debugger';
import { formatAddress } from '../format';
import { details, running } from '../state';
import { toggleBreakpoint } from '../transport';
import { PlaceInput, RemoveButton, Tabs } from '../widgets/inputs';
import { Empty, Panel, Table } from '../widgets/panel';
import { showPlace } from './code';

function PlaceRow({ place, children }: { place: CodePlace; children?: VNode | string }): VNode {
  const { address, source } = place;
  return (
    <tr>
      <td class="dim">{formatAddress(address)}</td>
      <td>
        <button class="link" onClick={() => showPlace(place)}>
          {place.function ?? 'no symbol'}
        </button>
      </td>
      <td class="dim wide">{source && `${source.file}:${source.line}`}</td>
      <td class="dim">{children}</td>
    </tr>
  );
}

function CallStack(): VNode {
  if (running.value || !details.value) return <Empty>Pause to see the call stack.</Empty>;
  return (
    <Table>
      {details.value.frames.map(({ place, via }, depth) => (
        <PlaceRow key={depth} place={place}>
          {via === 'interrupt' ? 'interrupted' : via === 'guess' ? 'a guess' : ''}
        </PlaceRow>
      ))}
    </Table>
  );
}

function Breakpoints(): VNode {
  if (!details.value?.breakpoints.length)
    return <Empty>Click beside a line of code, or press Space on it.</Empty>;
  return (
    <Table>
      {details.value.breakpoints.map(({ id, places: [place] }) => (
        <PlaceRow key={id} place={place}>
          <RemoveButton
            label={`Remove the breakpoint at ${formatAddress(place.address)}`}
            onClick={() => toggleBreakpoint(place.address)}
          />
        </PlaceRow>
      ))}
    </Table>
  );
}

export function PlacesPanel(): VNode {
  const [tab, setTab] = useState<'Call stack' | 'Breakpoints'>('Call stack');
  const count = details.value?.breakpoints.length;
  const textOf = (name: string): string => (name === 'Breakpoints' && count ? `${name} (${count})` : name);
  const tabs = (
    <Tabs
      label="Places"
      options={['Call stack', 'Breakpoints']}
      value={tab}
      textOf={textOf}
      onChange={(chosen) => setTab(chosen)}
    />
  );
  return (
    <Panel
      name="Places"
      area="places"
      tabs={tabs}
      tools={<PlaceInput label="Break at" onEnter={toggleBreakpoint} />}
    >
      {tab === 'Call stack' ? <CallStack /> : <Breakpoints />}
    </Panel>
  );
}
