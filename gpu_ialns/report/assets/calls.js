// The day's delays and breakdowns, and the customers to phone because of them.

function drawCalls() {
  if (!plan.incidents.length) return;
  const findings = plan.calls.map(({ order, name, phone, promised, now, since }) => [
    joined(String(order), name, phone),
    [bold(now), ` · promised ${promised} `, since ? small(`known since ${since}`) : flag("new")],
  ]);
  drawFindings(byId("calls"), "To phone", findings, plan.incidents);
  byId("calls").hidden = false;
}
