// Places vertices so that distances on the page follow distances in the graph: stress
// minimisation by stochastic gradient descent, one connected part at a time. It runs
// once for each picture and is seeded, so an idle page costs nothing and a result
// always looks the same.

/** @typedef {{x: number, y: number}} Point */
/** @typedef {{a: number, b: number, distance: number}} Pair */

export const radius = 27;
const edgeLength = 135;
const clearance = 2 * radius + 26;
const maxRounds = 30;
/** A large part gets fewer rounds, so that the page does not stall. */
const maxMoves = 500_000;

/**
 * @param {(Point | undefined)[]} before where each vertex is now, if it is drawn already
 * @param {[number, number][]} links pairs of indexes
 * @param {number} aspect the width of the view divided by its height
 * @returns {Point[]}
 */
export function layOut(before, links, aspect) {
  const neighbours = before.map(() => /** @type {Set<number>} */ (new Set()));
  for (const [a, b] of links) {
    neighbours[a].add(b);
    neighbours[b].add(a);
  }
  const random = seededRandom();
  const points = before.map((point) => ({ x: point?.x ?? random() * edgeLength, y: point?.y ?? random() * edgeLength }));
  const parts = connectedParts(neighbours).map((part) => {
    const own = part.map((i) => points[i]);
    const fresh = part.every((i) => !before[i]);
    for (const i of part.filter((j) => !before[j])) startBeside(points[i], [...neighbours[i]].map((j) => before[j]));
    const pairs = idealDistances(part, neighbours);
    relax(points, pairs, fresh, random);
    if (fresh) layFlat(own, aspect);
    if (2 * part.length > points.length) stretch(own, aspect);
    separate(points, pairs);
    return own;
  });
  pack(parts, aspect);
  return points;
}

/** @param {Point[]} points */
export function bounds(points) {
  const xs = points.map((p) => p.x);
  const ys = points.map((p) => p.y);
  const left = Math.min(...xs);
  const top = Math.min(...ys);
  return { left, top, width: Math.max(...xs) - left, height: Math.max(...ys) - top };
}

function seededRandom() {
  let state = 1;
  return () => (state = (state * 48271) % 0x7fffffff) / 0x7fffffff;
}

/**
 * @param {Point} point
 * @param {(Point | undefined)[]} neighbours
 */
function startBeside(point, neighbours) {
  const anchor = neighbours.find(Boolean);
  if (!anchor) return;
  point.x += anchor.x - edgeLength / 2;
  point.y += anchor.y - edgeLength / 2;
}

/**
 * Returns the connected parts, the largest first.
 * @param {Set<number>[]} neighbours
 */
function connectedParts(neighbours) {
  const seen = new Set();
  const parts = [];
  for (const start of neighbours.keys()) {
    if (seen.has(start)) continue;
    const part = [...distancesFrom(start, neighbours).keys()];
    part.forEach((i) => seen.add(i));
    parts.push(part);
  }
  return parts.sort((a, b) => b.length - a.length);
}

/**
 * Measures paths of the fewest edges. The edges of a hub count as longer, which makes room around it.
 * @param {number} start
 * @param {Set<number>[]} neighbours
 */
function distancesFrom(start, neighbours) {
  const distances = new Map([[start, 0]]);
  for (const [i, distance] of distances) {
    for (const j of neighbours[i]) {
      if (distances.has(j)) continue;
      const crowd = Math.max(neighbours[i].size, neighbours[j].size);
      distances.set(j, distance + Math.max(edgeLength, 38 * Math.sqrt(crowd)));
    }
  }
  return distances;
}

/**
 * @param {number[]} part
 * @param {Set<number>[]} neighbours
 */
function idealDistances(part, neighbours) {
  /** @type {Pair[]} */
  const pairs = [];
  for (const a of part) {
    for (const [b, distance] of distancesFrom(a, neighbours)) {
      if (a < b) pairs.push({ a, b, distance });
    }
  }
  return pairs;
}

/**
 * Moves pair after pair towards its ideal distance, in ever smaller steps. A part that
 * is drawn already starts with small steps, and so keeps its shape.
 * @param {Point[]} points
 * @param {Pair[]} pairs
 * @param {boolean} fresh
 * @param {() => number} random
 */
