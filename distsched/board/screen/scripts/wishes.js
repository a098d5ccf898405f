// Asks the server for things, and shows how they went.

/** Tells this tab's work from another's. It outlasts a reload, but a copy of the tab gets its own. */
const isReloaded = performance.getEntriesByType("navigation")[0]?.type === "reload";
const TAB = (sessionStorage.tab = (isReloaded && sessionStorage.tab) || crypto.randomUUID());
const QUESTIONS = ["promise", "advise", "risk"];

/** The plan that this tab knows of. The server does nothing for a tab that has missed a change. */
let revision = 0;
let status = {};
let wishing = Promise.resolve();
let pending = 0;

async function send(fields) {
  try {
    const response = await fetch("act", { method: "POST", body: JSON.stringify({ ...fields, tab: TAB }) });
    return response.ok ? await response.json() : { refusal: await response.text() };
  } catch {
    return { refusal: "That was not done, since the board's program does not answer." };
  }
}

/** Wishes go one after the other. While long work runs, the server refuses them, so none waits. */
function wish(fields) {
  if (QUESTIONS.includes(fields.act)) {
    fields = { ...fields, spread: $("#spread").value };
    showList("ask");
  }
  wishing = status.stop ? fulfil(fields) : wishing.then(() => fulfil(fields));
}

async function fulfil(fields) {
  const asked = { ...fields, revision };
  showPending(1);
  let reply = await send(asked);
  while (reply.question && (await confirmed(reply)))
    reply = await send({ ...asked, confirmed: reply.question });
  revision = Math.max(revision, reply.revision ?? 0);
  showPending(-1);
  if (reply.refusal) say(reply.refusal, true);
  else if (reply.revision !== undefined) showMessage();
  if (fields.act === "move") endDrag();
}

function confirmed({ question, yes }) {
  const dialog = $("#question");
  $("#question-text").textContent = question;
  $("#yes").textContent = yes;
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((answer) => (dialog.onclose = () => answer(dialog.returnValue === "yes")));
}

function say(text, isRefusal = false) {
  Object.assign($("#message"), { textContent: text, className: isRefusal ? "refused" : "" });
}

function showMessage() {
  say(`${status.by && status.by !== TAB ? "In another tab: " : ""}${status.message ?? ""}`);
}

function showPending(change) {
  pending += change;
  document.body.ariaBusy = pending > 0;
}

function showStatus(news) {
  const isNew = news.message !== status.message;
  const [wasStoppable, focused] = [status.stop, document.activeElement];
  status = news;
  if (isNew) showMessage();
  $("#saved").textContent = !plan ? "No plan yet" : status.saved ? "Saved" : "Not saved yet";
  $("#busy").hidden = !status.doing;
  if ($("#doing").textContent !== `${status.doing} …`) $("#doing").textContent = `${status.doing} …`;
  $("#stop").hidden = !status.stop;
  if (typeof status.share === "number") $("progress").value = status.share;
  else $("progress").removeAttribute("value");
  for (const button of document.querySelectorAll(".edits")) button.disabled = status.stop;
  for (const name of ["undo", "redo"]) {
    Object.assign($(`#${name}`), { disabled: status.stop || !status[name], title: status[name] ?? "" });
  }
  if (status.stop && !wasStoppable && focused === $("#improve")) $("#stop").focus();
  if (!status.stop && focused === $("#stop")) $("#improve").focus();
}

document.addEventListener("click", ({ target, detail: clicks }) => {
  const button = target.closest("button[data-wish]");
  if (button && (clicks < 2 || button.matches("#undo, #redo"))) wish(JSON.parse(button.dataset.wish));
  if (target.closest("[data-close]")) target.closest("dialog").close();
  if (!target.closest("#downloads summary")) $("#downloads").open = false;
});
document.addEventListener("submit", (event) => {
  const form = event.target;
  if (!form.dataset.wish) return;
  event.preventDefault();
  const { place = "{}", ...fields } = Object.fromEntries(new FormData(form));
  wish({ ...JSON.parse(form.dataset.wish), ...JSON.parse(place), ...fields });
  form.closest("dialog")?.close();
});
$("#stop").addEventListener("click", () => send({ act: "stop" }));
document.addEventListener("keydown", (event) => {
  if (!(event.ctrlKey || event.metaKey)) return;
  const isTyping = event.target.matches("input:not([type=checkbox])");
  const keys = isTyping ? { s: "save" } : { s: "save", y: "redo", z: event.shiftKey ? "redo" : "undo" };
  const act = keys[event.key.toLowerCase()];
  if (!act) return;
  event.preventDefault();
  wish({ act });
});
