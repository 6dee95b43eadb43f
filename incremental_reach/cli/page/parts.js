// What lies in each box. A part is a vertex, or something else that stands in a vertex's box.
//
// A view says which box fills the picture: that of `vertex`, or with `inChain` the chain in that
// box, and with `from` and `to` only those of its parts.
const LONG_CHAIN = 8;
const GROUPS_IN_A_CROWD = 8;

const sizes = data.columns[data.unit].map(Number);
const hasFloatSizes = data.floats.includes(data.unit);
const places = String(data.whole).split(".")[1]?.length ?? 0;
const children = new Map([-1, ...vertices].map((vertex) => [vertex, []]));
for (const vertex of vertices) children.get(data.dominators[vertex]).push(vertex);
const tops = children.get(-1);
// A single root needs no box around it.
const outermost = tops.length === 1 && sizes[tops[0]] === Number(data.whole) ? tops[0] : -1;

const ownWeight = (vertex) => Number(data.weights[vertex] ?? 0);

// A sum that the page has made itself may be rounded.
function sizeText(part) {
  if (part.vertex >= 0 && !part.isInChain) return figureOf(data.unit, part.vertex);
  if (hasFloatSizes && (part.isInChain || part.isOwnWeight)) return figure(part.size, true);
  if (!hasFloatSizes && part.size * 10 ** places < 1e14) return figure(part.size.toFixed(places));
  return `\u2248 ${part.size.toLocaleString("en", { maximumSignificantDigits: 4 })}`;
}

function partOf(vertex) {
  if (vertex < 0) return { vertex, label: "all", size: Number(data.whole), view: { vertex } };
  return { vertex, label: nameOf(vertex), size: sizes[vertex], view: { vertex } };
}

// In a river each vertex holds nearly all of the next. Such a chain shares one box.
function chainBelow(vertex) {
  const chain = [];
  while (vertex >= 0) {
    const most = (2 * sizes[vertex]) / 3;
    vertex = children.get(vertex).find((child) => sizes[child] > most) ?? -1;
    if (vertex >= 0) chain.push(vertex);
  }
  return chain.length >= LONG_CHAIN ? chain : [];
}

function chainPart(vertex, chain) {
  const size = chain.reduce((sum, member) => sum + ownWeight(member), 0);
  const view = { vertex, inChain: true };
  return { label: `a chain of ${figure(chain.length)}`, size, number: chain.length, view };
}

function allPartsOf({ vertex, inChain }) {
  const chain = chainBelow(vertex);
  if (inChain) {
    return chain.map((member) => ({ ...partOf(member), size: ownWeight(member), isInChain: true }));
  }
  const members = new Set(chain);
  const inside = [vertex, ...chain].flatMap((holder) => children.get(holder));
  const parts = inside.filter((one) => !members.has(one)).map(partOf);
  parts.push({ label: "itself", size: ownWeight(vertex), isOwnWeight: true });
  parts.push(chainPart(vertex, chain));
  const whole = partOf(vertex).size;
  const missing = whole - sumOf(parts);
  if (missing > whole * 1e-9) parts.push({ label: "not on this page", size: missing });
  return parts;
}

// Return the parts that have an area, largest first. Each knows its `rank` among all of them.
function partsIn(view) {
  const parts = allPartsOf(view).filter((part) => part.size > 0);
  if (parts.length === 1 && parts[0].isOwnWeight) return [];
  parts.sort((one, other) => other.size - one.size);
  parts.forEach((part, rank) => (part.rank = rank));
  return parts.slice(view.from, view.to);
}

// Join some neighbouring parts of a view, or groups of those.
function groupOf(view, parts) {
  if (parts.length === 1) return parts[0];
  const members = parts.flatMap((part) => part.members ?? [part]);
  const number = members.reduce((sum, part) => sum + (part.number ?? 1), 0);
  const hasItself = members.some((part) => part.isOwnWeight);
  const label = hasItself ? `itself and ${figure(number - 1)} more` : `${figure(number)} others`;
  const range = { from: members[0].rank, to: members.at(-1).rank + 1 };
  return { label, size: sumOf(members), members, view: { ...view, ...range } };
}

// Parts that are all too small even for the whole picture open in groups of about one size.
function inGroups(view, parts) {
  const share = sumOf(parts) / GROUPS_IN_A_CROWD;
  const runs = [];
  let filled = 0;
  for (const part of parts) {
    if (filled >= runs.length * share && runs.length < GROUPS_IN_A_CROWD) runs.push([]);
    runs.at(-1).push(part);
    filled += part.size;
  }
  return runs.map((run) => {
    if (run.length === 1) return run[0];
    return { ...groupOf(view, run), label: `${run[0].label} and ${figure(run.length - 1)} more` };
  });
}

// Return the boxes around a view, from the outermost to its own.
function trailOf(view) {
  const trail = chainTo(view.vertex, data.dominators).map(partOf);
  if (outermost < 0) trail.unshift(partOf(-1));
  if (view.inChain) trail.push(chainPart(view.vertex, chainBelow(view.vertex)));
  if (view.from !== undefined) trail.push(groupOf(view, partsIn(view)));
  return trail;
}
