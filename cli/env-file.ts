import { statSync } from 'node:fs';
import { parse } from 'dotenv';
import { SETTING_NAMES } from '@/lib/platform/config/setting-names';
import { readSettingFile } from '@/lib/platform/config/setting-readers';
import { StartupError } from '@/lib/platform/errors/startup-error';

const FILE = '.env';

/** The names whose values came from the folder's file, and not from the environment. */
export const fromEnvFile = new Set<string>();

const badLine = (index: number, fault: string): StartupError =>
  new StartupError(`Line ${index + 1} of ${FILE} ${fault}`, 2);

/** The library passes over whatever it cannot read, so each line is checked against what it made of the whole. */
function requireEveryLineRead(lines: string[], values: Record<string, string>): void {
  for (let index = 0; index < lines.length; index++) {
    const line = lines[index] ?? '';
    if (/^\s*(#|$)/.test(line)) continue;
    const [name, value = ''] = Object.entries(parse(line))[0] ?? [];
    const whole = name && values[name];
    if (!name || whole === undefined) throw badLine(index, 'is not NAME=value. Mend it, or put # before it.');
    const opensQuote = /^["'`]/.test(value);
    if (opensQuote && whole !== value && whole.includes('\n'))
      for (const inner of whole.split('\n').slice(1)) {
        index++;
        if (Object.keys(parse(inner)).some((each) => SETTING_NAMES.includes(each)))
          throw badLine(
            index,
            `is inside the quotes of ${name}, so it sets nothing. Close that quote first.`,
          );
      }
    else if (!SETTING_NAMES.includes(name)) continue;
    else if (whole !== value)
      throw badLine(index, `sets ${name}, which a later line sets to something else. Keep one of them.`);
    else if (opensQuote)
      throw badLine(index, `has a quote around ${name} that is not closed at the end of the value.`);
    else if (!/=\s*["'`]/.test(line) && /^[^#]*[^\s#]#/.test(line))
      throw badLine(
        index,
        `has a # in ${name}, where a comment would begin. Put the value in quotes, or a space before the #.`,
      );
  }
}

/** What the environment has stands. */
export function loadEnvFile(): void {
  // A folder of this name is a Python project's packages.
  if (statSync(FILE, { throwIfNoEntry: false })?.isDirectory() ?? true) return;
  const text = readSettingFile('The settings file', FILE);
  const values = parse(text);
  requireEveryLineRead(text.split(/\r\n?|\n/), values);
  for (const [name, value] of Object.entries(values)) {
    if (name in process.env) continue;
    process.env[name] = value;
    fromEnvFile.add(name);
  }
}
