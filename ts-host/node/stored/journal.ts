// The record of one file's part in a save, which lies beside that file until the save is through.
// It is the magic, a 32-bit length, that much JSON, each patch's old and new bytes, and the SHA-256 of all these.
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { InputError } from '../../common/errors';
import { sidecarOf } from '../sidecars';
import { codeOf } from '../system-error';
import { createLike, readAt, withFile, writeAt } from '../file-io';
import { type Stamp, stampOf } from './stamp';

/** Its first byte differs, so a write of it shows however short it was cut. */
export interface Patch {
  readonly at: number;
  readonly before: Uint8Array;
  readonly after: Uint8Array;
}

/** The file as the save found it. */
export interface Base extends Stamp {
  readonly headDigest: string;
}

export interface Change {
  /** Absent if there was no file. */
  readonly base?: Base;
  /** Absent if the draft is to take the file's place. */
  readonly patches?: readonly Patch[];
}

export interface Save {
  readonly id: string;
  /** Wall time, in milliseconds. */
  readonly savedAt: number;
  /** Where all its files were. */
  readonly targets: readonly string[];
}

export interface Journal extends Change {
  readonly save: Save;
  /** Where the file was. */
  readonly origin: string;
  /** A copy's neighbours are copies too, so their inodes and times say nothing. */
  readonly isCopy: boolean;
  readonly isCommitted: boolean;
}

interface Header extends Pick<Journal, 'save' | 'origin' | 'base'> {
  readonly own: Stamp;
  readonly ranges?: readonly (readonly [at: number, length: number])[];
}

const MAGIC = Buffer.from('R3KJRNL1');
const HEADER_AT = MAGIC.length + 4;
const DIGEST_BYTES = 32;
/** All of a flash or battery file on most boards, and a card's partition table, volume number and FAT. */
const HEAD_BYTES = 2 << 20;

/** A journal is written as the first, and renamed to the second. */
export const preparedOf = (target: string): string => sidecarOf(target, 'prepared');
export const committedOf = (target: string): string => sidecarOf(target, 'journal');
export const draftOf = (target: string): string => sidecarOf(target, 'draft');

/** The name of the file that a journal is for. */
export const journalledName = (name: string): string | undefined =>
  /^\.(.+)\.r3k-(?:prepared|journal)$/.exec(name)?.[1];

const digestOf = (bytes: Uint8Array): Buffer => createHash('sha256').update(bytes).digest();

/** It leaves the patches' bytes out, so it is the same before, while and after they are written. */
export function headDigestOf(descriptor: number, patches: readonly Patch[] = []): string {
  const head = readAt(descriptor, 0, Math.min(HEAD_BYTES, stampOf(descriptor).size));
  for (const { at, after } of patches) head.fill(0, at, at + after.length);
  return digestOf(head).toString('hex');
}

export function prepareJournal(target: string, save: Save, { base, patches }: Change): void {
  createLike(target, preparedOf(target), (descriptor) => {
    const ranges = patches?.map(({ at, after }) => [at, after.length] as const);
    const header: Header = { save, origin: target, own: stampOf(descriptor), base, ranges };
    const json = Buffer.from(JSON.stringify(header));
    const length = Buffer.alloc(4);
    length.writeUInt32LE(json.length);
    const payload = patches?.flatMap(({ before, after }) => [before, after]) ?? [];
    const body = Buffer.concat([MAGIC, length, json, ...payload]);
    writeAt(descriptor, 0, body);
    writeAt(descriptor, body.length, digestOf(body));
  });
}

/** It may have been done already, also by another process that found the save committed. */
export function commitJournal(target: string): void {
  try {
    fs.renameSync(preparedOf(target), committedOf(target));
  } catch (error) {
    if (!fs.existsSync(committedOf(target))) throw error;
  }
}

/** The journal goes first: one that has lost its draft is taken to be applied. */
export function removeJournal(target: string): void {
  for (const path of [preparedOf(target), committedOf(target), draftOf(target)])
    if (fs.lstatSync(path, { throwIfNoEntry: false })) fs.rmSync(path, { force: true });
}

function parse(descriptor: number, isCommitted: boolean): Journal | 'damaged' {
  const bytes = fs.readFileSync(descriptor);
  const body = bytes.subarray(0, -DIGEST_BYTES);
  if (!MAGIC.equals(body.subarray(0, MAGIC.length)) || !digestOf(body).equals(bytes.subarray(body.length)))
    return 'damaged';
  let next = HEADER_AT;
  const take = (length: number): Buffer => body.subarray(next, (next += length));
  const { own, ranges, ...header } = JSON.parse(take(body.readUInt32LE(MAGIC.length)).toString()) as Header;
  const patches = ranges?.map(([at, length]) => ({ at, before: take(length), after: take(length) }));
  const { inode, born } = stampOf(descriptor);
  return { ...header, patches, isCommitted, isCopy: inode !== own.inode || born !== own.born };
}

function parseAt(path: string, isCommitted: boolean): Journal | 'damaged' | undefined {
  try {
    return withFile(path, 'r', (descriptor) => parse(descriptor, isCommitted));
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    throw error;
  }
}

/** A prepared one that was cut short is as none, for nothing is committed until all are whole. */
export function readJournal(target: string): Journal | undefined {
  const prepared = parseAt(preparedOf(target), false);
  if (prepared !== undefined) return prepared === 'damaged' ? undefined : prepared;
  const committed = parseAt(committedOf(target), true);
  if (committed !== 'damaged') return committed;
  throw new InputError(
    `the journal of its last save is damaged; remove ${committedOf(target)} to use the file as it is`,
  );
}
