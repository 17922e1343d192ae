import type { Command } from 'commander';
import { COLUMN_KEYS } from '../../core/table/columns.ts';
import { GROUPING_KEYS } from '../../core/table/grouping.ts';
import { shellQuoted } from '../../core/text.ts';
import { allCommands } from './man-page.ts';

// Shell completions, from the same declarations as --help.
const WORDS: Record<string, readonly string[]> = {
  '--io': ['none', 'idle', 'be', 'rt'],
  '--policy': ['other', 'batch', 'idle', 'fifo:10', 'rr:10'],
  '--reset-on-fork': ['on', 'off'],
  '--sort': COLUMN_KEYS,
  '--group-by': GROUPING_KEYS,
};

function wordsAfter(command: Command): string[] {
  return [
    ...command.commands.map((each) => each.name()),
    ...command.registeredArguments.flatMap(({ argChoices }) => argChoices ?? []),
    ...command.options.flatMap(({ long }) => long ?? []),
    '--help',
  ];
}

/** The arms of a `case` over the flag before the cursor. */
function valueArms(reply: (words: string) => string): string {
  return Object.entries(WORDS)
    .map(([flag, words]) => `    ${flag}) ${reply(words.join(' '))}; return ;;`)
    .join('\n');
}

/** The arms of a `case` over the first two words, the most specific first. */
function commandArms(program: Command, reply: (words: string) => string): string {
  return allCommands(program)
    .toSorted((a, b) => b.path.length - a.path.length)
    .map(
      ({ path, command }) =>
        `    ${shellQuoted(path.map((word) => `${word} `).join(''))}*) ${reply(wordsAfter(command).join(' '))} ;;`,
    )
    .join('\n');
}

export function bashCompletion(program: Command): string {
  const reply = (words: string): string => `COMPREPLY=($(compgen -W '${words}' -- "$2"))`;
  return `_nicety() {
  case $3 in
${valueArms(reply)}
    --user) COMPREPLY=($(compgen -u -- "$2")); return ;;
    --pid | --tree) COMPREPLY=($(cd /proc && compgen -d -X '*[!0-9]*' -- "$2")); return ;;
    --) COMPREPLY=($(compgen -c -- "$2")); return ;;
    import | check) [[ $2 == -* ]] || return ;;
  esac
  case "\${COMP_WORDS[*]:1:COMP_CWORD-1} " in
${commandArms(program, reply)}
  esac
}
complete -o default -F _nicety nicety
`;
}

export function zshCompletion(program: Command): string {
  const reply = (words: string): string => `compadd -- ${words}`;
  return `#compdef nicety
  case $words[CURRENT-1] in
${valueArms(reply)}
    --user) _users; return ;;
    --pid | --tree) _pids; return ;;
    --) _command_names; return ;;
    import | check) _files ;;
  esac
  case "$words[2,CURRENT-1] " in
${commandArms(program, reply)}
  esac
`;
}

export function fishCompletion(program: Command): string {
  const quote = (text: string): string => `'${text.replace(/['\\]/g, '\\$&')}'`;
  const values: Record<string, string> = {
    '--user': '(__fish_complete_users)',
    '--pid': '(__fish_complete_pids)',
  };
  const lines = allCommands(program).flatMap(({ path, command }) => {
    const prefix = path.map((word) => ` ${word}`).join('');
    const when = (rest: string): string =>
      `complete -c nicety -n '__nicety_after "${prefix}${rest}"'`;
    return [
      ...command.commands.map(
        (each) => `${when(' ')} -f -a ${each.name()} -d ${quote(each.description())}`,
      ),
      ...(path.length > 0 ? command.options : []).map(({ long = '', required, description }) => {
        const choices = WORDS[long]?.join(' ') ?? values[long] ?? '';
        return `${when(' *')} -l ${long.slice(2)}${required ? ` -x -a ${quote(choices)}` : ''} -d ${quote(description)}`;
      }),
    ];
  });
  return `function __nicety_after
    set -l words (commandline -opc)
    string match -q -- $argv[1] (string join ' ' -- '' $words[2..] '')
end
${lines.join('\n')}
`;
}
