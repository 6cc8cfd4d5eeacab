// Writes the JSON Schemas that the package ships, and the editor's. Tests fail while one is out of date.
import { readFileSync, writeFileSync } from 'node:fs';
import { format, resolveConfig } from 'prettier';
import { boardSchema } from '../ts-host/boards/description';
import { launchSchema } from '../ts-host/cli/dap/launch';
import { scenarioSchema } from '../ts-host/tools/scenario/scenario-file';

const EXTENSION = 'editors/vscode/package.json';
const extension = JSON.parse(readFileSync(EXTENSION, 'utf8'));
extension.contributes.debuggers[0].configurationAttributes.launch = launchSchema();

const FILES = {
  'schemas/board.schema.json': boardSchema(),
  'schemas/scenario.schema.json': scenarioSchema(),
  [EXTENSION]: extension,
};

for (const [filepath, json] of Object.entries(FILES))
  writeFileSync(
    filepath,
    await format(JSON.stringify(json), { ...(await resolveConfig(filepath)), filepath }),
  );
