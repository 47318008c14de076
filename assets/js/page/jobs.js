// Long work, through Dash's background callback. components/ui/long_work.py says what a job is.
epidial.jobs = (() => {
  const { createElement, useEffect, useMemo, useRef, useSyncExternalStore } = React;
  const POLL_MS = 250;
  const REST_MS = 500;
  const AWAITED_REST_MS = 100;
  const SILENCE_MS = 20000;

  /** By name: its `result`, the `run` under way, the `share` done, its place in `line`, a `problem`, what was `tried`. */
  const jobs = new Map(Object.entries(epidial.finishedJobs.read()).map(([name, result]) => [name, { result }]));
  const listeners = new Set();
  const subscribe = (listener) => listeners.add(listener) && (() => listeners.delete(listener));
  const pause = (delay) => new Promise((resume) => setTimeout(resume, delay));

  // Visitors take turns by this name. It is never stored, and a browser's tabs share the oldest's.
  let visitor = `${Date.now()}-${Math.random()}`;
  const tabs = window.BroadcastChannel && new BroadcastChannel("epidial.visitor");
  tabs?.addEventListener("message", ({ data }) => (data < visitor ? (visitor = data) : data > visitor && tabs.postMessage(visitor)));
  tabs?.postMessage(visitor);

  function update(name, changes) {
    jobs.set(name, { ...jobs.get(name), ...changes });
    for (const listener of listeners) listener();
  }

  /** After a loss, the store or the worker may need a few seconds to come back. */
  async function submit(order, isPatient) {
    for (const began = performance.now(); ; await pause(REST_MS)) {
      const reply = await epidial.dash.startJob(order, visitor).catch(() => ({}));
      const isPassing = !reply.handles && (reply.error?.code ?? "unavailable").endsWith("unavailable");
      if (!isPassing || !isPatient() || performance.now() - began > SILENCE_MS) return reply;
    }
  }

  /** The job's result, or its `problem`; nothing if it was cancelled. A lost job is started once more. */
  async function carryOut(name, run, lostOrder) {
    const { shownLink, state } = epidial.requests;
    const order = lostOrder ?? state({ name, link: shownLink(), language: epidial.wording.language });
    const { handles, error } = await submit(order, () => lostOrder && jobs.get(name).run === run);
    if (!handles) return { problem: error?.message ?? epidial.say("unreachable") };
    let refusal;
    for (let heardAt = performance.now(); performance.now() - heardAt < SILENCE_MS; ) {
      await pause(POLL_MS);
      if (jobs.get(name).run !== run) return epidial.dash.cancelJob(handles);
      const reply = await epidial.dash.pollJob(handles).catch(() => ({ error: true }));
      if (["internal_error", "insufficient_storage"].includes(reply.error?.code)) return { problem: reply.error.message };
      refusal = reply.error?.message;
      if (reply.error) continue;
      heardAt = performance.now();
      if (reply.hasEnded) return reply.result ?? (lostOrder ? { problem: epidial.say("jobLost") } : carryOut(name, run, order));
      if (jobs.get(name).run === run) update(name, { share: reply.share ?? jobs.get(name).share, line: reply.line });
    }
    return { problem: refusal ?? epidial.say("unreachable") };
  }

  async function start(name, inputs, isAutomatic) {
    const run = {};
    update(name, { run, share: null, line: null, problem: null, tried: inputs, again: null });
    const outcome = await carryOut(name, run);
    if (jobs.get(name).run !== run) return;
    update(name, { run: null, ...(outcome.problem ? outcome : { result: outcome }) });
    if (!outcome.problem && !isAutomatic) epidial.finishedJobs.keep(name, outcome);
  }

  function startAtRest(name, inputs, rest) {
    const timer = setInterval(() => {
      if (epidial.controls.isHeld() || !epidial.requests.isDone()) return;
      clearInterval(timer);
      const { result, tried } = jobs.get(name) ?? {};
      if (result?.inputs !== inputs && tried !== inputs) start(name, inputs, true);
    }, rest);
    return () => {
      clearInterval(timer);
      update(name, { run: null, problem: null, tried: null });
    };
  }

  /** With no `share`, a bar that only says that something is going on. */
  const bar = (text, share) =>
    createElement("label", { className: "job-bar" }, createElement("progress", { value: share ?? undefined }), text);

  epidial.JobPlace = ({ job: name, label, automatic, awaited, inputs, model, look }) => {
    const { result, run, share, line, problem, tried } = useSyncExternalStore(subscribe, () => jobs.get(name)) ?? {};
    const isDue = automatic && result?.inputs !== inputs && tried !== inputs;
    const isWorking = Boolean(run || isDue);
    // What is awaited may leave the page, so it is out of date only while the next is on its way.
    const mayShow = result?.model === model && (!awaited || isWorking || result.inputs === inputs);
    const shown = mayShow ? result.looks[look] : null;
    const isCurrent = shown && result.inputs === inputs;
    const content = useMemo(() => epidial.live.render(epidial.dash.div(shown?.children)), [shown]);
    useEffect(() => void (shown && epidial.charts.add(shown.figures)), [shown]);
    useEffect(() => (automatic ? startAtRest(name, inputs, awaited ? AWAITED_REST_MS : REST_MS) : undefined), [name, inputs, automatic]);
    useEffect(() => void (awaited && epidial.charts.add({})), [awaited, isWorking]);
    // A button marked `data-again` changes the job's inputs, and wants it done once more with them.
    const noteAgain = ({ target }) => target.closest("[data-again]") && update(name, { again: inputs });
    useEffect(() => {
      if ((jobs.get(name)?.again ?? inputs) !== inputs) start(name, inputs);
    }, [name, inputs]);
    const newest = useRef(inputs);
    newest.current = inputs;
    async function press() {
      if (run) return update(name, { run: null });
      // A value that was typed just before belongs to the job.
      await epidial.leaving.caughtUp();
      start(name, newest.current, automatic);
    }
    const needsButton = run ? !awaited : !automatic || !(isCurrent || isDue);
    const status = run ? "" : isCurrent ? epidial.say("jobDone") : "";
    return createElement(
      "div",
      { className: "job", "data-job": name, "data-awaited": awaited || undefined, "data-state": isWorking ? "working" : isCurrent ? "done" : "idle" },
      createElement(
        "div",
        { className: "tools job-tools" },
        needsButton && createElement("button", { className: `button ${run ? "" : "primary"}`, onClick: press }, run ? epidial.say("cancel") : label),
        run ? bar(line ?? epidial.say(share === null ? "jobWaiting" : "jobWorking"), line ? null : share) : awaited && isDue && bar(epidial.say("jobWaiting")),
        !run && !isDue && shown && !isCurrent && createElement("span", { className: "caution" }, epidial.say("jobStale")),
        createElement("span", { className: "unseen", role: "status" }, automatic ? "" : status),
      ),
      createElement("p", { className: "field-message", role: "alert" }, tried === inputs ? problem : null),
      // No button of a result that is out of date can be pressed.
      createElement("fieldset", { className: `job-result ${isCurrent ? "" : "stale"}`, disabled: !isCurrent, role: "none", onClick: noteAgain }, content),
    );
  };

  function forget(name) {
    update(name, { run: null, result: null, problem: null, again: null });
    epidial.finishedJobs.keep(name, null);
  }

  /** Whether the page lacks part of its answer, which a print or a picture must wait for. */
  const isAwaited = () => document.querySelector('[data-awaited][data-state="working"]') !== null;

  return { bar, forget, isAwaited };
})();
