import type { ChipRevision } from '../chip/unit';
import type { PartDescription } from '../parts/part';
import type { BoardDescription } from './description';
import * as ETH from './preset-ethernet';
import * as IO from './preset-io';
import * as STORE from './preset-storage';

export interface Preset {
  readonly description: BoardDescription & { readonly name: string };
  /** The parts of the real module that are absent here. */
  readonly notModelled: readonly string[];
}

/** What the modules of one family share. */
interface Family {
  readonly chip: ChipRevision;
  readonly crystalHz: number;
  /** The 44 MHz modules run their program from a second RAM, on /CS2. */
  readonly fastRamKB?: number;
}

const MHZ_29: Family = { chip: '3000', crystalHz: 14_745_600 };
const MHZ_44: Family = { chip: '3000', crystalHz: 22_118_400, fastRamKB: 512 };
const MHZ_44A: Family = { ...MHZ_44, chip: '3000a' };
const MHZ_22A: Family = { chip: '3000a', crystalHz: 11_059_200 };
const MHZ_29A: Family = { ...MHZ_29, chip: '3000a' };
const MHZ_7: Family = { chip: '3000', crystalHz: 3_686_400 };
const MHZ_51A: Family = { ...MHZ_44A, crystalHz: 25_804_800 };

const DAC = 'DAC';

/** What follows the RAM is a part, a list of them, or the name of one that is not modelled. */
type Module = [
  name: string,
  id: number,
  family: Family,
  flashKB: number[],
  ramKB: number,
  ...parts: (PartDescription | readonly PartDescription[] | string)[],
];

