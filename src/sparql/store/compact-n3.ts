import { DataFactory, Store as N3Store } from 'n3';

// N3 keeps three indexes of three levels, and most of its memory goes to the objects that hold a single key. Here those
// with the same content are one object, which is copied before it is changed. N3 reads them as it does its own.
// With the plain store, 40 brands take 172 MB of heap in place of 73. This file alone reaches into N3's private parts.

interface IndexLevel<T> {
  [id: number]: T | undefined;
  [size: symbol]: number;
}
type Leaf = IndexLevel<null>;
type IndexBranch = IndexLevel<Leaf>;
type Index = IndexLevel<IndexBranch>;

interface Indexing {
  _addToIndex(index: Index, first: number, second: number, third: number): boolean;
  _removeFromIndex(index: Index, first: number, second: number, third: number): void;
}

/** The key under which each level counts its entries. Undefined if N3 no longer builds its indexes as we do. */
function sizeKey(): symbol | undefined {
  const store = new N3Store() as N3Store & Partial<Indexing> & { _graphs?: Record<number, { subjects?: Index }> };
  const term = DataFactory.namedNode('urn:probe');
  store.addQuad(term, term, term);
  const index = store._graphs?.[1]?.subjects;
  const [size] = Object.getOwnPropertySymbols(index ?? {});
  const isKnown = JSON.stringify(index) === '{"2":{"2":{"2":null}}}' && store._addToIndex && store._removeFromIndex;
  return isKnown && size && index?.[2]?.[2]?.[size] === 1 ? size : undefined;
}

/**
 * V8 gives an object with a key below this an array of that length, and copies it to list the keys. The commonest terms
 * come first and would get those ids, so they are used up beforehand.
 */
const ARRAY_IDS = 1024;

/** An N3 store that holds the same quads in less memory. */
export function compactStore(): N3Store {
  const store = new N3Store();
  const SIZE = sizeKey();
  if (!SIZE) return store;
  for (let id = 0; id < ARRAY_IDS; id += 1) store.createBlankNode(`unused${id}`);

  const withOne = <T>(id: number, value: T): IndexLevel<T> => {
    const level: IndexLevel<T> = {};
    level[SIZE] = 1;
    level[id] = value;
    return level;
  };
  const leaves = new Map<number, Leaf>();
  function leafOf(id: number): Leaf {
    let leaf = leaves.get(id);
    if (!leaf) leaves.set(id, (leaf = withOne(id, null)));
    return leaf;
  }
  /** The values of one property of one node come one after another, and share a branch in the index by object. */
  let last = { second: 0, third: 0, branch: {} as IndexBranch };
  function branchOf(second: number, third: number): IndexBranch {
    if (last.second !== second || last.third !== third)
      last = { second, third, branch: withOne(second, leafOf(third)) };
    return last.branch;
  }
  const own = <T>(level: IndexLevel<T>, isShared: boolean) => (isShared ? Object.assign({}, level) : level);
  /** A branch of one entry is shared only while its leaf has one too. */
  function ownBranch(index: Index, first: number, second: number): IndexBranch {
    const branch = index[first] as IndexBranch;
    return (index[first] = own(branch, branch[SIZE as symbol] === 1 && (branch[second]?.[SIZE as symbol] ?? 1) === 1));
  }

  const remove = (store as unknown as Indexing)._removeFromIndex.bind(store);
  const indexing: Indexing = {
    _addToIndex(index, first, second, third) {
      const leaf = index[first]?.[second];
      if (leaf?.[third] === null) return false;
      if (!index[first]) {
        index[first] = branchOf(second, third);
        (index[SIZE] as number) += 1;
        return true;
      }
      const branch = ownBranch(index, first, second);
      if (leaf) {
        const grown = (branch[second] = own(leaf, leaf[SIZE] === 1));
        grown[third] = null;
        (grown[SIZE] as number) += 1;
      } else {
        branch[second] = leafOf(third);
        (branch[SIZE] as number) += 1;
      }
      return true;
    },
    _removeFromIndex(index, first, second, third) {
      const branch = ownBranch(index, first, second);
      const leaf = branch[second] as Leaf;
      branch[second] = own(leaf, leaf[SIZE] === 1);
      remove(index, first, second, third);
    },
  };
  return Object.assign(store, indexing);
}
