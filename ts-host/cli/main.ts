// The whole command. `launch.ts` starts it for all but `r3k run`.
import { addBenchCommand } from './commands/bench';
import { addBoardsCommand } from './commands/boards';
import { addBuildCommand } from './commands/build';
import { addInfoCommand } from './commands/info';
import { addDebugCommands } from './commands/debug';
import { addDisasmCommand } from './commands/disasm';
import { addFuzzCommand } from './commands/fuzz';
import { addRunCommand } from './commands/run';
import { addTestCommand } from './commands/test';
import { addWebCommand } from './commands/web';
import { runProgram } from './program';

void runProgram([
  addRunCommand,
  addBuildCommand,
  addTestCommand,
  addDebugCommands,
  addWebCommand,
  addBenchCommand,
  addFuzzCommand,
  addDisasmCommand,
  addInfoCommand,
  addBoardsCommand,
]);
