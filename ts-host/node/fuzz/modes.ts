import type { Mode } from '../../tools/fuzz/mode';

/** Each is loaded only when it is chosen. */
const LOADERS = {
  engines: async () => (await import('../../tools/fuzz/engines/engines-mode')).enginesMode,
  decode: async () => (await import('../../tools/fuzz/decode/decode-mode')).decodeMode,
  peer: async () => {
    const { requireTools, sdccPeer } = await import('./sdcc-peer');
    await requireTools();
    return (await import('../../tools/fuzz/peer/peer-mode')).createPeerMode(sdccPeer);
  },
  files: async () => (await import('../../tools/fuzz/files/files-mode')).filesMode,
} satisfies Record<string, () => Promise<Mode>>;

export type FuzzMode = keyof typeof LOADERS;
export const FUZZ_MODES = Object.keys(LOADERS) as FuzzMode[];

const loaded: Partial<Record<FuzzMode, Promise<Mode>>> = {};

export const loadMode = (name: FuzzMode): Promise<Mode> => (loaded[name] ??= LOADERS[name]());
