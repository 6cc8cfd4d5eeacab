// `r3k run` alone, which is built into one script: see `cached-script.ts`.
import { addRunCommand } from './commands/run';
import { runProgram } from './program';

void runProgram([addRunCommand]);
