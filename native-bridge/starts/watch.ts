import { watchByConnector } from './connector.ts';
import { POLL_MS, StartPoller } from './poller.ts';

export interface StartWatch {
  method: 'connector' | 'polling';
  stop(): void;
}

/** Wine rewrites its command line, and a desktop moves an app into its unit, a moment after the exec. */
const SECOND_LOOK_MS = 1000;

/** Tells of processes that may have become another program. One process can be told of many times. */
export function watchStarts(onStarts: (pids: readonly number[]) => void): StartWatch {
  let [fresh, ripe] = [new Set<number>(), new Set<number>()];
  let timer: NodeJS.Timeout | undefined;
  const lookAgain = (): void => {
    const due = [...ripe];
    [fresh, ripe] = [new Set(), fresh];
    timer = ripe.size > 0 ? setTimeout(lookAgain, SECOND_LOOK_MS) : undefined;
    if (due.length > 0) onStarts(due);
  };
  const tell = (pids: readonly number[]): void => {
    if (pids.length === 0) return;
    for (const pid of pids) fresh.add(pid);
    timer ??= setTimeout(lookAgain, SECOND_LOOK_MS);
    onStarts(pids);
  };

  const stopConnector = watchByConnector(tell);
  const poller = stopConnector ? null : new StartPoller();
  const polling = poller ? setInterval(() => tell(poller.poll()), POLL_MS) : undefined;
  return {
    method: poller ? 'polling' : 'connector',
    stop() {
      stopConnector?.();
      clearInterval(polling);
      clearTimeout(timer);
    },
  };
}