function relax(points, pairs, fresh, random) {
  for (let i = pairs.length - 1; i > 0; i--) {
    const j = Math.floor(random() * (i + 1));
    [pairs[i], pairs[j]] = [pairs[j], pairs[i]];
  }
  const first = fresh ? pairs.reduce((most, pair) => Math.max(most, pair.distance), 0) ** 2 : 0.6 * edgeLength ** 2;
  const last = 0.03 * edgeLength ** 2;
  const rounds = Math.min(maxRounds, 2 + Math.floor(maxMoves / pairs.length));
  for (let round = 0; round < rounds; round++) {
    const step = first * (last / first) ** (round / (rounds - 1));
    for (const { a, b, distance } of pairs) {
      approach(points[a], points[b], distance, Math.min(1, step / (distance * distance)));
    }
  }
}

/**
 * Moves two points a share of the way to a distance.
 * @param {Point} p
 * @param {Point} q
 * @param {number} distance
 * @param {number} share
 */
function approach(p, q, distance, share) {
  const dx = p.x - q.x || 0.01;
  const dy = p.y - q.y;
  const now = Math.sqrt(dx * dx + dy * dy);
  const move = (share * (now - distance)) / (2 * now);
  p.x -= move * dx;
  p.y -= move * dy;
  q.x += move * dx;
  q.y += move * dy;
}

/**
 * Turns a part so that its long axis lies along that of the view.
 * @param {Point[]} points
 * @param {number} aspect
 */
function layFlat(points, aspect) {
  const mean = (/** @type {(p: Point) => number} */ f) => points.reduce((sum, p) => sum + f(p), 0) / points.length;
  const cx = mean((p) => p.x);
  const cy = mean((p) => p.y);
  const axis = Math.atan2(2 * mean((p) => (p.x - cx) * (p.y - cy)), mean((p) => (p.x - cx) ** 2 - (p.y - cy) ** 2)) / 2;
  const turn = (aspect < 1 ? Math.PI / 2 : 0) - axis;
  for (const p of points) {
    [p.x, p.y] = [p.x * Math.cos(turn) - p.y * Math.sin(turn), p.x * Math.sin(turn) + p.y * Math.cos(turn)];
  }
}

/**
 * Pulls a part some way towards the shape of the view, in which it can then be drawn larger.
 * @param {Point[]} points
 * @param {number} aspect
 */
function stretch(points, aspect) {
  const { width, height } = bounds(points);
  const most = 2.2;
  const factor = Math.sqrt(Math.min(most, Math.max(1, (aspect * height) / (width || 1))));
  for (const p of points) [p.x, p.y] = [p.x * factor, p.y / factor];
}

/**
 * Pushes apart the vertices that overlap.
 * @param {Point[]} points
 * @param {Pair[]} pairs
 */
function separate(points, pairs) {
  const near = pairs.filter(({ a, b }) => Math.abs(points[a].x - points[b].x) + Math.abs(points[a].y - points[b].y) < 5 * clearance);
  for (let round = 0, moved = true; moved && round < 2 * maxRounds; round++) {
    moved = false;
    for (const { a, b } of near) {
      const dx = points[a].x - points[b].x;
      const dy = points[a].y - points[b].y;
      if (dx * dx + dy * dy >= clearance * clearance) continue;
      approach(points[a], points[b], clearance + 2, 1);
      moved = true;
    }
  }
}

/**
 * Sets the parts side by side in rows, so that the whole has about the shape of the view.
 * @param {Point[][]} parts
 * @param {number} aspect
 */
function pack(parts, aspect) {
  const gap = clearance + 4;
  const boxes = parts.map(bounds);
  const area = boxes.reduce((sum, box) => sum + (box.width + gap) * (box.height + gap), 0);
  const rowWidth = Math.max(Math.sqrt(area * aspect), ...boxes.map((box) => box.width));
  let x = 0;
  let y = 0;
  let rowHeight = 0;
  boxes.forEach((box, i) => {
    if (x > 0 && x + box.width > rowWidth) [x, y, rowHeight] = [0, y + rowHeight + gap, 0];
    for (const p of parts[i]) {
      p.x += x - box.left;
      p.y += y - box.top;
    }
    x += box.width + gap;
    rowHeight = Math.max(rowHeight, box.height);
  });
}
