// The links among the nodes of binary trees, and whether the nodes still hang as those say.
import { LEADS_BACK } from './cells.js';

/**
 * @import { Box, Rect } from './box.js'
 * @import { Cell } from './cells.js'
 * @typedef {{parent: Box, cell: Cell, child: Box, side: number}} Link the left side is 0
 */

export const LEVEL_GAP = 34;

/** Whether it leads on to another member of a list or a tree. @param {Box} box @param {Cell} cell */
export function isLink(box, { target, name, isQuiet }) {
  if (!target || isQuiet || box.isArray || target.isVariable || LEADS_BACK.test(name)) return false;
  if (target.kind === 'dangling') return box.rows.length === 1 || box.isTreeNode;
  return target.kind === 'object' && target.shape === box.shape;
}

/** The left and the right one. @param {Box} node */
export function linkCells({ rows }) {
  return rows[rows.length - 1].cells;
}

/** @param {Box[]} nodes @returns {Link[]} */
function linksAmong(nodes) {
  return nodes.flatMap((parent) =>
    linkCells(parent).flatMap((cell, side) =>
      cell.target?.kind === 'object' && isLink(parent, cell)
        ? [{ parent, cell, child: cell.standIn ?? cell.target, side }]
        : [],
    ),
  );
}

/** A rotation leaves the old top with two parents, until its caller links to the new top. The new top
 * then stands in for it, so that the tree turns in the picture when it does in the program.
 * @param {Box[]} nodes those that outer frames reach come first */
export function markStandIn(nodes) {
  const links = linksAmong(nodes);
  const byChild = Map.groupBy(links, ({ child }) => child);
  const [shared, ...others] = [...byChild.values()].filter(({ length }) => length > 1);
  if (shared?.length !== 2 || others.length || shared[0].parent === shared[1].parent) return;
  const [old, fresh] = shared;
  if (!byChild.has(fresh.parent)) old.cell.standIn = fresh.parent;
}

/**
 * Whether each node is just below its parent, and all lie from left to right as a walk meets them.
 * Nodes that form no trees, as halfway through a rotation, are fine wherever they are.
 * @param {Box[]} nodes @param {(box: Box) => Rect | undefined} rectOf
 */
export function hangsWell(nodes, rectOf) {
  const links = linksAmong(nodes);
  const children = new Set(links.map(({ child }) => child));
  if (children.size < links.length) return true;
  const byParent = Map.groupBy(links, ({ parent }) => parent);
  let [reached, isWell] = [0, true];
  /** @param {Box} node @param {Rect | undefined} above @param {number} least x @param {number} most */
  const walk = (node, above, least, most) => {
    const rect = rectOf(node);
    const gap = rect && above ? rect.y - above.y - above.height : LEVEL_GAP;
    if (gap <= 0 || gap > 2 * LEVEL_GAP || (rect && (rect.x <= least || rect.x >= most)))
      isWell = false;
    reached++;
    for (const { child, side } of byParent.get(node) ?? []) {
      if (side) walk(child, rect, rect?.x ?? least, most);
      else walk(child, rect, least, rect?.x ?? most);
    }
  };
  for (const root of nodes) if (!children.has(root)) walk(root, undefined, -Infinity, Infinity);
  return isWell || reached < nodes.length;
}
