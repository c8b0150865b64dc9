import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';
import { folder } from '../support/helpers.js';

const JARS = [
  ...'arq base cmds core iri shacl shex tdb tdb2 rdfconnection'.split(' ').map((name) => `jena-${name}`),
  ...'base index storage trans-data transaction'.split(' ').map((name) => `jena-dboe-${name}`),
  ...'cli codec compress csv io lang3 logging'.split(' ').map((name) => `commons-${name}`),
  ...'dexx.collection gson guava httpclient httpclient-cache httpcore jackson-core jackson-databind'.split(' '),
  ...'jackson-annotations jsonld-java jakarta.json-api protobuf slf4j-api slf4j-simple thrift titanium-json-ld'.split(
    ' ',
  ),
];
const jar = (name) => `/usr/share/java/${name}.jar`;
const run = promisify(execFile);

/** Apache Jena's validation report, as Turtle, for shapes and data in Turtle. */
export async function jenaReport(shapes, data) {
  if (!existsSync(jar('jena-shacl'))) throw new Error('install the Debian package libapache-jena-java');
  const root = folder({ 'shapes.ttl': shapes, 'data.ttl': data });
  // Debian's build looks for these messages under another path than the one that they have in the jar.
  await run('unzip', ['-q', jar('jena-core'), 'org/apache/jena/ext/xerces/*.properties', '-d', root]);
  const classPath = [join(root, 'org/apache/jena/ext'), ...JARS.map(jar)].join(delimiter);
  const java = ['-XX:TieredStopAtLevel=1', '-Dfile.encoding=UTF-8', '-cp', classPath];
  const args = 'shacl.shacl validate --shapes shapes.ttl --data data.ttl'.split(' ');
  return (await run('java', [...java, ...args], { cwd: root, maxBuffer: Infinity })).stdout;
}
