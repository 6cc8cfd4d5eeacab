import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { hexDigits } from '../../../../ts-host/common/hex';
import type { Packet } from '../../../protocol';
import { call } from '../../emulator';
import { download } from '../../files/download';
import { packets } from '../../network';
import { Empty } from '../../widgets/panel';

const GROUP = 8;

/** In groups that wrap to any width. */
function Bytes({ bytes }: Pick<Packet, 'bytes'>): VNode {
  const groups = Array.from({ length: Math.ceil(bytes.length / GROUP) }, (_, at) =>
    Array.from(bytes.subarray(at * GROUP, (at + 1) * GROUP)),
  );
  return (
    <div class="dump">
      {groups.map((group, at) => (
        <span key={at}>
          <span class="dim">{hexDigits(at * GROUP, 3)} </span>
          {group
            .map((byte) => hexDigits(byte))
            .join(' ')
            .padEnd(3 * GROUP)}
          <span class="dim">
            {String.fromCharCode(...group)
              .replace(/[^ -~]/g, '·')
              .padEnd(GROUP)}
          </span>
        </span>
      ))}
    </div>
  );
}

function PacketRow({ packet }: { packet: Packet }): VNode {
  const [isOpen, setOpen] = useState(false);
  const { seconds, sent, protocol, summary, bytes } = packet;
  return (
    <details onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary class={sent ? 'sent' : 'received'}>
        <span class="dim">{seconds.toFixed(6)}</span>
        <span class="way">{sent ? 'out' : 'in'}</span>
        <b>{protocol}</b>
        <span class="summary">{summary}</span>
        <span class="dim">{bytes.length} B</span>
      </summary>
      {isOpen && <Bytes bytes={bytes} />}
    </details>
  );
}

export const PacketTools = (): VNode => (
  <>
    <button onClick={() => download('pcap', () => call('pcap'))}>Save pcap</button>
    <button class="quiet" onClick={() => (packets.value = [])}>
      Clear
    </button>
  </>
);

/** It follows the newest, unless it has been scrolled up. */
export function Packets(): VNode {
  const box = useRef<HTMLDivElement>(null);
  const follows = useRef(true);
  useLayoutEffect(() => {
    if (follows.current) box.current?.scrollTo(0, box.current.scrollHeight);
  }, [packets.value]);
  if (packets.value.length === 0) return <Empty>No frame has gone in or out.</Empty>;
  return (
    <div
      ref={box}
      class="scroll packets"
      onScroll={({ currentTarget: { scrollTop, clientHeight, scrollHeight } }) =>
        (follows.current = scrollTop + clientHeight > scrollHeight - 20)
      }
    >
      {packets.value.map((packet) => (
        <PacketRow key={packet.number} packet={packet} />
      ))}
    </div>
  );
}
