// The reader's place, the search, the chosen vertex and the figures of the whole graph.
const MOST_MATCHES = 10;
const treemap = new Treemap(go);
// The address holds the place, so Back, a reload and a link all lead to it.
let place = { chosen: -1, view: { vertex: outermost } };
let listed = { vertices: [], active: 0 };

function linkTo(vertex, text, list) {
  const onclick = () => go(vertex, treemap.viewAround(vertex));
  return element("button", { onclick, id: `${list}-${vertex}` }, ...withBreaks(text));
}

function fact(name, value) {
  return element("div", {}, element("dt", {}, name), element("dd", {}, value));
}

// The place

// With no view, the picture stays as it is.
function go(chosen, view = place.view) {
  const fields = new URLSearchParams();
  if (chosen >= 0) fields.set("vertex", data.labels[chosen]);
  if (view.vertex !== outermost) fields.set("box", data.labels[view.vertex]);
  if (view.inChain) fields.set("chain", "");
  if (view.from !== undefined) fields.set("parts", `${view.from}-${view.to}`);
  if (location.hash.slice(1) !== `${fields}`) history.pushState(null, "", `#${fields}`);
  show(chosen, view);
}

function followAddress() {
  const fields = new URLSearchParams(location.hash.slice(1));
  const box = data.labels.indexOf(fields.get("box"));
  const view = { vertex: box < 0 ? outermost : box, inChain: fields.has("chain") };
  const range = /^(\d+)-(\d+)$/.exec(fields.get("parts"));
  if (range) [view.from, view.to] = range.slice(1).map(Number);
  show(data.labels.indexOf(fields.get("vertex")), view);
}

function show(chosen, view) {
  // An address may be from a report of an older graph.
  if (partsIn(view, chosen).length < (view.from === undefined ? 1 : 2)) view = { vertex: view.vertex };
  const isAnother = chosen !== place.chosen;
  place = { chosen, view };
  keepingFocus(() => {
    treemap.show(view, chosen);
    describe(chosen);
    drawTable();
  });
  if (isAnother) find("aside").scrollTop = 0;
  // On a narrow screen it may lie below the header.
  const top = find("aside").getBoundingClientRect().top;
  if (isAnother && chosen >= 0 && top > innerHeight / 2) find("aside").scrollIntoView();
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
  const others = columns.filter((column) => column[1] !== (data.names ?? data.labels));
  find("#chosen dl").replaceChildren(...others.map((c) => fact(c[0], cellOf(c, vertex))));
  describeNeighbours(...data.neighbours[vertex]);
  find("#path").replaceChildren();
  for (const step of chainTo(vertex, data.came_from)) {
    find("#path").append(element("li", {}, linkTo(step, nameOf(step), "step")));
  }
}

function meaningOf(others) {
  const some = others === 1 ? "1 other vertex" : `${figure(others)} other vertices`;
  if (data.mode === "out") return `It leads to ${some}.`;
  return `${some} ${others === 1 ? "leads" : "lead"} to it.`;
}

function describeNeighbours(number, ...largest) {
  const edges = `${figure(number)} with an edge ${data.mode === "out" ? "from" : "to"} it`;
  const heading = largest.length < number ? `The largest of ${edges}` : edges;
  find("#direct").textContent = largest.length ? heading : "";
  const item = (v) => [linkTo(v, nameOf(v), "neighbour"), element("span", {}, figureOf("count", v))];
  find("#neighbours").replaceChildren(...largest.map((v) => element("li", {}, ...item(v))));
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
};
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
window.onpopstate = followAddress;

find("#facts").append(...Object.entries(data.facts).map(([name, n]) => fact(name, figure(n))));
find("#summed").textContent = data.summed.join(" ");
find("#held").textContent = data.held;
find("#notes").append(...data.notes.map((note) => element("li", {}, note)));
find("#unit").textContent = data.unit;
if (data.leads_with_ranking) find("#sections").prepend(find("#ranking"));
drawSpread();
followAddress();
