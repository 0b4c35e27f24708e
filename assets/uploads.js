// Files go straight to the server's disk. dcc.Upload would hold them in the page's memory several times over.
(() => {
  const set = (id, props) => dash_clientside.set_props(id, props);
  let current = null;

  function post(file, store, joins) {
    const prefix = JSON.parse(document.getElementById("_dash-config").textContent).requests_pathname_prefix;
    return new Promise((resolve, reject) => {
      const request = (current = new XMLHttpRequest());
      request.open("POST", `${prefix}uploads`);
      request.responseType = "json";
      request.setRequestHeader("X-File-Name", encodeURIComponent(file.name));
      if (joins) request.setRequestHeader("X-Joins", joins);
      request.setRequestHeader("Content-Type", "application/octet-stream");
      request.upload.onprogress = (event) => set(`${store}-bar`, { value: String(event.loaded / event.total || 0) });
      request.onload = () =>
        request.response?.id ? resolve(request.response.id) : reject(request.response?.error ?? `The server refused the file (${request.status}). It may be too large for it.`);
      request.onerror = () => reject("The upload failed. Check that the server is running and the file is not open elsewhere.");
      request.onabort = () => reject(null);
      request.send(file);
    });
  }

  // With `together`, the files become one upload.
  async function send(files, store, limit = Infinity, together = true) {
    current?.abort();
    await Promise.resolve();
    set(`${store}-problem`, { children: null });
    try {
      const ids = [];
      if (!together && files.length > 30) throw "Choose at most 30 files.";
      for (const file of files) {
        if (file.size > limit) throw `${file.name} is over the limit of ${limit / 1e9} GB. Gzip it, or upload its moments file.`;
        if (!file.size) throw `${file.name} is empty. It needs a header row and data below it.`;
        set(`${store}-sending`, { hidden: false });
        const id = await post(file, store, together && ids[0]);
        if (!ids.includes(id)) ids.push(id);
      }
      if (ids.length) set(store, { data: ids });
    } catch (message) {
      set(`${store}-problem`, { children: message });
    }
    set(`${store}-sending`, { hidden: true });
    window.scrollTo({ top: 0 });
  }

  const sendFor = ({ dataset }, files) => send([...files], dataset.upload, Number(dataset.limit), dataset.several !== "apart");

  document.addEventListener("click", (event) => {
    const button = event.target.closest("[data-upload], [data-paste], [data-abort]");
    if (!button) return;
    if (button.dataset.abort) return current?.abort();
    if (button.dataset.paste) {
      return send([new File([document.getElementById(button.dataset.paste).value], "Pasted table")], button.dataset.store);
    }
    const input = Object.assign(document.createElement("input"), { type: "file", multiple: Boolean(button.dataset.several) });
    input.onchange = () => sendFor(button, input.files);
    input.click();
  });

  // A file dropped anywhere on a page goes to its first upload button.
  for (const type of ["dragover", "drop"]) {
    document.addEventListener(type, (event) => {
      const button = document.querySelector("[data-upload]");
      if (!button || !event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      if (type === "drop") sendFor(button, event.dataTransfer.files);
    });
  }
})();
