// Runs a small program once, and keeps the bytecode of all that `r3k run` needed for it.
import { execFileSync } from 'node:child_process';
import { renameSync } from 'node:fs';
import { CACHE_SUFFIX, SAVE_VARIABLE } from '../ts-host/cli/cached-script';

const CACHE = `dist/run-main.cjs${CACHE_SUFFIX}`;
const draft = `${CACHE}.${process.pid}`;

// V8 refuses bytecode that was made under other flags.
const env = { ...process.env, NODE_OPTIONS: '', [SAVE_VARIABLE]: draft };
execFileSync(process.execPath, ['dist/r3k.js', 'run', 'test-roms/images/text.ihx'], { env, input: '' });
renameSync(draft, CACHE);
