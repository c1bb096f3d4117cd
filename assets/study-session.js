// One open study's link to the server. Edits leave in the order they were made, one request at a
// time, and stay queued until they are acknowledged. Each answer says what the page should show.
(() => {
  const keelwatt = (window.keelwatt ??= {});
  const TYPING_MS = 300;
  const POLL_RUNNING_MS = 600;
  const POLL_IDLE_MS = 5000;
  const RETRY_MS = 2000;
  const OFFLINE = "The server does not answer. Your changes are kept on this page, and sent when it is back.";

  keelwatt.Session = class {
    constructor(view) {
      this.view = view;
      this.editor = Math.random().toString(36).slice(2);
      this.typed = new Map();
      this.queue = [];
      this.sending = [];
      this.trouble = "";
      // Counts the times that the draft was replaced while the user had it open.
      this.epoch = 0;
      // The drafts before and after each change that can be undone, latest last.
      this.undoable = [];
      this.open = true;
      this.changed = () => {};
    }

    get unsaved() {
      return [...this.sending, ...this.queue, ...this.typed.values()];
    }

    // A `late` edit, such as a name that other fields refer to, waits until the field is left.
    type(edit, late) {
      this.typed.set(JSON.stringify(edit.path), edit);
      clearTimeout(this.typing);
      if (!late) this.typing = setTimeout(() => this.send(), TYPING_MS);
      this.changed();
    }

    send(...edits) {
      clearTimeout(this.typing);
      this.queue.push(...this.typed.values(), ...edits);
      this.typed.clear();
      if (this.queue.length) this.exchange();
      this.changed();
    }

    request(edits, keepalive = false) {
      const { study, state, seen } = this.view;
      return fetch(keelwatt.url(`api/studies/${study}/page`), {
        method: "POST",
        headers: { "Content-Type": "application/json" },
        body: JSON.stringify({ state, seen, editor: this.editor, edits }),
        keepalive,
      });
    }

    async exchange() {
      if (this.busy) return;
      clearTimeout(this.polling);
      this.busy = true;
      this.sending = this.queue.splice(0);
      try {
        await this.receive(await this.request(this.sending));
      } catch {
        this.trouble = OFFLINE;
      }
      if (this.trouble) this.queue.unshift(...this.sending);
      this.sending = [];
      this.busy = false;
      if (this.undoWaits && !this.unsaved.length) this.undo();
      this.changed();
      this.next();
    }

    async receive(response) {
      const answer = await response.json().catch(() => ({}));
      this.trouble = "";
      if (response.status === 401 || response.redirected) {
        this.trouble = "You are signed out. Sign in again in another tab, and your changes here will be saved.";
      } else if (response.status > 500) {
        this.trouble = answer.error ?? OFFLINE;
      } else if (!response.ok) {
        if (this.sending.length) keelwatt.toast(answer.error ?? "That change could not be made.", { error: true });
      } else if (!(answer.theirs && (this.queue.length || this.typed.size))) {
        // Another person's version is not loaded during an edit. The edit then causes a conflict.
        this.accept(answer);
      }
    }

    accept(answer) {
      if (answer.theirs || this.sending.some((edit) => ["restore", "take_theirs"].includes(edit.do))) this.epoch++;
      this.view = { ...answer, parts: { ...this.view.parts, ...answer.parts } };
      if (!this.open) return;
      if (answer.go) return keelwatt.go(answer.go, answer.notice);
      if (!answer.notice) return;
      const { text, error, undo } = answer.notice;
      if (undo) this.undoable.push({ before: undo, after: answer.state.draft });
      keelwatt.toast(text, { error, undo: undo && (() => this.undo()) });
    }

    get canUndo() {
      return !this.unsaved.length && this.undoable.at(-1)?.after === this.view.state.draft;
    }

    undo() {
      // The change to undo may still be on its way.
      this.undoWaits = this.unsaved.length > 0;
      if (this.undoWaits || !this.undoable.length) return;
      if (!this.canUndo) return keelwatt.toast("The study has been edited since, so this can no longer be undone.");
      this.send({ do: "restore", json: this.undoable.pop().before });
      keelwatt.toast("Undone.");
    }

    next() {
      if (this.queue.length && !this.trouble) return this.exchange();
      if (!this.open && !this.queue.length) return;
      const wait = this.trouble ? RETRY_MS : this.view.active ? POLL_RUNNING_MS : POLL_IDLE_MS;
      const idle = () => document.hidden && !this.queue.length;
      this.polling = setTimeout(() => (idle() ? this.next() : this.exchange()), wait);
    }

    // The page is going away. Edits apply to the last acknowledged draft, so a repeat does no harm.
    leave() {
      const edits = this.unsaved;
      if (edits.length) this.request(edits, true).catch(() => {});
    }

    close() {
      this.open = false;
      clearTimeout(this.polling);
      this.send();
    }
  };
})();
