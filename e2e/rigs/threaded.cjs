// Takes orders on standard input and answers each with a line:
//   fork              start a sleeping child; answers with its PID
//   thread            start a sleeping thread
//   end-thread        end the newest thread
//   spin PERCENT      start a thread that wants this much of a CPU, for at most a minute
//   title TEXT        rename this process
const { spawn } = require('node:child_process');
const { createInterface } = require('node:readline');
const { Worker } = require('node:worker_threads');

const THREAD = `
  const { parentPort, workerData: percent } = require('node:worker_threads');
  const rest = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
  const ran = () => parseInt(require('node:fs').readFileSync('/proc/thread-self/schedstat', 'latin1')) / 1e6;
  parentPort.postMessage('up');
  if (!percent) rest(600_000);
  const [began, before] = [performance.now(), ran()];
  for (let elapsed = 0; elapsed < 60_000; elapsed = performance.now() - began) {
    if (percent < 100 && ran() - before > (elapsed * percent) / 100) rest(5);
    // Without garbage, which would keep the collector's threads busy as well.
    else for (let turn = 0; turn < 1e6; turn++);
  }`;

const workers = [];
createInterface({ input: process.stdin })
  .on('line', (line) => {
    const [order, argument = '0'] = line.split(/ (.*)/);
    if (order === 'fork') {
      console.log(String(spawn('sleep', ['600'], { stdio: 'ignore' }).pid));
    } else if (order === 'title') {
      process.title = argument;
      console.log('renamed');
    } else if (order === 'end-thread') {
      void workers
        .pop()
        .terminate()
        .then(() => console.log('ended'));
    } else {
      const worker = new Worker(THREAD, { eval: true, workerData: Number(argument) });
      workers.push(worker.on('message', console.log));
    }
  })
  .on('close', () => process.kill(process.pid, 'SIGKILL'));
console.log('ready');
