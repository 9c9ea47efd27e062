// Arranges objects that link to others of their type: a list in a row, and a tree from the top down.
import { around } from './box.js';
import { LEADS_BACK } from './cells.js';
import { isLink, LEVEL_GAP, linkCells } from './trees.js';

/**
 * @import { Box, Rect } from './box.js'
 * @import { Cell } from './cells.js'
 * @import { Graph } from './graph.js'
 *
 * @typedef {{box: Box, links: Map<string, string>, children: Node[]}} Node `links` go
 *   from the names of fields to the keys of boxes
 * @typedef {{rects: Map<string, Rect>, area: Rect}} Shape by the keys of boxes; the area starts at 0, 0
 */

const LIST_GAP = 40;
const TREE_GAP = 14;
const NARROW_TREE_GAP = 6;
const MOST_IN_A_ROW = 8;
const WIDEST_TREE = 900;

/** The nodes include objects and links that are still to come, so that there is room for them.
 * @param {Graph[]} graphs the present one, then later ones */
function nodesOf(graphs) {
  /** @type {Map<string, Node>} */
  const nodes = new Map();
  const linkedTo = new Set();
  for (const graph of graphs) {
    // A node that has children keeps its place until a link to it is really made.
    const parents = [...nodes].filter(([, { box, links }]) => box.isTreeNode && links.size);
    const linkedBefore = new Set([...linkedTo, ...parents.map(([key]) => key)]);
    for (const box of graph.objects) {
      if (box.kind === 'dangling' && graph !== graphs[0]) continue;
      /** @type {Node} */
      const node = nodes.get(box.key) ?? { box, links: new Map(), children: [] };
      nodes.set(box.key, node);
      for (const cell of box.shape === node.box.shape ? box.cells : []) {
        const key = (cell.standIn ?? cell.target)?.key;
        if (!key || !isLink(box, cell) || node.links.has(cell.name) || linkedBefore.has(key))
          continue;
        node.links.set(cell.name, key);
        linkedTo.add(key);
      }
    }
  }
  return { nodes, linkedTo };
}

/** The names of the fields that can link to its like, whether or not they do. @param {Node} node */
function linkNames({ box, links }) {
  if (box.isTreeNode) return linkCells(box).map(({ name }) => name);
  const types = box.cells.filter(({ name }) => links.has(name)).map(({ value }) => value?.type);
  const canLink = (/** @type {Cell} */ { name, value }) =>
    types.includes(value?.type) && !LEADS_BACK.test(name);
  return box.cells.filter(canLink).map(({ name }) => name);
}

/** Makes a tree of all that the node reaches first. @param {Node} node @param {Map<string, Node>} left */
function claim(node, left) {
  left.delete(node.box.key);
  const members = [node];
  for (const parent of members) {
    for (const key of parent.links.values()) {
      const child = left.get(key);
      if (!child) continue;
      left.delete(key);
      parent.children.push(child);
      members.push(child);
    }
  }
  return members;
}

/** Nodes lie in the order of a walk from left to right, so two on one level are two places apart.
 * @param {Node} node @param {number} level @returns {{node: Node, level: number}[]} */
function inOrder(node, level) {
  const names = linkNames(node);
  const isLeft = (/** @type {Node} */ child) =>
    names
      .slice(0, Math.ceil(names.length / 2))
      .some((name) => node.links.get(name) === child.box.key);
  const below = (/** @type {Node[]} */ children) =>
    children.flatMap((child) => inOrder(child, level + 1));
  return [
    ...below(node.children.filter(isLeft)),
    { node, level },
    ...below(node.children.filter((child) => !isLeft(child))),
  ];
}

/** The root at the left, and each node's first child beside it.
 * @param {Node} node @returns {{node: Node, column: number, row: number}[]} */
function sideways(node, column = 0, row = 0) {
  const placed = [{ node, column, row }];
  for (const child of node.children) {
    placed.push(...sideways(child, column + 1, row));
    row = placed[placed.length - 1].row + 1;
  }
  return placed;
}

/** @param {Node[]} members the root first @returns {Shape} */
function shapeOf(members) {
  const width = Math.max(...members.map(({ box }) => box.width));
  const height = Math.max(...members.map(({ box }) => box.height));
  /** @type {Map<string, Rect>} */
  const rects = new Map();
  const put = (/** @type {Node} */ { box }, /** @type {number} */ x, /** @type {number} */ level) =>
    rects.set(box.key, { x, y: level * (height + LEVEL_GAP), width, height });
  const mostLinks = Math.max(...members.map((node) => linkNames(node).length));
  const gap = members[0].box.cells.at(-1)?.isNarrow ? NARROW_TREE_GAP : TREE_GAP;
  const stride = (width + gap) / (mostLinks === 2 ? 2 : 1);
  // Hung from the top, a wide tree of large nodes would have its root out of sight.
  if (
    mostLinks > 1 &&
    !members[0].box.isTreeNode &&
    members[0].box.rows.length > 1 &&
    members.length * stride > WIDEST_TREE
  ) {
    for (const { node, column, row } of sideways(members[0]))
      put(node, column * (width + LIST_GAP), row);
  } else if (mostLinks > 1) {
    inOrder(members[0], 0).forEach(({ node, level }, i) =>
      put(node, Math.round(i * stride), level),
    );
  } else {
    members.forEach((node, i) =>
      put(node, (i % MOST_IN_A_ROW) * (width + LIST_GAP), Math.floor(i / MOST_IN_A_ROW)),
    );
  }
  return { rects, area: around([...rects.values()]) };
}

/** Each of the present objects is in one shape.
 * @param {Graph[]} graphs the present one, then later ones @param {Box[]} order of the present objects */
export function shapesOf(graphs, order) {
  const { nodes, linkedTo } = nodesOf(graphs);
  const keys = [...new Set([...order.map(({ key }) => key), ...nodes.keys()])];
  const left = new Map(nodes);
  const shapes = [];
  // Only a cycle has no node that nothing links to.
  for (const key of [...keys.filter((each) => !linkedTo.has(each)), ...keys]) {
    const root = left.get(key);
    if (root) shapes.push(shapeOf(claim(root, left)));
  }
  return shapes;
}
