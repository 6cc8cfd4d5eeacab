// `r3k`
import { runCachedScript } from './cached-script';

if (process.argv[2] === 'run') runCachedScript(new URL('./run-main.cjs', import.meta.url));
else await import(new URL('./command.js', import.meta.url).href);
