// What cli/report.py has written. A vertex is a position in its lists, and -1 is none.
const data = JSON.parse(document.getElementById("data").textContent);
const vertices = [...data.labels.keys()];
const find = (selector) => document.querySelector(selector);
const nameOf = (vertex) => (data.names ?? data.labels)[vertex];

// Whole numbers that a float cannot hold come as text.
function figure(number) {
  const exact = typeof number === "string" ? BigInt(number) : number;
  const isFraction = typeof exact === "number" && !Number.isInteger(exact);
  return exact.toLocaleString("en", isFraction ? { maximumSignificantDigits: 10 } : {});
}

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
