// The reader's place, the search, the chosen vertex and the figures of the whole graph.
const MOST_MATCHES = 10;
const FIRST_BRINGERS = 50;
const treemap = new Treemap(go);
// The address holds the place, so Back, a reload and a link all lead to it.
let place = { chosen: -1, view: { vertex: outermost } };
let isSearching = false;
let listed = { vertices: [], active: 0 };

function linkTo(vertex, text, list) {
  const onclick = () => go(vertex, treemap.viewAround(vertex));
  return element("button", { onclick, id: `${list}-${vertex}` }, ...withBreaks(text));
}

function fact(name, value) {
  return element("div", {}, element("dt", {}, name), element("dd", {}, value));
}

// The place

// With no view, the picture stays as it is. A choice takes the place of the search that led to it.
function go(chosen, view = place.view) {
  show(chosen, view);
  writeAddress(isSearching);
  isSearching = false;
}

function writeAddress(isSameStep) {
  const { chosen, view } = place;
  const fields = new URLSearchParams(tableFields());
  if (chosen >= 0) fields.set("vertex", data.labels[chosen]);
  if (view.vertex !== outermost) fields.set("box", data.labels[view.vertex]);
  if (view.inChain) fields.set("chain", "");
  if (view.from !== undefined) fields.set("parts", `${view.from}-${view.to}`);
  if (location.hash.slice(1) === `${fields}`) return;
  if (isSameStep) history.replaceState(null, "", `#${fields}`);
  else history.pushState(null, "", `#${fields}`);
}

function followAddress() {
  const fields = new URLSearchParams(location.hash.slice(1));
  isSearching = false;
  setTable(fields);
  listMatches([], 0);
  const lost = fields.getAll("vertex").concat(fields.getAll("box"));
  const unknown = lost.find((label) => !data.labels.includes(label));
  if (unknown !== undefined) find("#matched").textContent = `This page has no vertex ${unknown}.`;
  const box = data.labels.indexOf(fields.get("box"));
  const view = { vertex: box < 0 ? outermost : box, inChain: fields.has("chain") };
  const range = /^(\d+)-(\d+)$/.exec(fields.get("parts"));
  if (range) [view.from, view.to] = range.slice(1).map(Number);
  show(data.labels.indexOf(fields.get("vertex")), view);
}

function show(chosen, view) {
  // An address may be from a report of an older graph.
  if (partsIn(view).length < (view.from === undefined ? 1 : 2)) view = { vertex: view.vertex };
  const isAnother = chosen !== place.chosen;
  place = { chosen, view };
  keepingFocus(() => {
    treemap.show(view, chosen);
    describe(chosen);
    drawTable();
  });
  if (isAnother) find("aside").scrollTop = 0;
  notePanel();
  // On a narrow screen it may lie below the header.
  const top = find("aside").getBoundingClientRect().top;
  if (isAnother && chosen >= 0 && top > innerHeight / 2) find("aside").scrollIntoView();
}

// On a narrow screen the panel lies over the page, so what scrolls into view stops below it.
function notePanel() {
  find("#sections").style.setProperty("--panel", `${find("aside").offsetHeight + 4}px`);
}

// Drawing replaces the buttons, so the focus goes to the new one of the same id, or else nearby.
function keepingFocus(draw) {
  const focused = document.activeElement;
  const nearby = focused.closest("aside") ? ["#chosen h2", "#search"] : ["#treemap .box"];
  draw();
  if (focused.isConnected && focused.checkVisibility()) return;
  const others = [document.getElementById(focused.id), ...nearby.map(find)];
  others.find((other) => other?.checkVisibility())?.focus({ preventScroll: true });
}

// The chosen vertex

function describe(vertex) {
  find("#hint").hidden = vertex >= 0;
  find("#chosen").hidden = vertex < 0;
  if (vertex < 0) return;
  find("#chosen h2").replaceChildren(...withBreaks(nameOf(vertex)));
  find("#meaning").textContent = meaningOf(data.columns.count[vertex] - 1);
  find("#loss").textContent = lossOf(data.columns["exclusive count"][vertex] - 1);
  const others = columns.filter((column) => column[1] !== (data.names ?? data.labels));
  find("#chosen dl").replaceChildren(...others.map((c) => fact(c[0], cellOf(c, vertex))));
  find("#locate").hidden = sizes[vertex] === 0;
  const [onward, back] = data.mode === "out" ? ["from", "to"] : ["to", "from"];
  const [number, ...largest] = data.neighbours[vertex];
  listNeighbours("direct", "neighbours", onward, number, largest);
  const [bringing, ...bringers] = data.bringers[vertex];
  const listBringers = (most) => {
    listNeighbours("brought", "bringers", back, bringing, bringers.slice(0, most));
    find("#all-bringers").hidden = bringers.length <= most;
  };
  listBringers(FIRST_BRINGERS);
  find("#all-bringers").onclick = () => {
    listBringers(Infinity);
    find("#bringers").children[FIRST_BRINGERS].firstChild.focus();
  };
  const path = chainTo(vertex, data.came_from);
  find("#path").replaceChildren();
  find("#path").style.paddingLeft = `${String(path.length).length + 2}ch`;
  for (const step of path) {
    find("#path").append(element("li", {}, linkTo(step, nameOf(step), "step")));
  }
}

