import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { AccessKind, CodePlace } from '../../../ts-host/tools/debug/debugger';
import { formatAddress } from '../format';
import { details, running } from '../state';
import { removePoint, toggleBreakpoint, watch } from '../transport';
import { PlaceInput, RemoveButton, Select, Tabs } from '../widgets/inputs';
import { Empty, Panel, Table } from '../widgets/panel';
import { showPlace } from './code';

function PlaceRow({ place, children }: { place: CodePlace; children?: VNode | string }): VNode {
  const { address, source } = place;
  return (
    <tr>
      <td class="dim">{formatAddress(address)}</td>
      <td class="wide">
        <button class="link" onClick={() => showPlace(place)}>
          {place.function ?? 'no symbol'}
        </button>{' '}
        <span class="dim">{source && `${source.file}:${source.line}`}</span>
      </td>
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
            onClick={() => removePoint(id)}
          />
        </PlaceRow>
      ))}
    </Table>
  );
}

const ACCESSES: Record<AccessKind, string> = { write: 'Writes', read: 'Reads', access: 'Both' };

function WatchTools(): VNode {
  const [access, setAccess] = useState<AccessKind>('write');
  return (
    <>
      <Select
        label="Stop at"
        options={Object.keys(ACCESSES) as AccessKind[]}
        value={access}
        textOf={(each) => ACCESSES[each]}
        onChange={(each) => setAccess(each)}
      />
      <PlaceInput
        label="Watch"
        hint="A variable, an address, a register such as PADR, or ioe:ADDRESS"
        onEnter={(target) => watch(target, access)}
      />
    </>
  );
}

function Watchpoints(): VNode {
  if (!details.value?.watchpoints.length)
    return <Empty>Name a variable or a register, or click beside a variable.</Empty>;
  return (
    <Table>
      {details.value.watchpoints.map(({ id, text, access, address, length }) => (
        <tr key={id}>
          <td class="dim">{formatAddress(address)}</td>
          <td class="wide">
            {text.replace(/^::/, '')}{' '}
            <span class="dim">{`${ACCESSES[access].toLowerCase()}, ${length}\u00a0B`}</span>
          </td>
          <td>
            <RemoveButton label={`Remove the watchpoint on ${text}`} onClick={() => removePoint(id)} />
          </td>
        </tr>
      ))}
    </Table>
  );
}

const VIEWS = { 'Call stack': CallStack, Breakpoints, Watchpoints };
type Tab = keyof typeof VIEWS;

export function PlacesPanel(): VNode {
  const [tab, setTab] = useState<Tab>('Call stack');
  const { breakpoints, watchpoints } = details.value ?? {};
  const counts = { 'Call stack': 0, Breakpoints: breakpoints?.length, Watchpoints: watchpoints?.length };
  const tabs = (
    <Tabs
      label="Places"
      options={Object.keys(VIEWS) as Tab[]}
      value={tab}
      textOf={(name) => (counts[name] ? `${name} (${counts[name]})` : name)}
      onChange={(chosen) => setTab(chosen)}
    />
  );
  const tools =
    tab === 'Watchpoints' ? <WatchTools /> : <PlaceInput label="Break at" onEnter={toggleBreakpoint} />;
  const Body = VIEWS[tab];
  return (
    <Panel name="Places" area="places" tabs={tabs} tools={tools}>
      <Body />
    </Panel>
  );
}
