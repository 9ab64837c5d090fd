// The form of "Try your catalog". It hands bytes and flags to the worker, and shows what
// comes back. The package escapes the report's HTML; all else is set as text.
(() => {
  const MAX_BYTES = 50 * 2 ** 20;
  const here = document.currentScript.src;
  const part = (name) => document.getElementById(`try-${name}`);
  const form = document.getElementById("try");
  const sources = ["file", "text", "example"].map(part);
  let worker = null;
  let job = null; // the run that is under way
  let pending = false; // whether another run should follow it
  const setByButtons = new Set(); // fields that hold an answer about this file alone

  function setBusy(busy) {
    const hadFocus = [part("run"), part("cancel")].includes(document.activeElement);
    part("run").disabled = busy;
    part("cancel").hidden = part("progress").hidden = !busy;
    if (hadFocus) part(busy ? "cancel" : "run").focus();
  }

  function finish(status, error = "") {
    job = null;
    pending = false;
    setBusy(false);
    part("status").textContent = status;
    part("error").textContent = error;
  }

  function stop(status, error) {
    worker?.terminate();
    worker = null;
    finish(status, error);
  }

  function fail(cause) {
    stop("", `Python could not be loaded or has stopped (${cause}). Check your connection ` +
      "and press Estimate again. If that fails, install the package: see Quick start.");
  }

  function flags() {
    return [...form.querySelectorAll("[data-flag]")].flatMap((field) => {
      const { flag, many } = field.dataset;
      const values = many === undefined ? [field.value] : field.value.split(";");
      return values.map((value) => value.trim()).filter(Boolean).flatMap((value) => {
        if (!flag) return [value];
        return value.startsWith("-") ? [`${flag}=${value}`] : [flag, value];
      });
    });
  }

  function offer(name, content, type) {
    const link = part(name);
    if (link.href) URL.revokeObjectURL(link.href);
    link.hidden = false;
    return (link.href = URL.createObjectURL(new Blob([content], { type })));
  }

  // Set the fields that a button's words for the command stand for.
  function choose({ add, remove }) {
    const fieldOf = (flag) => form.querySelector(`[data-flag="${flag}"]`);
    for (const flag of remove) fieldOf(flag).value = "";
    const words = add.flatMap((word) => word.match(/^(--[a-z-]+)=(.*)$/s)?.slice(1) ?? [word]);
    while (words.length) {
      const flag = words.shift();
      const field = fieldOf(flag) ?? form.querySelector(`option[value="${flag}"]`).parentElement;
      const value = field.dataset.flag ? words.shift() : flag;
      const isList = field.dataset.many !== undefined && field.value.trim();
      field.value = isList ? `${field.value}; ${value}` : value;
      setByButtons.add(field);
    }
  }

  function asButton(offered) {
    const button = document.createElement("button");
    button.type = "button";
    button.textContent = offered.label;
    button.addEventListener("click", () => {
      choose(offered);
      part("buttons").replaceChildren();
      part("outcome").focus();
      if (job) pending = true; // the last run is still drawing its plot
      else run();
    });
    return button;
  }

  function show({ command, error, buttons, html, heading, sentence, quotable, json, csv, compared }) {
    part("same").hidden = false;
    part("command").textContent = command;
    part("buttons").replaceChildren(...buttons.map(asButton));
    if (error) finish("", error);
    else {
      part("report").innerHTML = html;
      part("report").querySelector(".mcbook-report > div").after(part("buttons")); // below the answer
    }
    if (form.contains(document.activeElement) || document.activeElement === document.body) {
      part("outcome").focus({ preventScroll: true });
      part("outcome").scrollIntoView();
    }
    if (error) return;
    part("heading").textContent = heading;
    part("sentence").textContent = sentence;
    part("copy").hidden = !quotable;
    part("copied").textContent = "";
    const body = part("compared").tBodies[0];
    body.replaceChildren();
    for (const cells of compared) {
      const row = body.insertRow();
      for (const cell of cells) row.insertCell().textContent = cell;
    }
    offer("json", json, "application/json");
    offer("csv", csv, "text/csv");
    part("png").hidden = true;
    part("plot").replaceChildren();
    part("result").hidden = false;
  }

  function receive({ data }) {
    if (data.failure) return fail(data.failure);
    if (data.status) {
      part("status").textContent = data.status;
      if (data.megabytes) part("progress").value = data.megabytes;
      else part("progress").removeAttribute("value");
    }
    if (data.answer) show(data.answer);
    if (data.plot) {
      const image = new Image();
      image.src = offer("png", data.plot, "image/png");
      image.alt = "The magnitudes with their fit, and the scan of cutoffs. The report has the numbers.";
      part("plot").replaceChildren(image);
    }
    if (data.plot || data.noPlot) {
      const again = pending;
      finish(data.noPlot ?? "Done.");
      if (again) run();
    }
  }

  async function run() {
    const example = part("example").value;
    const pasted = part("text").value.trim() && new File([part("text").value], "pasted.txt");
    const file = part("file").files[0] || pasted;
    part("result").hidden = part("same").hidden = true;
    part("outcome").append(part("buttons"));
    part("report").replaceChildren();
    part("buttons").replaceChildren();
    if (location.protocol === "file:") return refuseDisk();
    if (!file && !example) return finish("", "Give a file, paste magnitudes or pick an example.");
    if (file && file.size > MAX_BYTES) {
      return finish("", `The file has ${Math.ceil(file.size / 2 ** 20)} MB, and this page takes ` +
        `up to ${MAX_BYTES / 2 ** 20}. Compress it, keep fewer columns, or install the package.`);
    }
    finish("Starting…");
    setBusy(true);
    const mine = (job = { name: file ? file.name : `${example}.csv`, flags: flags(), example });
    try {
      if (file) mine.bytes = await file.arrayBuffer();
    } catch {
      return finish("", "The file could not be read. If it has changed, choose it again.");
    }
    if (job !== mine) return; // cancelled meanwhile
    if (!worker) {
      worker = new Worker(new URL("worker.js", here));
      worker.onmessage = receive;
      worker.onerror = (event) => fail(event.message || "no script");
    }
    worker.postMessage({ ...mine, runtime: new URL(form.dataset.runtime, here).href });
  }

  function refuseDisk() {
    finish("", "A browser does not run Python on a page that was opened from disk. " +
      "Run “make serve” in the repository, and open the address that it prints.");
  }

  function keepOnly(chosen) {
    for (const source of sources) if (source !== chosen) source.value = "";
    for (const field of setByButtons) field.value = "";
    setByButtons.clear();
    part("buttons").replaceChildren();
  }

  for (const source of sources) source.addEventListener("input", () => keepOnly(source));
  // The whole page takes a drop, or a near miss would open the file in place of the page.
  document.addEventListener("dragover", (event) => event.preventDefault());
  document.addEventListener("drop", (event) => {
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    part("file").files = event.dataTransfer.files;
    keepOnly(part("file"));
    part("run").focus();
  });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    if (!job) run();
  });
  part("copy").addEventListener("click", async () => {
    getSelection().selectAllChildren(part("sentence"));
    try {
      await navigator.clipboard.writeText(part("sentence").textContent);
      part("copied").textContent = "Copied.";
    } catch {
      part("copied").textContent = "The sentence is selected. Copy it with your keyboard.";
    }
  });
  part("cancel").addEventListener("click", () => stop("Cancelled."));
  if (location.protocol === "file:") refuseDisk();
})();
