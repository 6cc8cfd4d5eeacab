import { Script } from 'node:vm';
import { useTimeLimiter } from '../../tools/harness/output/pattern-search';

const KEY = Symbol.for('r3k.work');

/** Lets a pattern that backtracks without end be given up. Only a script can be ended from outside. */
export function limitPatterns(): void {
  const script = new Script(`globalThis[Symbol.for('${KEY.description}')]()`);
  useTimeLimiter((timeout, work) => {
    Reflect.set(globalThis, KEY, work);
    try {
      return script.runInThisContext({ timeout });
    } finally {
      Reflect.deleteProperty(globalThis, KEY);
    }
  });
}
