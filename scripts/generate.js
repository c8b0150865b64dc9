// Writes the files that follow from the vocabulary and the finding codes. A test fails when one is out of date.
import { writeFileSync } from 'node:fs';
import { generatedFiles } from './generated.js';

for (const [path, text] of Object.entries(await generatedFiles())) writeFileSync(path, text);
