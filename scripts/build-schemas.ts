// Writes the JSON Schemas that the package ships. Tests fail while one is out of date.
import { writeFileSync } from 'node:fs';
import { format, resolveConfig } from 'prettier';
import { boardSchema } from '../ts-host/boards/schema';
import { scenarioSchema } from '../ts-host/tools/scenario/format';

for (const [name, schema] of Object.entries({ board: boardSchema(), scenario: scenarioSchema() })) {
  const filepath = `schemas/${name}.schema.json`;
  writeFileSync(
    filepath,
    await format(JSON.stringify(schema), { ...(await resolveConfig(filepath)), filepath }),
  );
}
