// Plays a video from the reader's own disk, beside the time line. Each session keeps its own file and start.

class Player {
  /** `onTime(seconds, playing)` hears where the video is, on the time line's clock. */
  constructor(onTime) {
    this.video = byId("video");
    this.films = new Map();
    byId("video-file").addEventListener("change", ({ target }) => {
      if (!target.files.length) return;
      if (this.film.url) URL.revokeObjectURL(this.film.url);
      Object.assign(this.film, { url: URL.createObjectURL(target.files[0]), name: target.files[0].name });
      target.value = "";
      this.load();
    });
    byId("video-start").addEventListener("input", ({ target }) => {
      this.film.start = target.valueAsNumber || 0;
      this.seek();
    });
    this.video.addEventListener("loadedmetadata", () => {
      this.video.classList.toggle("sound", !this.video.videoHeight);
      this.seek();
    });
    this.video.addEventListener("timeupdate", () => {
      if (this.video.readyState) onTime(this.video.currentTime + this.film.start, !this.video.paused);
    });
    this.video.addEventListener("error", () => this.say(`This browser cannot play ${this.film.name}. MP4 (H.264) usually works.`));
  }

  open(session, sheet) {
    if (!this.films.has(session.name)) this.films.set(session.name, { start: 0 });
    const film = this.films.get(session.name);
    byId("player").hidden = !sheet.timed;
    this.moment = null;
    if (film === this.film) return;
    this.film = film;
    byId("video-start").value = film.start;
    this.load();
  }

  close() {
    this.video.pause();
    byId("player").hidden = true;
  }

  load() {
    const { url, name } = this.film;
    this.video.hidden = !url;
    if (url) this.video.src = url;
    else this.video.removeAttribute("src");
    this.video.load();
    this.say(name ?? "It stays on your computer.");
  }

  seek(moment = this.moment) {
    this.moment = moment;
    if (moment === null || !this.video.readyState) return;
    const time = moment - this.film.start, outside = time < 0 || time > this.video.duration;
    this.video.currentTime = Math.min(Math.max(time, 0), this.video.duration);
    this.say(outside ? `${clock(moment)} is outside ${this.film.name}. Check where the video starts.` : this.film.name);
  }

  say(words) {
    byId("video-note").textContent = words;
  }
}
