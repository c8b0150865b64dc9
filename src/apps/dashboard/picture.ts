import { thousands } from '../../common/text.js';
import { Graph, layout, type EdgeLabel, type GraphLabel, type NodeLabel, type Point } from '@dagrejs/dagre';
import { html, type Html } from '../../govern/report/html/markup.js';
import { scrolling } from '../../govern/report/html/parts.js';
import type { Neighbourhood } from '../../govern/report/node/types.js';
import { kindInWords } from './node-views.js';
import { link } from './route.js';

/** Five columns, as around a context, fit a laptop's screen. */
const [WIDTH, HEIGHT, GAP] = [172, 54, 52];

/** A path that is horizontal at each of its points, so that arrows meet their boxes squarely. */
function curve(points: readonly Point[]): string {
  const step = ({ x, y }: Point, index: number) => {
    const last = points[index - 1];
    return last ? `C${(last.x + x) / 2} ${last.y} ${(last.x + x) / 2} ${y} ${x} ${y}` : `M${x} ${y}`;
  };
  return points.map(step).join('');
}

/** The boxes are HTML over a drawing of the arrows, so that they are links like any other, and long names are cut. */
export function picture(centre: string, { nodes, links, leftOut }: Neighbourhood): Html {
  const boxes = [
    ...nodes.map(({ id, name, kind }) => ({ id, name, kind, style: id === centre ? 'centre' : `is-${kind}` })),
    ...leftOut.map(({ of, kind, count }) => ({ id: of, name: `${thousands(count)} more`, kind, style: 'more' })),
  ];
  // Boxes go by number, since the library keeps its nodes as the keys of plain objects.
  const numbers = new Map(nodes.map(({ id }, index) => [id, String(index)]));
  const numberOf = (id: string) => numbers.get(id) ?? '';
  const arrows = [
    ...links
      .filter(({ from, to }) => from !== to)
      .map(({ from, to, by }) => ({ v: numberOf(from), w: numberOf(to), title: by.join(', ') })),
    ...leftOut.map(({ of, direction }, index) => {
      const [near, more] = [numberOf(of), String(nodes.length + index)];
      return direction === 'out' ? { v: near, w: more, title: '' } : { v: more, w: near, title: '' };
    }),
  ];

  const graph = new Graph<GraphLabel, NodeLabel, EdgeLabel>();
  graph.setGraph({ rankdir: 'LR', nodesep: 6, edgesep: 6, ranksep: GAP, marginx: 6, marginy: 6 });
  boxes.forEach((_, index) => graph.setNode(String(index), { width: WIDTH, height: HEIGHT }));
  for (const { v, w } of arrows) graph.setEdge(v, w, {});
  layout(graph);
  const placeOf = (box: string): Point => ({ x: graph.node(box).x ?? 0, y: graph.node(box).y ?? 0 });

  const arrow = ({ v, w, title }: (typeof arrows)[number]) => {
    const [from, to] = [placeOf(v), placeOf(w)];
    const side = (Math.sign(to.x - from.x) * WIDTH) / 2;
    // The library's points alternate between the gaps and the columns of boxes. An arrow crosses a column level.
    const crossings = (graph.edge(v, w).points ?? []).slice(1, -1).filter((_, index) => index % 2 === 1);
    const points = [
      { x: from.x + side, y: from.y },
      ...crossings.flatMap(({ x, y }) => [x - side, x + side].map((at) => ({ x: at, y }))),
      { x: to.x - side - Math.sign(side) * 7, y: to.y },
    ];
    const path = `${curve(points)}H${to.x - side}`;
    return html`<path d="${path}" marker-end="url(#arrowhead)"><title>${title}</title></path>`;
  };
  const box = ({ id, name, kind, style }: (typeof boxes)[number], index: number) => {
    const { x, y } = placeOf(String(index));
    const place = `left:${x - WIDTH / 2}px;top:${y - HEIGHT / 2}px;width:${WIDTH}px;height:${HEIGHT}px`;
    const content = html`<b>${name}</b> <span>${kindInWords(kind)}</span>`;
    return id === centre
      ? html`<div class="box ${style}" style="${place}" title="${name}">${content}</div>`
      : html`<a class="box ${style}" style="${place}" title="${name}" href="${link('node', { id })}">${content}</a>`;
  };
  const { width = 0, height = 0 } = graph.graph();
  return scrolling(
    'Picture of the neighbourhood',
    html`<div class="picture" style="${`width:${width}px;height:${height}px`}">
      <svg width="${width}" height="${height}" aria-hidden="true">
        <marker id="arrowhead" markerWidth="7" markerHeight="6" refX="7" refY="3" orient="auto">
          <polygon points="0,0 7,3 0,6" />
        </marker>
        ${arrows.map(arrow)}
      </svg>
      ${boxes.map(box)}
    </div>`,
  );
}
