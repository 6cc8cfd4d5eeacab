// The emulator's worker: it answers the page's calls, one at a time.
import type { Call, Reply } from '../protocol';
import { Commands } from './commands';

type Methods = Record<string, (...args: readonly unknown[]) => unknown>;

const commands = new Commands();
let queue = Promise.resolve();

async function answer({ id, method, args }: Call): Promise<Reply> {
  try {
    return { id, result: await (commands as unknown as Methods)[method](...args) };
  } catch (error) {
    return { id, error: (error as Error).message };
  }
}

self.onmessage = ({ data }: MessageEvent<Call>) => {
  queue = queue.then(async () => self.postMessage(await answer(data)));
};