function lossOf(others) {
  const some = others === 1 ? "1 other vertex" : `${figure(others)} other vertices`;
  if (data.mode === "out") return `${others ? some : "Nothing else"} would go with it.`;
  return `${others ? some : "Nothing else"} ${others > 1 ? "hang" : "hangs"} on it alone.`;
}

function meaningOf(others) {
  const some = others === 1 ? "1 other vertex" : `${figure(others)} other vertices`;
  if (data.mode === "out") return `It leads to ${some}.`;
  return `${some} ${others === 1 ? "leads" : "lead"} to it.`;
}

function listNeighbours(heading, list, way, number, shown) {
  const edges = `${figure(number)} with an edge ${way} it`;
  const title = shown.length < number ? `The largest of ${edges}` : edges;
  const parts = [element("span", {}, title), element("small", {}, data.ranked)];
  find(`#${heading}`).replaceChildren(...(shown.length ? parts : []));
  find(`#${list}`).replaceChildren();
  for (const vertex of shown) {
    const size = element("span", {}, figureOf(data.ranked, vertex));
    find(`#${list}`).append(element("li", {}, linkTo(vertex, nameOf(vertex), list), size));
  }
}

// The search

function search() {
  const found = query() ? matches() : [];
  const exact = found.filter((vertex) => searched[vertex].includes(query()));
  listMatches([...new Set([...exact, ...found])].slice(0, MOST_MATCHES), 0);
  if (query() && !found.length) find("#matched").textContent = "No vertex on this page matches.";
  if (found.length > MOST_MATCHES) {
    const some = `${MOST_MATCHES} of ${figure(found.length)} matches`;
    find("#matched").textContent = `These are ${some}. The table has all.`;
  }
}

function listMatches(found, active) {
  if (found !== listed.vertices) find("#matched").textContent = "";
  listed = { vertices: found, active };
  const items = found.map((vertex, at) => {
    const option = { id: `match-${at}`, role: "option", ariaSelected: `${at === active}` };
    return element("li", { ...option, onclick: () => takeMatch(vertex) }, nameOf(vertex));
  });
  find("#matches").replaceChildren(...items);
  find("#search").ariaExpanded = `${found.length > 0}`;
  find("#search").setAttribute("aria-activedescendant", items[active]?.id ?? "");
  items[active]?.scrollIntoView({ block: "nearest" });
}

function takeMatch(vertex) {
  listMatches([], 0);
  find("#search").focus({ preventScroll: true });
  go(vertex, treemap.viewAround(vertex));
}

find("#search").oninput = () => {
  search();
  drawTable();
  writeAddress(isSearching);
  isSearching = true;
};
find("#search").onblur = () => listMatches([], 0);
find("#matches").onmousedown = (event) => event.preventDefault(); // the search keeps the focus
find("#search").onkeydown = (event) => {
  const step = { ArrowDown: 1, ArrowUp: -1, Enter: 0 }[event.key];
  if (step === undefined || event.isComposing) return;
  event.preventDefault();
  const wasListed = listed.vertices.length > 0;
  if (!wasListed) search();
  const { vertices: found, active } = listed;
  if (!found.length) return;
  if (step === 0) takeMatch(found[active]);
  else if (wasListed) listMatches(found, (active + step + found.length) % found.length);
};

// The whole graph

function drawSpread() {
  const most = Math.max(...data.spread);
  for (const [power, number] of data.spread.entries()) {
    const range = power ? `${figure(2 ** power)} to ${figure(2 ** (power + 1) - 1)}` : "1";
    const bar = element("span", { className: "bar" });
    bar.style.width = `${(70 * number) / most}%`;
    find("#spread").append(element("span", {}, range), element("div", {}, bar, figure(number)));
  }
}

find("#locate").onclick = () => {
  go(place.chosen, treemap.viewAround(place.chosen));
  find("#trail").scrollIntoView();
};
find("#close").onclick = () => go(-1);
window.onresize = () => keepingFocus(() => treemap.show(place.view, place.chosen));
find("#sections").addEventListener("focusin", ({ target }) => {
  notePanel();
  if (target.matches(":focus-visible")) target.scrollIntoView({ block: "nearest" });
});
window.onpopstate = followAddress;

find("#facts").append(...Object.entries(data.facts).map(([name, n]) => fact(name, figure(n))));
find("#summed").textContent = data.summed.join(" ");
find("#held").textContent = data.held;
find("#notes").append(...data.notes.map((note) => element("li", {}, note)));
find("#unit").textContent = data.unit;
if (data.leads_with_ranking) find("#sections").prepend(find("#ranking"));
drawSpread();
followAddress();
