// The figures, the search, the table and the chosen vertex.
const MOST_MATCHES = 10;
const texts = [["vertex", data.labels], ...(data.names ? [["name", data.names]] : [])];
const columns = [...texts, ...Object.entries(data.columns)];
const searched = vertices.map((v) => texts.map(([, text]) => text[v].toLowerCase()));
const table = { by: columns.findLast(([name]) => name === data.order), sign: -1, rows: data.rows };
const treemap = new Treemap(describe);

const isText = (column) => texts.includes(column);
const cellOf = (column, v) => (isText(column) ? column[1][v] : figure(column[1][v]));
const linkTo = (vertex, text) => element("button", { onclick: () => choose(vertex) }, text);
const query = () => find("#search").value.trim().toLowerCase();

function fact(name, value) {
  return element("div", {}, element("dt", {}, name), element("dd", {}, value));
}

function choose(vertex) {
  treemap.locate(vertex);
  describe(vertex);
}

function describe(vertex) {
  find("#hint").hidden = true;
  find("#chosen").hidden = false;
  find("#matches").replaceChildren();
  find("#chosen h2").textContent = nameOf(vertex);
  const others = columns.filter((column) => column[1] !== (data.names ?? data.labels));
  find("#chosen dl").replaceChildren(...others.map((c) => fact(c[0], cellOf(c, vertex))));
  find("#path").replaceChildren();
  for (const step of chainTo(vertex, data.came_from)) {
    find("#path").append(element("li", {}, linkTo(step, nameOf(step))));
  }
  drawTable();
}

// Return the vertices that match the search, in the table's order.
function matches() {
  const wanted = query();
  const found = vertices.filter((v) => searched[v].some((text) => text.includes(wanted)));
  const values = table.by[1];
  if (!isText(table.by)) return found.sort((v, w) => table.sign * (values[v] - values[w]));
  const { compare } = new Intl.Collator("en", { numeric: true });
  return found.sort((v, w) => table.sign * compare(values[v], values[w]));
}

function bestMatches() {
  const found = query() ? matches() : [];
  const exact = found.filter((vertex) => searched[vertex].includes(query()));
  return [...new Set([...exact, ...found])].slice(0, MOST_MATCHES);
}

function heading(column) {
  const sort = () => {
    const firstSign = isText(column) ? 1 : -1;
    table.sign = table.by === column ? -table.sign : firstSign;
    table.by = column;
    drawTable();
  };
  const cell = element("th", {}, element("button", { onclick: sort }, column[0]));
  cell.classList.toggle("text", isText(column));
  if (table.by === column) cell.setAttribute("aria-sort", table.sign > 0 ? "ascending" : "descending");
  return cell;
}

function drawTable() {
  find("thead tr").replaceChildren(...columns.map(heading));
  const found = matches();
  find("tbody").replaceChildren();
  for (const vertex of found.slice(0, table.rows)) {
    const cells = columns.map((column) => {
      if (!isText(column)) return element("td", {}, cellOf(column, vertex));
      return element("td", { className: "text" }, linkTo(vertex, cellOf(column, vertex)));
    });
    const className = vertex === treemap.chosen ? "chosen" : "";
    find("tbody").append(element("tr", { className }, ...cells));
  }
  const listed = `${figure(Math.min(table.rows, found.length))} of ${figure(found.length)}`;
  find("#listed").textContent = `The table shows ${listed}${query() ? " that match" : ""}.`;
  find("#more").hidden = table.rows >= found.length;
}

function drawSpread() {
  const most = Math.max(...data.spread);
  for (const [power, number] of data.spread.entries()) {
    const range = power ? `${figure(2 ** power)} to ${figure(2 ** (power + 1) - 1)}` : "1";
    const bar = element("span", { className: "bar" });
    bar.style.width = `${(80 * number) / most}%`;
    find("#spread").append(element("span", {}, range), element("div", {}, bar, figure(number)));
  }
}

find("#search").oninput = () => {
  const items = bestMatches().map((vertex) => element("li", {}, linkTo(vertex, nameOf(vertex))));
  if (query() && !items.length) items.push(element("li", {}, "No vertex on this page matches."));
  find("#matches").replaceChildren(...items);
  drawTable();
};
find("#search").onkeydown = (event) => {
  if (event.key === "Enter") bestMatches().slice(0, 1).forEach(choose);
};
find("#more").onclick = () => {
  table.rows += 100;
  drawTable();
};
find("#locate").onclick = () => {
  treemap.locate(treemap.chosen);
  find("#map").scrollIntoView();
};
window.onresize = () => treemap.show(treemap.trail);

find("#facts").append(...Object.entries(data.facts).map(([name, n]) => fact(name, figure(n))));
find("#held").textContent = data.held;
find("#notes").append(...data.notes.map((note) => element("li", {}, note)));
find("#unit").textContent = data.unit;
if (data.leads_with_ranking) find("#sections").prepend(find("#ranking"));
drawTable();
drawSpread();
treemap.show(treemap.trail);
