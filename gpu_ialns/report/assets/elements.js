// The plan, and small tools that every part of the page uses.
"use strict";

const byId = (id) => document.getElementById(id);
const plan = JSON.parse(byId("plan").textContent);

// Children are appended as nodes or as text, never parsed: users' text stays text.
function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  for (const child of children.flat(Infinity)) if (child) element.append(child);
  return element;
}
const html = (tag, attributes = {}, ...children) =>
  filled(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS(byId("map").namespaceURI, tag), attributes, children);
const div = (kind, ...children) => html("div", { class: kind }, children);
const span = (kind, ...children) => html("span", { class: kind }, children);
const paragraph = (kind, ...children) => html("p", { class: kind }, children);
const small = (...children) => html("small", {}, children);
const bold = (...children) => html("b", {}, children);

// Returns a drawing of 100 by 100 that is stretched to whatever room the layout gives it.
const stretched = (kind, ...children) =>
  svg("svg", { class: kind, viewBox: "0 0 100 100", preserveAspectRatio: "none" }, children);
const box = (left, right, top, bottom) => `M${left} ${top}H${right}V${bottom}H${left}Z`;
const shape = (kind, items, draw = String) =>
  svg("path", { class: kind, d: items.map(draw).join("") });

const least = (values) => values.reduce((a, b) => Math.min(a, b), Infinity);
const most = (values) => values.reduce((a, b) => Math.max(a, b), -Infinity);
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

const LARGE = new Intl.NumberFormat("en", { maximumFractionDigits: 1 });
const SMALL = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });
// Benchmark costs are compared to two decimals; a planner's kilometres need only one.
const TOTAL = new Intl.NumberFormat("en", { maximumFractionDigits: plan.geographic ? 1 : 2 });
const EXACT = new Intl.NumberFormat("en", { maximumFractionDigits: 4 });
const number = (value) =>
  value === null ? "∞" : (Math.abs(value) < 10 ? SMALL : LARGE).format(value);
const totalText = (value) => (value < 10 ? SMALL : TOTAL).format(value);
const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
const distanceText = (value) => `${number(value)} ${plan.unit}`.trim();
const loadText = (amounts) => amounts.map((amount) => EXACT.format(amount)).join(" / ");
const timeText = (moment) => moment?.text ?? "–";
const flag = (kind, text = kind) => kind && span(`flag ${kind}`, text);
const joined = (...parts) => parts.filter(Boolean).join(" · ");

function durationText(value) {
  if (!plan.clock || value === null) return number(value);
  const minutes = Math.round(value);
  return minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

// Returns the smallest of 1, 2, 5, 10, 20, ... that is no less than `size`.
function roundStep(size) {
  const power = 10 ** Math.floor(Math.log10(size));
  return power * [1, 2, 5, 10].find((factor) => factor * power >= size);
}

function multiples(step, low, high) {
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, k) => (first + k) * step);
}

const placeTitle = (row) => joined(plan.places[row].id, plan.places[row].name);
const depotTitle = (row) => (/depot/i.test(plan.places[row].id) ? "" : "depot ") + placeTitle(row);
const hours = (route) => `${timeText(route.departure)} – ${timeText(route.finish)}`;
const loadsOf = (route) => [route.load, ...route.stops.map((stop) => stop.load)];
const customersOf = (route) => route.stops.filter((stop) => !stop.reload);
const tripsOf = (route) => 1 + route.stops.length - customersOf(route).length;
const cancelledStops = (route) => route.stops.filter((stop) => stop.cancelled).length;
const sizeText = (route) =>
  joined(
    counted(customersOf(route).length - cancelledStops(route), "stop"),
    cancelledStops(route) && `${number(cancelledStops(route))} cancelled`,
    tripsOf(route) > 1 && counted(tripsOf(route), "trip"),
  );
const lateStops = (route) => route.stops.filter((stop) => stop.lateness).length;
const latenessText = (value) => durationText(plan.clock ? Math.max(value, 1) : value);
const tightStops = (route) => route.stops.filter((stop) => stop.tight).length;
const faultsOf = (route) => plan.violations.filter((fault) => fault.vehicle === route.vehicle);

// Returns the share of the capacity that a load takes in its tightest dimension, or null.
function fullness(route, load) {
  const shares = load.flatMap((amount, k) => (route.capacity[k] ? amount / route.capacity[k] : []));
  return shares.length ? most(shares) : null;
}

function meter(share) {
  const kind = share > 1 + 1e-9 ? "meter over" : "meter";
  return span(kind, html("i", { style: `width:${Math.min(share, 1) * 100}%` }));
}

// Returns the attributes by which an element is coloured and chosen with its route.
const ofRoute = (index, kind) => ({
  class: kind,
  "data-route": index,
  style: `--route:${plan.routes[index].colour}`,
});
const badge = (route) => span("badge", String(route.vehicle));
