// What the board says: on its serial ports, and on its network.
import type { VNode } from 'preact';
import { SERIAL_PORTS } from '../../protocol';
import { hasNetwork } from '../network';
import { refresh } from '../refresh';
import { consoleTab } from '../state';
import { unread } from '../terminals';
import { Tabs } from '../widgets/inputs';
import { Panel } from '../widgets/panel';
import { Packets, PacketTools } from './network/packets';
import { WebPage } from './network/web-page';
import { Screen, TerminalTools } from './terminal';

type Tab = typeof consoleTab.value;

function choose(tab: Tab): void {
  consoleTab.value = tab;
  unread.value = unread.value.filter((port) => port !== tab);
  refresh();
}

export function ConsolePanel(): VNode {
  const options: readonly Tab[] = hasNetwork.value ? [...SERIAL_PORTS, 'Web page', 'Packets'] : SERIAL_PORTS;
  const tab = consoleTab.value;
  const port = SERIAL_PORTS.find((each) => each === tab);
  const textOf = (each: Tab): string =>
    (each === 'A' ? 'Serial A' : each) + (unread.value.some((other) => other === each) ? ' •' : '');
  const tabs = <Tabs label="Console" options={options} value={tab} textOf={textOf} onChange={choose} />;
  const tools = port ? <TerminalTools port={port} /> : tab === 'Packets' && <PacketTools />;
  return (
    <Panel name="Console" area="console" tabs={tabs} tools={tools}>
      {SERIAL_PORTS.map((each) => (
        <Screen key={each} port={each} shown={each === port} />
      ))}
      {tab === 'Web page' && <WebPage />}
      {tab === 'Packets' && <Packets />}
    </Panel>
  );
}
