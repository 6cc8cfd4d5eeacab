// What the server offers: the demos, and the program that `r3k web` was given, build after build.
import { signal } from '@preact/signals';
import type { Launch, NamedFile, Served } from '../../protocol';
import { attempt } from '../refresh';
import { codeTab, consoleTab, program, sources, tell } from '../state';
import { open } from './loading';

const POLL_MS = 400;
const RETRY_MS = 3000;

export const demos = signal<readonly Launch[]>([]);
/** What the last build said, if it failed. */
export const buildProblem = signal<string | null>(null);

async function get(url: string, name = url): Promise<Response> {
  const response = await fetch(url).catch(() => null);
  if (response?.ok) return response;
  throw new Error(
    `Cannot fetch ${name}: ${response ? `HTTP status ${response.status}` : 'the server does not answer'}`,
  );
}

const getJson = async <T>(url: string): Promise<T> => (await get(url)).json();

function fetchFiles(files: Launch['files']): Promise<NamedFile[]> {
  return Promise.all(
    files.map(async ({ name, role, url }) => ({
      name,
      role,
      contents: new Uint8Array(await (await get(url, name)).arrayBuffer()),
    })),
  );
}

export async function start(launch: Pick<Launch, 'files'> & Partial<Launch>): Promise<void> {
  await open(await fetchFiles(launch.files), launch);
  consoleTab.value = launch.showsPage ? 'Web page' : (launch.options?.serialPort ?? 'A');
  if (sources.value.size > 0 && launch.showsSource) codeTab.value = 'Source';
}

/** What was chosen in the page stays, and so does another program that was opened there. */
async function takeBuild(served: Served, earlier: Served): Promise<void> {
  const { files, hardware, sourceNames, options } = served;
  if (!files || files[0].url === earlier.files?.[0].url) return;
  if (!program.value) return start({ ...served, files });
  if (![program.value.image?.name, program.value.scenario?.name].includes(files[0].name)) return;
  const isSameHardware = JSON.stringify(hardware) === JSON.stringify(earlier.hardware);
  await open(await fetchFiles(files), { sourceNames, options, hardware: isSameHardware ? {} : hardware });
  tell('notice', `Reloaded ${files[0].name} at ${new Date().toLocaleTimeString()}`);
}

/** The server looks at its files when it is asked, and answers once any build is over. */
async function follow(earlier: Served): Promise<void> {
  for (let delay = POLL_MS; ;) {
    await new Promise((resolve) => setTimeout(resolve, delay));
    const served = await getJson<Served>('launch.json').catch(() => null);
    if (!served && delay === POLL_MS) tell('notice', 'r3k web has ended, so changes are not picked up.');
    delay = served ? POLL_MS : RETRY_MS;
    if (!served || JSON.stringify(served) === JSON.stringify(earlier)) continue;
    buildProblem.value = served.problem ?? null;
    await attempt(() => takeBuild(served, earlier));
    earlier = served;
  }
}

/** With no file of the user's, the first demo starts. */
export function startUp(): Promise<void> {
  return attempt(async () => {
    const [list, served] = await Promise.all([
      getJson<Launch[]>('demos.json'),
      getJson<Served>('launch.json'),
    ]);
    const [{ files, problem, settings, hardware, options }, [demo]] = [served, list];
    demos.value = list;
    buildProblem.value = problem ?? null;
    try {
      const isDemo =
        !files || (files.every(({ role }) => role === 'data') && !options?.flash && !options?.loadState);
      if (options?.boot || !isDemo) await start({ ...served, files: files ?? [] });
      else if (problem === undefined) {
        const chosen = {
          hardware: { ...demo.hardware, ...hardware },
          settings: { ...demo.settings, ...settings },
          options,
          files: [...demo.files, ...(files ?? [])],
        };
        await start({ ...demo, ...chosen });
      }
    } finally {
      if (files || problem !== undefined) void follow(served);
    }
  });
}
