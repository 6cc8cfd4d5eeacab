import * as fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { PAGE_BYTES, PagedBytes } from '../../chip/paged-bytes';
import { createWorkspace } from '../../test-rigs/command-rig';
import { disk, type Mishap } from '../../test-rigs/failing-disk';
import { HeldFiles } from './held-files';
import { SavedMoment } from './saved-moment';
import { targetsOf } from './stored-paths';

vi.mock('node:fs', async (original) =>
  (await import('../../test-rigs/failing-disk')).withFailingDisk(await original()),
);

const workspace = createWorkspace();
/** The card is large enough to stay on the disk, and the EEPROM is less than a page. */
const SIZES = { 'a/flash': 20_544, 'b/battery': 8256, 'c/sd.img': (2 << 20) + 16_384, 'c/eeprom.img': 128 };
type Name = keyof typeof SIZES;
const NAMES = Object.keys(SIZES) as Name[];
const CARD = 'c/sd.img';
const MISHAPS: Mishap[] = ['kill', 'torn', 'full'];

/** Each moment has its number in a file's first and last bytes, and across the end of a page. */
function marksOf(name: Name, moment: number): [at: number, bytes: Uint8Array][] {
  const places = [5, SIZES[name] - 40, PAGE_BYTES - 20].filter((at) => at < SIZES[name]);
  return places.map((at) => [at, new Uint8Array(40).fill(moment)]);
}

const images = new Map<string, Buffer>();
function imageOf(name: Name, moment: number) {
  const key = `${name} ${moment}`;
  if (!images.has(key)) {
    images.set(key, Buffer.alloc(SIZES[name]));
    for (const [at, bytes] of marksOf(name, moment)) images.get(key)!.set(bytes, at);
  }
  return images.get(key)!;
}

/** 0 for no file. */
const momentOf = (name: Name, bytes?: Uint8Array) =>
  bytes ? ([1, 2, 3].find((moment) => imageOf(name, moment).equals(bytes)) ?? 'torn') : 0;

let count = 0;
/** Three folders, with the files of that moment. */
function makeBoard(moment: number) {
  const root = join(fs.realpathSync(workspace.cwd), `${count++}`);
  fs.rmSync(workspace.path(`${count - 2}`), { recursive: true, force: true });
  for (const folder of 'abc') fs.mkdirSync(join(root, folder), { recursive: true });
  if (moment > 0) for (const name of NAMES) fs.writeFileSync(join(root, name), imageOf(name, moment));
  // A later write must differ in its time, however coarse the file system's clock is.
  if (moment > 0) for (const name of NAMES) fs.utimesSync(join(root, name), 1e9, 1e9);
  return root;
}

const listing = (root: string) => [...'abc'].flatMap((each) => fs.readdirSync(join(root, each))).sort();

async function hold(root: string, names = NAMES) {
  const told: string[] = [];
  const held = new HeldFiles(
    () => names.map((name) => join(root, name)),
    (message) => told.push(message),
  );
  const contents = {} as Record<Name, PagedBytes>;
  try {
    for (const name of names) {
      const file = await held.hold(join(root, name), '--test');
      const pages = (contents[name] = new PagedBytes(SIZES[name]));
      if (file.size !== undefined) pages.thaw(file.read(pages));
      file.contents = () => pages;
    }
  } catch (error) {
    held.release();
    throw error;
  }
  const goTo = (moment: number) => {
    for (const name of names)
      for (const [at, bytes] of marksOf(name, moment)) contents[name].write(at, bytes);
  };
  return { held, contents, told, goTo };
}

const onDisk = (root: string, names = NAMES) =>
  names.map((name) =>
    momentOf(name, fs.existsSync(join(root, name)) ? fs.readFileSync(join(root, name)) : undefined),
  );

/** As the next run finds them. */
async function reopened(root: string, names = NAMES) {
  (await hold(root, names)).held.release();
  return onDisk(root, names);
}

async function openMoment(root: string) {
  const paths = { flash: join(root, 'a/flash'), battery: join(root, 'b/battery'), storage: join(root, 'c') };
  const moment = await SavedMoment.open(() => targetsOf(paths), targetsOf(paths));
  return () =>
    NAMES.map((name) => {
      const [file, bytes] = [moment.fileAt(join(root, name)), new Uint8Array(SIZES[name])];
      file?.read(0, bytes);
      return momentOf(name, file && bytes);
    });
}

const all = (moment: number) => NAMES.map(() => moment);

