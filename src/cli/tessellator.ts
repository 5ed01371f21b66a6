// The script of the threads that share one large tessellation. It loads far less than those that take whole files.
import { parentPort } from 'node:worker_threads';
import { serveTessellation } from '../parallel/serve.js';

serveTessellation(parentPort);
