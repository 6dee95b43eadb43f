// What cli/report.py has written. A vertex is a position in its lists, and -1 is none.
const data = JSON.parse(document.getElementById("data").textContent);
const vertices = [...data.labels.keys()];
const find = (selector) => document.querySelector(selector);
const nameOf = (vertex) => (data.names ?? data.labels)[vertex];

// Write all the digits that the command prints. Decimals and very large integers come as text.
function figure(number, isFloat = false) {
  const grouped = (digits) => digits.replace(/\d+/, (whole) => BigInt(whole).toLocaleString("en"));
  if (!isFloat) return grouped(String(number));
  const magnitude = Math.abs(number);
  if (magnitude >= 1e16 || (magnitude > 0 && magnitude < 1e-4)) {
    return number.toExponential().replace(/e([-+])(\d)$/, (_, sign, digit) => `e${sign}0${digit}`);
  }
  return grouped(Number.isInteger(number) ? number.toFixed(1) : String(number));
}

const figureOf = (field, vertex) => figure(data.columns[field][vertex], data.floats.includes(field));

// All that comes from the graph enters the page here, and only as text.
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// Follow links from a vertex back to a root, and return the chain from that root on.
function chainTo(vertex, links) {
  const chain = [];
  for (; vertex >= 0; vertex = links[vertex]) chain.push(vertex);
  return chain.reverse();
}