/** Stops a save from one moment to the next at each of its operations. `due` is the moment that must be found. */
async function sweep(
  from: number,
  mishap: Mishap,
  check: (root: string, due: number, run: Awaited<ReturnType<typeof hold>>) => Promise<void>,
  isEnded = true,
) {
  const seen = new Set<number>();
  for (let step = 0, hasStopped = true; hasStopped; step++) {
    const root = makeBoard(from);
    const run = await hold(root);
    run.goTo(from + 1);
    disk.stopAt(step, mishap);
    try {
      run.held.save();
    } catch (error) {
      expect((error as Error).message).toMatch(new RegExp(`^cannot write .*: ${mishap}$`));
    }
    ({ hasStopped } = disk);
    const isCommitted = disk.operations.slice(0, step).some((each) => /^rename to .*journal$/.test(each));
    if (isEnded) run.held.release();
    disk.stopAt();
    seen.add(from + Number(isCommitted));
    await check(root, from + Number(isCommitted), run).catch((error) => {
      throw Object.assign(error, { message: `stopped at operation ${step}: ${error.message}` });
    });
  }
  expect([...seen]).toEqual([from, from + 1]);
}

describe.each([
  ['makes its files', 0],
  ['changes its files', 1],
])('a save that %s, stopped at each operation', (_, from) => {
  it.each(MISHAPS)('leaves one moment to a test and to the next run: %s', (mishap) =>
    sweep(from, mishap, async (root, due) => {
      const before = listing(root);
      expect([(await openMoment(root))(), listing(root)]).toEqual([all(due), before]);
      expect(await reopened(root)).toEqual(all(due));
      expect(listing(root)).toEqual(due ? ['battery', 'eeprom.img', 'flash', 'sd.img'] : []);
    }),
  );

  it('goes through once the disk has room again', () =>
    sweep(
      from,
      'full',
      async (root, _, { held, goTo, told }) => {
        goTo(3);
        held.save();
        held.release();
        expect([onDisk(root), listing(root).length, told]).toEqual([all(3), 4, []]);
      },
      false,
    ));

  it('leaves one moment to runs that each name one file, in either order, and to a copy', () =>
    sweep(from, 'torn', async (root, due) => {
      const [copy, moved] = [`${root}-copy`, `${root}-moved`];
      fs.cpSync(root, copy, { recursive: true });
      fs.renameSync(root, moved);
      for (const name of NAMES) expect(await reopened(copy, [name])).toEqual([due]);
      for (const name of NAMES.toReversed()) expect(await reopened(moved, [name])).toEqual([due]);
      for (const each of [copy, moved]) fs.rmSync(each, { recursive: true });
    }));

  it('leaves alone a card that was then written over, or replaced', async () => {
    // It is as the old one in all that the save looks at: the card's start, and the pages that it changes.
    const other = Buffer.from(imageOf(CARD, from)).fill(9, (2 << 20) + 100, (2 << 20) + 200);
    for (const isMoved of [false, true])
      await sweep(from, 'kill', async (root) => {
        const path = join(root, CARD);
        fs.writeFileSync(isMoved ? `${path}.new` : path, other);
        if (isMoved) fs.renameSync(`${path}.new`, path);
        else fs.utimesSync(path, 2e9, 2e9);
        await reopened(root);
        expect(fs.readFileSync(path).equals(other)).toBe(true);
      });
  });
});

/** A save from moment 1 to 2 that is killed just after its commit. */
async function killAfterCommit() {
  const root = makeBoard(1);
  const { held, goTo } = await hold(root);
  goTo(2);
  disk.stopAt();
  disk.onStep = (step) => {
    if (disk.operations[step - 1]?.endsWith('journal')) disk.plan!.step = Math.min(step, disk.plan!.step);
  };
  expect(() => held.save()).toThrow();
  held.release();
  disk.stopAt();
  return root;
}

