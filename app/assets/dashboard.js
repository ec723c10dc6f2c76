// Conveniences on top of pages that already work without it.
// It loads before the first paint, so that a chosen theme does not flash.
"use strict";

const root = document.documentElement;
root.classList.add("js");
restoreTheme();

document.addEventListener("click", (event) => {
  const button = event.target.closest("button");
  if (button?.matches("[data-copy]")) void copy(button);
  if (button?.matches("[data-theme-switch]")) switchTheme();
});

document.addEventListener("keydown", (event) => {
  const search = document.querySelector("[role=search] input");
  if (event.key !== "/" || !search || event.target.matches("input, select")) return;
  event.preventDefault();
  search.select();
  search.focus();
});

document.addEventListener("submit", (event) => {
  const form = event.target;
  if (form.id === "import") {
    event.preventDefault();
    upload(form, event.submitter);
  } else if (form.getAttribute("method") === "post") {
    // A double click must not create two keys.
    if (form.ariaBusy) event.preventDefault();
    form.ariaBusy = "true";
    setTimeout(() => (form.ariaBusy = null), 2000);
  }
});

document.addEventListener("formdata", ({ target, formData }) => {
  if (target.method !== "get") return;
  for (const [name, value] of [...formData]) {
    if (value === "") formData.delete(name);
    // A pasted key is found by its prefix, and the rest stays out of the URL and the history.
    if (/^\s*dw_\w{38}\s*$/.test(value)) formData.set(name, value.trim().slice(0, 10));
  }
});

document.addEventListener("DOMContentLoaded", () => {
  tidyAddress();
  if (document.body.dataset.live) setTimeout(refresh, 2000);
  if (root.dataset.reloadPort) reloadOnRebuild(root.dataset.reloadPort);
});

function restoreTheme() {
  try {
    root.dataset.theme = localStorage.getItem("doorward-theme") ?? "";
  } catch {
    // Storage is switched off, so the system's theme applies.
  }
}

function switchTheme() {
  const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  const next = (root.dataset.theme || system) === "dark" ? "light" : "dark";
  root.dataset.theme = next === system ? "" : next;
  localStorage.setItem("doorward-theme", root.dataset.theme);
}

async function copy(button) {
  const value = button.previousElementSibling;
  try {
    await navigator.clipboard.writeText(value.textContent);
    button.textContent = "Copied";
  } catch {
    // Browsers offer the clipboard only over HTTPS and on localhost.
    getSelection().selectAllChildren(value);
    button.textContent = "Selected";
  }
  setTimeout(() => (button.textContent = "Copy"), 2000);
}

/** Makes a reload repeat neither a post nor the notice that followed one. */
function tidyAddress() {
  const settled = document.querySelector("[data-address]")?.dataset.address;
  const address = new URL(settled ?? location.href, location.href);
  if (!settled && !address.searchParams.has("done")) return;
  address.searchParams.delete("done");
  history.replaceState(null, "", address);
}

function parse(html) {
  return new DOMParser().parseFromString(html, "text/html");
}

async function refresh() {
  const region = document.getElementById("live");
  try {
    if (document.hidden) return;
    const response = await fetch(location.href);
    if (response.redirected) return location.reload();
    const fresh = parse(await response.text()).getElementById("live");
    region.classList.toggle("stale", !fresh);
    if (fresh) update(region, fresh);
  } catch {
    region.classList.add("stale");
  } finally {
    setTimeout(refresh, 2000);
  }
}

/** Swaps in newer content without taking away the focus, the scroll position or a selection. */
function update(region, fresh) {
  const selection = getSelection();
  const selecting = !selection.isCollapsed && region.contains(selection.anchorNode);
  if (selecting || region.matches(":active") || region.innerHTML === fresh.innerHTML) return;
  const focused = region.contains(document.activeElement) ? document.activeElement : null;
  const scrolled = region.querySelector(".table")?.scrollLeft ?? 0;
  region.replaceChildren(...fresh.childNodes);
  const table = region.querySelector(".table");
  table?.scrollTo(scrolled, 0);
  if (!focused) return;
  const same = [...region.querySelectorAll("a")].find((link) => link.href === focused.href);
  (same ?? table)?.focus({ preventScroll: true });
}

/** Posts the import form in place, so that the file stays chosen after a preview. */
function upload(form, submitter) {
  const progress = document.getElementById("import-progress");
  const result = document.getElementById("import-result");
  const show = (label, done, total) => {
    progress.querySelector("label").textContent = label;
    const bar = progress.querySelector("progress");
    if (total) bar.value = done / total;
    else bar.removeAttribute("value");
  };
  const fail = (message) => {
    const notice = Object.assign(document.createElement("p"), { textContent: message });
    Object.assign(notice, { className: "notice bad", role: "alert" });
    result.replaceChildren(notice);
  };
  const busy = (state) => {
    progress.hidden = !state;
    for (const button of form.querySelectorAll("button")) button.disabled = state;
  };
  const limit = Number(form.dataset.limit);
  if (form.elements.file.files[0].size > limit) {
    return fail(`The file is larger than ${limit >> 20} MiB. Split it.`);
  }

  const request = new XMLHttpRequest();
  request.upload.onprogress = ({ loaded, total }) => show("Uploading", loaded, total);
  request.upload.onload = () => show("Reading the file", 0, 0);
  request.onprogress = () => {
    const [done, total] = (/<!--(\d+)\/(\d+)-->$/.exec(request.responseText) ?? []).slice(1).map(Number);
    if (total) show(`${done.toLocaleString("en")} of ${total.toLocaleString("en")} rows`, done, total);
  };
  request.onload = () => {
    const page = parse(request.responseText);
    const fieldError = page.getElementById("file-note");
    const fresh = page.getElementById("import-result");
    if (fresh && !fieldError) result.replaceChildren(...fresh.childNodes);
    else fail((fieldError ?? page.querySelector("main p"))?.textContent ?? request.statusText);
  };
  request.onerror = () => fail("The upload failed. If you changed the file, choose it again.");
  request.onloadend = () => busy(false);
  request.open("POST", form.action);
  request.setRequestHeader("x-progress", "on");
  request.send(new FormData(form, submitter));
  result.replaceChildren();
  busy(true);
}

/** Under `cargo leptos watch`, which announces each finished rebuild on this port. */
function reloadOnRebuild(port) {
  const socket = new WebSocket(`ws://${location.hostname}:${port}/live_reload`);
  socket.onmessage = () => location.reload();
  socket.onclose = () => setTimeout(reloadOnRebuild, 1000, port);
}
