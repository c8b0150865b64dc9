import { execFileSync } from 'node:child_process';
import { realpathSync } from 'node:fs';
import { folder } from './helpers.js';

const SETTINGS = [
  'user.name=Test',
  'user.email=test@test.example',
  'commit.gpgsign=false',
  'protocol.file.allow=always',
];

export function git(root, ...args) {
  const settings = SETTINGS.flatMap((setting) => ['-c', setting]);
  return execFileSync('git', [...settings, ...args], { cwd: root, encoding: 'utf8', stdio: 'pipe' }).trim();
}

export function commit(root, message = 'Edit') {
  git(root, 'add', '--all');
  git(root, 'commit', '--allow-empty', '--message', message);
}

/** A repository with these files in one commit on `main`, removed after the test. */
export function repository(files = {}) {
  const root = realpathSync(folder(files));
  git(root, 'init', '--initial-branch=main');
  commit(root, 'Start');
  return root;
}