describe('a save that was killed after its commit', () => {
  it.each(MISHAPS)('survives a stop at each operation of the run that finishes it: %s', async (mishap) => {
    for (let step = 0, hasStopped = true; hasStopped; step++) {
      const root = await killAfterCommit();
      disk.stopAt(step, mishap);
      await reopened(root).catch(() => {});
      ({ hasStopped } = disk);
      disk.stopAt();
      expect([step, await reopened(root)]).toEqual([step, all(2)]);
    }
  });

  it('is finished from the first file, after its folder has been moved away from the rest', async () => {
    const root = await killAfterCommit();
    fs.mkdirSync(join(root, 'far'));
    fs.renameSync(join(root, 'a'), join(root, 'far/a'));
    expect(await reopened(join(root, 'far'), ['a/flash'])).toEqual([2]);
    expect(await reopened(root, [CARD])).toEqual([2]);
  });

  it('is not stamped into another card in a copy of the folder, and the run says so', async () => {
    const root = await killAfterCommit();
    const other = Buffer.from(imageOf(CARD, 1)).fill(9, 100_000, 100_001);
    fs.cpSync(root, `${root}-copy`, { recursive: true });
    fs.writeFileSync(join(`${root}-copy`, CARD), other);
    const { held, told } = await hold(`${root}-copy`);
    held.release();
    expect(fs.readFileSync(join(`${root}-copy`, CARD)).equals(other)).toBe(true);
    expect(told).toContainEqual(expect.stringContaining('sd.img has been changed or replaced'));
  });

  it('is refused, and kept, if its journal is damaged', async () => {
    const root = await killAfterCommit();
    const journal = join(root, 'a/.flash.r3k-journal');
    fs.writeFileSync(journal, fs.readFileSync(journal).fill(7, 2000, 2001));
    await expect(hold(root)).rejects.toThrow(`is damaged; remove ${journal}`);
    expect([onDisk(root), fs.existsSync(journal)]).toEqual([all(1), true]);
  });
});

describe('a file that is put in place during a run', () => {
  it.each([CARD, 'a/flash'] as const)(
    'is left alone at whichever step of a save it comes: %s',
    async (name) => {
      for (let step = 0, isReached = true; isReached; step++) {
        const root = makeBoard(1);
        const { held, goTo, told } = await hold(root);
        const replace = () => {
          fs.writeFileSync(join(root, 'new'), imageOf(name, 3));
          fs.renameSync(join(root, 'new'), join(root, name));
        };
        goTo(2);
        disk.stopAt();
        disk.onStep = (index) => index === step && replace();
        held.save();
        isReached = disk.operations.length > step;
        disk.stopAt();
        if (!isReached) replace();
        if (!isReached) held.save();
        held.release();
        const beside = momentOf(name, fs.readFileSync(join(root, `${name}.saved`)));
        expect([step, onDisk(root, [name]), beside, listing(root).length]).toEqual([step, [3], 2, 5]);
        expect(told).toEqual([expect.stringMatching(/was replaced during the run, .* saved as .*\.saved$/)]);
      }
    },
  );

  it('does not cost an earlier one that was saved beside it, and later saves go on there', async () => {
    const root = makeBoard(1);
    const { held, goTo } = await hold(root, ['a/flash']);
    for (const name of ['a/flash', 'a/flash.saved']) fs.writeFileSync(join(root, name), name);
    for (const moment of [2, 3]) {
      goTo(moment);
      held.save();
    }
    held.release();
    const read = (name: string) => fs.readFileSync(join(root, name));
    expect([`${read('a/flash')}`, `${read('a/flash.saved')}`]).toEqual(['a/flash', 'a/flash.saved']);
    expect(momentOf('a/flash', read('a/flash.saved-2'))).toBe(3);
  });
});

describe('a save into a card', () => {
  it('writes a few pages for a few bytes, and nothing for none', async () => {
    const { held, contents } = await hold(makeBoard(1), [CARD]);
    const written = [() => contents[CARD].set(1 << 20, 1), () => {}].map((change) => {
      change();
      disk.stopAt();
      held.save();
      return Math.floor(disk.bytesWritten / PAGE_BYTES);
    });
    held.release();
    // The page's room, its old and new bytes in the journal, and the page.
    expect(written).toEqual([4, 0]);
  });

  it("does not show in the machine's past, which can be saved in its turn", async () => {
    const root = makeBoard(1);
    const { held, contents, goTo } = await hold(root, [CARD]);
    const past = contents[CARD].freeze();
    goTo(2);
    held.save();
    contents[CARD].thaw(past);
    expect([onDisk(root, [CARD]), momentOf(CARD, contents[CARD].read(0, SIZES[CARD]))]).toEqual([[2], 1]);
    held.save();
    held.release();
    expect(onDisk(root, [CARD])).toEqual([1]);
  });

  it('does not show to a test that is reading it, or in a backup by hard link', async () => {
    const root = makeBoard(1);
    fs.linkSync(join(root, 'a/flash'), join(root, 'backup'));
    const { held, goTo } = await hold(root);
    const read = await openMoment(root);
    goTo(2);
    held.save();
    held.release();
    const backup = momentOf('a/flash', fs.readFileSync(join(root, 'backup')));
    expect([read(), backup, onDisk(root)]).toEqual([all(1), 1, all(2)]);
  });
});
