import { readTests } from '../govern/analysis/test-files.js';
import { runTests } from '../govern/analysis/test.js';
import type { TestReport } from '../govern/analysis/types.js';
import { BrandgraphError } from '../common/errors.js';
import { quote } from '../common/text.js';
import { compile } from '../sparql/query/catalogue.js';
import { decode } from '../load/read/files/decode.js';
import { cannotRead, listInputs, type Input, type InputFile } from '../load/read/files/inputs.js';
import { RevisionReader } from './revision-reader.js';
import { withInputs } from './sources.js';
import type { TestOptions } from './types.js';

/**
 * Runs the tests in `inputs`. Set `onlyByName` when they are the graph's own inputs: a file then counts as tests only
 * if it is named like a test file.
 */
export async function testRevision(
  reader: RevisionReader,
  inputs: readonly Input[],
  { rev, ...options }: TestOptions,
  onlyByName: boolean,
): Promise<TestReport> {
  const contentOf = (file: InputFile) =>
    file.read().catch((error: unknown) => Promise.reject(cannotRead(file.name, error)));
  const tests = await withInputs(inputs, { rev }, async (found) => {
    const listing = await listInputs(found);
    const files = [...listing.tests, ...listing.files.filter((file) => !file.found && !onlyByName)];
    return (await Promise.all(files.map(async (file) => readTests(file.name, await contentOf(file))))).flat();
  });
  if (tests.length === 0)
    throw new BrandgraphError(
      'bad-test',
      'there is no test; write some in a file named `*.test.yaml`, or name one with --tests',
    );
  const queryIn = (path: string) =>
    withInputs([path], { rev }, async (found) => {
      const [file] = (await listInputs(found)).files;
      if (!file) throw new BrandgraphError('bad-test', `${quote(path, 300)} is no query file`);
      return compile(path, (await decode(await contentOf(file))).text, path);
    });
  return runTests(
    tests,
    { runner: reader.runner, resolve: (request) => reader.resolveAsGiven(request), queryIn },
    options,
  );
}
