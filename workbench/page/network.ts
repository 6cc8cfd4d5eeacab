// The page's end of the board's network: its packets, and HTTP requests that the worker makes for us.
import { computed, signal } from '@preact/signals';
import type { NetworkView, Packet, WebRequest, WebResponse } from '../protocol';
import { call } from './emulator';

const MAX_PACKETS = 300;

export const network = signal<Pick<NetworkView, 'link' | 'address' | 'frames'> | null>(null);
export const packets = signal<readonly Packet[]>([]);
export const hasNetwork = computed(() => network.value !== null);
export const boardAddress = computed(() => network.value?.address ?? null);

const waiting = new Map<number, (answer: WebResponse | string) => void>();
let nextId = 0;

export function showNetwork(view: NetworkView | null): void {
  const state = view && { link: view.link, address: view.address, frames: view.frames };
  if (JSON.stringify(state) !== JSON.stringify(network.peek())) network.value = state;
  if (view?.packets.length) packets.value = [...packets.peek(), ...view.packets].slice(-MAX_PACKETS);
  for (const { id, answer } of view?.answers ?? []) {
    waiting.get(id)?.(answer);
    waiting.delete(id);
  }
}

export function clearNetwork(): void {
  packets.value = [];
  if (network.value) network.value = { ...network.value, address: null };
  for (const settle of waiting.values()) settle('The board was powered off');
  waiting.clear();
}

/** It fails only if the board has been changed meanwhile for one without Ethernet. */
export const findBoard = (): void => void call('findBoard').catch(() => {});

/** The answer comes as the board runs. */
export function requestFromBoard(request: WebRequest): Promise<WebResponse> {
  return new Promise((resolve, reject) => {
    const id = nextId++;
    waiting.set(id, (answer) => (typeof answer === 'string' ? reject(new Error(answer)) : resolve(answer)));
    call('request', id, request).catch(reject);
  });
}
