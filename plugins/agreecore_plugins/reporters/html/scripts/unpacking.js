// Reads a sheet's data as packing.py wrote them, and only when they are wanted. Times become seconds.

function summed(steps) {
  let total = 0;
  return steps.map((step) => (total += step));
}

class SheetData {
  static async of(anchor) {
    const letters = atob(byId(`${anchor}-data`).textContent), bytes = new Uint8Array(letters.length);
    for (let at = 0; at < bytes.length; at++) bytes[at] = letters.charCodeAt(at);
    const stream = new Response(bytes).body.pipeThrough(new DecompressionStream("deflate"));
    return Object.assign(new SheetData(), await new Response(stream).json());
  }

  scaled(time) {
    return this.timed ? time / 1e6 : time;
  }

  spans(steps) {
    const times = summed(steps).map((time) => this.scaled(time));
    return { start: times.filter((_, at) => at % 2 === 0), end: times.filter((_, at) => at % 2 === 1) };
  }

  session(at) {
    const { name, window, records } = this.sessions[at];
    return {
      at,
      name,
      window: window.map((stretch) => stretch.map((time) => this.scaled(time))),
      links: this.linkers.map((linker) => linker.links[at]?.map(summed)),
      records: records.map((record) => ({
        ...record,
        ...this.spans(record.spans),
        lanes: record.lane.reduce((most, lane) => Math.max(most, lane), 0) + 1,
      })),
    };
  }

  /** The disagreements behind a matrix, in order. */
  misses(matrix) {
    return (matrix.sessions ?? []).flatMap((own, session) => {
      if (!own) return [];
      const spans = own.spans && this.spans(own.spans), columns = own.events?.map(summed);
      return own.row.map((row, at) => {
        const events = columns?.map((column) => column[at]), coded = events?.filter((event) => event >= 0) ?? [0];
        const start = spans ? spans.start[at] : Math.min(...coded), end = spans ? spans.end[at] : Math.max(...coded) + 1;
        return { session, row, column: own.column[at], start, end, events, item: own.items?.[at] };
      });
    });
  }
}
