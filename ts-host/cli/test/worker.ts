import { parentPort, workerData } from 'node:worker_threads';
import { type Queue, work } from './queue';

void work(workerData as Queue, (progress) => parentPort!.postMessage(progress));
