import { requireEthernet } from '../../../machine/network-wire';
import { concat } from '../../../network/bytes';
import { pcapHeader, pcapRecord } from '../../../network/pcap';
import type { Options } from '../../../tools/harness/options';
import type { FeatureHost } from '../session';

export function attachPcap(session: FeatureHost, { pcap }: Pick<Options, 'pcap'>): void {
  if (pcap === undefined) return;
  const { machine, files } = session;
  const port = requireEthernet(machine, '--pcap');
  const file = files.open(pcap, '--pcap');
  const unwritten = [pcapHeader()];
  const record = (frame: Uint8Array): void => void unwritten.push(pcapRecord(frame, machine.seconds));
  const flush = (): void => {
    if (unwritten.length > 0) file.write(concat(unwritten.splice(0)));
  };
  port.onFrame(record);
  port.onArrival(record);
  session.use({ afterSlice: flush, finish: flush });
}
