import { readFileSync, writeFileSync } from 'node:fs';
import { join, parse } from 'node:path';
import { parseFirmware } from '../../ts-host/firmware/formats/firmware';
import { flatten } from '../../ts-host/firmware/formats/image';
import type { Rom } from '../catalog';
import { isFarModule, layOutFarModules, useFarCalls, type FarModule } from './far-code';
import { defineFlags, type Sources } from './sources';
import { mapOnCores, runTool } from './tools';

/** Compiles and links in `scratch`, where it leaves NAME.ihx, NAME.bin and the linker's other files. */
export async function buildWithSdcc(
  rom: Rom,
  sources: Sources,
  scratch: string,
  debug: boolean,
): Promise<void> {
  const flags = [
    `-m${rom.cpu ?? 'r3ka'}`,
    ...(debug ? ['--debug'] : []),
    ...defineFlags(rom),
    ...(rom.flags ?? []),
  ];
  const files = [...sources.program, ...sources.support];
  const hasFarCode = files.some(isFarModule);
  const read = (file: string): string => readFileSync(join(scratch, file), 'latin1');
  const assemble = (name: string, source: string): Promise<string> =>
    runTool('sdasrab', [debug ? '-plosgffwy' : '-plosgffw', `${name}.rel`, source], scratch);

  const compile = async (file: string): Promise<FarModule> => {
    const { name, ext } = parse(file);
    let assembly = '';
    if (ext === '.s') await assemble(name, file);
    else {
      await runTool(
        'sdcc',
        [...flags, ...(isFarModule(name) ? ['--codeseg', name] : []), '-S', file],
        scratch,
      );
      // With --debug, SDCC 4.2 writes `!here` for the Rabbit, where its assembler wants a dot.
      assembly = read(`${name}.asm`).replaceAll('= !here', '= .');
      if (hasFarCode) assembly = useFarCalls(assembly);
      writeFileSync(join(scratch, `${name}.asm`), assembly);
      await assemble(name, `${name}.asm`);
    }
    return { name, assembly, object: read(`${name}.rel`) };
  };

  const modules = await mapOnCores(files, compile);
  const objects = modules.map(({ name }) => `${name}.rel`);
  const farModules = modules.filter(({ name }) => isFarModule(name));
  const far = hasFarCode ? layOutFarModules(farModules, rom.farAlignment) : undefined;
  if (far) {
    writeFileSync(join(scratch, 'xpc.s'), far.xpcSymbols);
    await assemble('xpc', 'xpc.s');
    objects.push('xpc.rel');
  }
  await runTool(
    'sdcc',
    [...flags, ...(far?.linkerFlags ?? []), '-o', `${rom.name}.ihx`, ...objects],
    scratch,
  );
  const { chunks } = parseFirmware(read(`${rom.name}.ihx`), rom.name);
  writeFileSync(join(scratch, `${rom.name}.bin`), flatten({ chunks: far?.toPhysical(chunks) ?? chunks }));
}
