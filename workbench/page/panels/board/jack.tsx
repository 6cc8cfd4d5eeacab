import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { call } from '../../emulator';
import { network } from '../../network';
import { attempt } from '../../refresh';
import { Lamp } from './lights';

const BLINK_MS = 120;

/** The Ethernet socket with its two lights. A click pulls the cable, or plugs it in. */
export function Jack(): VNode | null {
  const { link = false, frames = 0, address } = network.value ?? {};
  const [seen, setSeen] = useState(frames);
  const isBusy = seen !== frames;
  useEffect(() => {
    const timer = isBusy ? setTimeout(() => setSeen(network.peek()?.frames ?? 0), BLINK_MS) : undefined;
    return () => clearTimeout(timer);
  }, [isBusy, seen]);
  return (
    <figure class="part" data-part="Ethernet">
      <div class="jack">
        <Lamp name="Link" on={link} />
        <button
          role="switch"
          aria-label="Ethernet cable"
          aria-checked={link}
          title={link ? 'Pull the cable' : 'Plug the cable in'}
          onClick={() => attempt(() => call('setLink', !link))}
        />
        <Lamp name="Traffic" on={isBusy} />
      </div>
      <figcaption>{address ?? 'Ethernet'}</figcaption>
    </figure>
  );
}
