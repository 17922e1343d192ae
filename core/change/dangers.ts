import { listOf, printable } from '../text.ts';

/** A reason to ask before a change. */
export interface Danger {
  code: 'realtime' | 'init' | 'kernel-thread' | 'desktop' | 'whole-user' | 'other-processes';
  message: string;
}

// Display servers, compositors and audio servers.
const DESKTOP_PROGRAMS = new Set(
  `X Xorg Xwayland gnome-shell mutter kwin_x11 kwin_wayland cinnamon muffin marco xfwm4 gala
  budgie-wm cosmic-comp sway Hyprland weston wayfire labwc niri river picom compton compiz
  gamescope enlightenment pipewire pipewire-pulse wireplumber pulseaudio jackd jackdbus`.split(
    /\s+/,
  ),
);

export interface DangerFacts {
  processes: readonly { pid: number; name: string; kernel: boolean }[];
  /** The names of the users that are targeted as a whole. */
  wholeUsers: readonly string[];
  grantsRealtime: boolean;
  resetOnFork: boolean | undefined;
}

export function dangersOf(facts: DangerFacts): Danger[] {
  const dangers: Danger[] = [];
  const namesWhere = (test: (process: DangerFacts['processes'][number]) => boolean): string =>
    listOf([...new Set(facts.processes.filter(test).map(({ name }) => printable(name)))]);

  if (facts.grantsRealtime) {
    const inherited =
      facts.resetOnFork === false ? ' With reset-on-fork off, all it starts inherits that.' : '';
    dangers.push({
      code: 'realtime',
      message: `A real-time thread runs ahead of everything else, and a busy one can freeze the desktop.${inherited}`,
    });
  }
  if (facts.wholeUsers.length > 0) {
    dangers.push({
      code: 'whole-user',
      message: `This changes every process of ${listOf(facts.wholeUsers.map(printable))}.`,
    });
  }
  if (facts.processes.some(({ pid }) => pid === 1)) {
    dangers.push({
      code: 'init',
      message: 'PID 1 starts every service, and what it starts from now on can inherit the change.',
    });
  }
  const kernelThreads = namesWhere(({ kernel }) => kernel);
  if (kernelThreads) {
    dangers.push({
      code: 'kernel-thread',
      message: `This changes part of the kernel (${kernelThreads}), which can stall disks, network or input.`,
    });
  }
  const desktop = namesWhere(({ name }) => DESKTOP_PROGRAMS.has(name));
  if (desktop) {
    dangers.push({
      code: 'desktop',
      message: `The screen or the sound depends on ${desktop}, and may stutter.`,
    });
  }
  return dangers;
}
