import { randomBytes } from 'node:crypto';
import { linkSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { mnemonicToSeedSync, validateMnemonic } from '@scure/bip39';
import { wordlist } from '@scure/bip39/wordlists/english.js';
import { folderHolds, giveToFolderOwner, makeDataFolder } from '@/lib/platform/config/data-folder';
import { readSettingFile } from '@/lib/platform/config/setting-readers';
import type { Settings } from '@/lib/platform/config/settings';
import { errorCode, StartupError } from '@/lib/platform/errors/startup-error';

export const WRONG_KEY =
  'Wrong root key: this database was made with another. Set MNEMOSYNE_KEY_FILE or MNEMOSYNE_MNEMONIC to the one it was made with.';

const KEY_FILE = 'root.key';

export const defaultKeyFile = (settings: Settings): string => join(settings.dataDir, KEY_FILE);

function readKeyFile(name: string, path: string): Buffer {
  const hex = readSettingFile(name, path).trim();
  if (!/^[0-9a-f]{64}$/i.test(hex))
    throw new StartupError(`${name} names ${path}, which must hold 64 hex digits.`, 2);
  return Buffer.from(hex, 'hex');
}

/** The root secret is BIP-39's 64-byte seed. */
export function seedOf({ phrase, passphrase }: { phrase: string; passphrase: string }): Buffer {
  const words = phrase.trim().toLowerCase().split(/\s+/);
  if (![12, 24].includes(words.length) || !validateMnemonic(words.join(' '), wordlist)) {
    throw new StartupError(
      'MNEMOSYNE_MNEMONIC must be a BIP-39 phrase of 12 or 24 English words. Check their spelling and order.',
      2,
    );
  }
  return Buffer.from(mnemonicToSeedSync(words.join(' '), passphrase));
}

export function readRootSecret(settings: Settings): Buffer | undefined {
  if (settings.mnemonic) return seedOf(settings.mnemonic);
  if (settings.keyFile) return readKeyFile('MNEMOSYNE_KEY_FILE', settings.keyFile);
  return folderHolds(settings.dataDir, KEY_FILE)
    ? readKeyFile('The data folder', defaultKeyFile(settings))
    : undefined;
}

export function createRootSecret(settings: Settings): Buffer {
  const path = defaultKeyFile(settings);
  const draft = `${path}.${process.pid}`;
  makeDataFolder(settings.dataDir);
  writeFileSync(draft, `${randomBytes(32).toString('hex')}\n`, { mode: 0o600, flush: true });
  giveToFolderOwner(draft);
  try {
    // A link appears whole and never overwrites, so two first starts end with one key.
    linkSync(draft, path);
  } catch (error) {
    if (errorCode(error) !== 'EEXIST') throw error;
  } finally {
    rmSync(draft);
  }
  return readKeyFile('The data folder', path);
}
