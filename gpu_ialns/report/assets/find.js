// Finding a customer, wherever the plan has put them.

const MOST_HITS = 30; // in the list; the map and the sheet mark them all
const LIGATURES = { ß: "ss", æ: "ae", œ: "oe", ø: "o", ł: "l", đ: "d", ð: "d", þ: "th", ı: "i" };

// Returns the text without case, accents or punctuation.
const folded = (text) =>
  text
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[ßæœøłđðþı]/g, (letter) => LIGATURES[letter])
    .replace(/[^\p{L}\p{N}]/gu, "");

// Müller is also typed as Mueller.
const spelledOut = (text) => text.normalize("NFD").replace(/([aou])\u0308/gi, "$1e");

// Compares phone numbers, of which one may have a country's code and the other a leading 0.
function isSameNumber(typed, dialled) {
  const [wanted, known] = [typed, dialled].map((text) => folded(text).replace(/^0+/, ""));
  return wanted.length >= 6 && (known.includes(wanted) || (known.length >= 8 && wanted.endsWith(known)));
}

class Finder {
  constructor() {
    const stops = plan.routes.flatMap((route, index) =>
      customersOf(route).map((stop, order) => ({
        row: stop.row,
        index,
        where: joined(route.title, `stop ${order + 1}`, stop.part, timeText(stop.start)),
        state: stop.cancelled ? "cancelled" : stop.done && "done",
      })),
    );
    const left = plan.unserved.map(({ row, reason }) => ({ row, where: reason, state: "unserved" }));
    const spared = plan.notNeeded.map(({ row, instead }) => ({ row, where: `Not needed: ${instead} is served instead` }));
    const gone = plan.gone.map(({ title, outcome }) => ({ title, where: outcome, state: "cancelled" }));
    this.entries = [...stops, ...left, ...spared, ...gone];
    this.hits = [];
  }

  // Finds the customers that have every word in some text. An exact id or name comes first.
  find(query) {
    const words = query.split(/\s+/).filter(folded);
    const isNumber = /^[\d\s+()./\p{Pd}]+$/u.test(query);
    const parts = (isNumber && words.length ? [query] : words).map((word) => [folded(word), folded(spelledOut(word))]);
    const matches = (entry) => {
      const place = plan.places[entry.row];
      const texts = place ? [place.id, place.name, ...place.details] : [entry.title];
      entry.text ??= [...texts, ...texts.map(spelledOut)].map(folded).join(" ");
      if (parts.every((forms) => forms.some((form) => entry.text.includes(form)))) return true;
      return isNumber && place?.phones.some((phone) => isSameNumber(query.replace("(0)", ""), phone));
    };
    const isExact = ({ row }) =>
      [plan.places[row]?.id, plan.places[row]?.name].some((text) => text && folded(text) === folded(query));
    const hits = words.length ? this.entries.filter(matches) : [];
    this.hits = [...hits.filter(isExact), ...hits.filter((hit) => !isExact(hit))];
    this.rows = new Set(this.hits.map((hit) => hit.row));
    this.isAsked = Boolean(query.trim());
  }

  // Lists the hits, and leaves in the list of routes only those that have one.
  draw(onPick) {
    const buttons = this.hits.slice(0, MOST_HITS).map((hit) => {
      const title = bold(hit.title ?? placeTitle(hit.row));
      const button = html("button", { class: "hit" }, title, flag(hit.state), small(hit.where));
      button.onclick = () => onPick(hit);
      return button;
    });
    byId("hits").replaceChildren(...buttons);
    const shown = new Set(this.hits.map((hit) => hit.index));
    for (const [k, button] of [...byId("routes").children].entries()) {
      button.hidden = this.isAsked && !shown.has(k);
    }
    const more = this.hits.length > MOST_HITS && `the first ${MOST_HITS} are listed`;
    const isWhole = !plan.further.length && plan.unserved.length === plan.totals.unserved;
    const none = isWhole ? "No such customer." : "Not among the customers that this page lists.";
    const found = this.hits.length ? joined(`${number(this.hits.length)} found`, more) : none;
    byId("found").textContent = this.isAsked ? found : "";
  }

  // Highlights the hits on the map and on the sheet.
  mark() {
    for (const element of document.querySelectorAll("[data-row]")) {
      element.classList.toggle("found", Boolean(this.rows?.has(Number(element.dataset.row))));
    }
  }
}