/** Where an image fits several, the first is taken. So the plain modules come before the boards made of them. */
const MODULES: readonly Module[] = [
  ['rcm3000', 0x0f00, MHZ_29, [256, 256], 512, ETH.RCM3000, IO.RCM3000],
  ['rcm3010', 0x0f01, MHZ_29, [256], 128, ETH.RCM3000, IO.RCM3000],
  ['rcm3100', 0x1000, MHZ_29, [256, 256], 512, IO.RCM3000],
  ['rcm3110', 0x1001, MHZ_29, [256], 128, IO.RCM3000],
  ['rcm3200', 0x1300, MHZ_44, [512], 256, ETH.RCM3200, IO.RCM3000],
  ['rcm3209', 0x2d20, MHZ_44A, [512], 256, ETH.RCM3900, IO.RCM3000],
  ['rcm3210', 0x1301, MHZ_29, [256], 128, ETH.RCM3200, IO.RCM3000],
  ['rcm3220', 0x1302, MHZ_44, [512], 256, IO.RCM3000],
  ['rcm3229', 0x2d21, MHZ_44A, [512], 256, IO.RCM3000],
  ['rcm3300', 0x1400, MHZ_44A, [512], 512, ETH.RCM3300, STORE.SFLASH_8MB, IO.RCM3300],
  ['rcm3305', 0x1408, MHZ_44A, [512], 512, ETH.RCM3305, STORE.SFLASH_8MB, IO.RCM3300],
  ['rcm3309', 0x2d30, MHZ_44A, [512], 512, ETH.RCM3900, STORE.SFLASH_8MB, IO.RCM3300],
  ['rcm3310', 0x1402, MHZ_44A, [512], 512, ETH.RCM3300, STORE.SFLASH_4MB, IO.RCM3300],
  ['rcm3315', 0x1409, MHZ_44A, [512], 512, ETH.RCM3305, STORE.SFLASH_4MB, IO.RCM3300],
  ['rcm3319', 0x2d31, MHZ_44A, [512], 512, ETH.RCM3900, STORE.SFLASH_4MB, IO.RCM3300],
  ['rcm3350', 0x1401, MHZ_44A, [512], 512, ETH.RCM3300, STORE.SFLASH_16MB, IO.RCM3300],
  ['rcm3360', 0x1403, MHZ_44A, [512], 512, ETH.RCM3300, STORE.NAND_16MB, STORE.XD, IO.RCM3300],
  ['rcm3360b', 0x1405, MHZ_44A, [512], 512, ETH.RCM3300, STORE.NAND_16MB, IO.RCM3300],
  ['rcm3365', 0x1406, MHZ_44A, [512], 512, ETH.RCM3305, STORE.NAND_16MB, STORE.XD, IO.RCM3300],
  ['rcm3370', 0x1404, MHZ_44A, [512], 512, ETH.RCM3300, STORE.XD, IO.RCM3300],
  ['rcm3375', 0x1407, MHZ_44A, [512], 512, ETH.RCM3305, STORE.XD, IO.RCM3300],
  ['rcm3400', 0x1600, MHZ_29, [512], 512, ETH.RCM3400, IO.RCM3400],
  ['rcm3410', 0x1610, MHZ_29, [256], 256, ETH.RCM3400, IO.RCM3400],
  ['rcm3600', 0x1e00, MHZ_22A, [512], 512, IO.RCM3700],
  ['rcm3610', 0x1e01, MHZ_22A, [256], 128, IO.RCM3700],
  ['rcm3700', 0x1f00, MHZ_22A, [512], 512, ETH.RCM3700, STORE.SFLASH_1MB, IO.RCM3700],
  ['rcm3710', 0x1f01, MHZ_22A, [256], 128, ETH.RCM3700, STORE.SFLASH_1MB, IO.RCM3700],
  ['rcm3720', 0x1f02, MHZ_22A, [512], 256, ETH.RCM3700, STORE.SFLASH_1MB, IO.RCM3720],
  ['rcm3750', 0x1f04, MHZ_22A, [512], 512, ETH.RCM3200, STORE.SFLASH_1MB, IO.RCM3700],
  ['rcm3760', 0x1f05, MHZ_22A, [512], 512, ETH.RCM3200, STORE.SFLASH_1MB, IO.RCM3700],
  ['rcm3800', 0x2300, MHZ_51A, [512], 512, ETH.RCM3800, STORE.SFLASH_POWERCORE, 'ramp ADC', IO.POWERCORE],
  ['rcm3900', 0x2d00, MHZ_44A, [512], 512, ETH.RCM3900, STORE.NAND_32MB, STORE.SD, IO.RCM3300],
  ['rcm3910', 0x2d01, MHZ_44A, [512], 512, ETH.RCM3900, STORE.SD, IO.RCM3300],
  ['rcm3420', 0x1602, MHZ_22A, [512], 256, IO.RCM3400],
  ['rcm3420b', 0x1603, MHZ_22A, [512], 256, IO.RCM3420B],
  ['rcm3450', 0x1604, MHZ_29A, [512], 512, IO.RCM3450],
  ['rcm3600h', 0x1e20, MHZ_22A, [512], 512, IO.RCM3700],
  ['rcm3610h', 0x1e21, MHZ_22A, [256], 128, IO.RCM3700],
  ['rcm3700h', 0x1f20, MHZ_22A, [512], 512, ETH.RCM3700, STORE.SFLASH_1MB, IO.RCM3700],
  ['rcm3710h', 0x1f21, MHZ_22A, [256], 128, ETH.RCM3700, STORE.SFLASH_1MB, IO.RCM3700],
  ['rcm3720h', 0x1f22, MHZ_22A, [512], 256, ETH.RCM3700, STORE.SFLASH_1MB, IO.RCM3700],
  ['bl2500', 0x1500, MHZ_29, [256], 128, ETH.RCM3000, IO.BL2500, 'ADC', DAC],
  ['bl2500b', 0x1502, MHZ_29, [256, 256], 512, ETH.RCM3000, IO.BL2500, 'ADC', DAC],
  ['bl2500c', 0x1504, MHZ_44, [512], 256, ETH.RCM3200, IO.BL2500, 'ADC', DAC],
  ['bl2510', 0x1501, MHZ_29, [256], 128, IO.BL2500, 'ADC', DAC],
  ['bl2510b', 0x1503, MHZ_29, [256, 256], 512, IO.BL2500, 'ADC', DAC],
  ['bl2600', 0x1700, MHZ_44, [512], 256, ETH.RCM3200, DAC, IO.BL2600],
  ['bl2600b', 0x1701, MHZ_29, [256, 256], 512, ETH.RCM3000, DAC, IO.BL2600],
  ['bl2600c', 0x1704, MHZ_29, [256], 128, ETH.RCM3000, DAC, IO.BL2600],
  ['bl2600k', 0x170a, MHZ_44A, [512], 512, ETH.RCM3300, DAC, STORE.NAND_16MB, STORE.XD, IO.BL2600],
  ['bl2600l', 0x170b, MHZ_44A, [512], 512, ETH.RCM3300, DAC, STORE.XD, IO.BL2600],
  ['bl2600m', 0x170c, MHZ_44A, [512], 512, ETH.RCM3305, DAC, STORE.NAND_16MB, STORE.XD, IO.BL2600],
  ['bl2600n', 0x170d, MHZ_44A, [512], 512, ETH.RCM3305, DAC, STORE.XD, IO.BL2600],
  ['bl2600q', 0x170f, MHZ_44A, [512], 512, ETH.RCM3900, DAC, STORE.NAND_32MB, STORE.SD, IO.BL2600],
  ['bl2610', 0x1702, MHZ_29, [256, 256], 512, DAC, IO.BL2600],
  ['bl2610b', 0x1705, MHZ_29, [256], 128, DAC, IO.BL2600],
  ['em1500', 0x1800, MHZ_44, [512], 256, ETH.RCM3200],
  ['lp3500', 0x1200, MHZ_7, [256, 256], 512, IO.LP3500],
  ['lp3510', 0x1201, MHZ_7, [256], 128, IO.LP3510],
];

function describe(
  name: string,
  { chip, crystalHz, fastRamKB }: Family,
  flashKB: readonly number[],
  ramKB: number,
): Preset['description'] {
  const memories = [
    ...flashKB.map((sizeKB, index) => ({ kind: 'flash' as const, sizeKB, select: 2 * index })),
    { kind: 'ram' as const, sizeKB: ramKB, select: 1 },
    ...(fastRamKB ? [{ kind: 'ram' as const, sizeKB: fastRamKB, select: 2 }] : []),
  ];
  return { name, chip, crystalHz, memories };
}

export const PRESETS: readonly Preset[] = [
  { description: describe('generic', { chip: '3000a', crystalHz: 22_118_400 }, [512], 512), notModelled: [] },
  ...MODULES.map(([name, boardId, family, flashKB, ramKB, ...parts]) => ({
    description: {
      ...describe(name, family, flashKB, ramKB),
      boardId,
      parts: parts.flat().filter((part) => typeof part !== 'string'),
    },
    notModelled: parts.filter((part) => typeof part === 'string'),
  })),
];
