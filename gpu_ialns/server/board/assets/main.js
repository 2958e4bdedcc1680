// One task runs at a time. Any change drops the plan, which would no longer match the form.

let running = new AbortController();

async function start(task) {
  running.abort();
  const { signal } = (running = new AbortController());
  clearPlan();
  try {
    await task(signal);
  } catch (error) {
    if (signal.aborted) return;
    clearPlan();
    show("error", withoutFlags(error.message));
  }
  byId("cancel").hidden = true;
}

const reread = () => form.orders && start(readSheet);

function takeOrders(file) {
  if (!file) return;
  start(async (signal) => {
    Object.assign(form, { orders: await encoded(file), columns: {} });
    byId("orders-name").textContent = file.name;
    byId("orders").value = ""; // or the same file, once mended, could not be chosen again
    await readSheet(signal);
  });
}

function takeFleet(file) {
  start(async (signal) => {
    form.fleet = file && (await encoded(file));
    if (!file) byId("fleet").value = "";
    showVehicles();
    await readSheet(signal);
  });
}

// A box is read while it is typed in. Waiting until it is left would move the button being clicked.
let typing;
document.oninput = ({ target }) => {
  clearTimeout(typing);
  if (target.type !== "file" && target.name !== "time_limit") typing = setTimeout(reread, 300);
};
document.ondragover = (event) => event.preventDefault();
document.ondrop = (event) => {
  if (event.target === byId("fleet")) return;
  event.preventDefault();
  takeOrders(event.dataTransfer.files[0]);
};
byId("orders").onchange = ({ target }) => takeOrders(target.files[0]);
byId("fleet").onchange = ({ target }) => takeFleet(target.files[0]);
byId("drop-fleet").onclick = () => takeFleet(null);
byId("add-vehicles").onclick = () => {
  form.vehicles.push({});
  showVehicles();
};
byId("access").onsubmit = (event) => event.preventDefault();
byId("cancel").onclick = () => start(() => {});
byId("plan").onclick = () => {
  clearTimeout(typing);
  start(planRoutes);
};
showVehicles();
