"""Simulated observers, the same for every run and for both sides."""

import numpy as np

WORDS = np.array(["rest", "walk", "groom", "feed", "drink", "play", "sniff", "rear", "dig", "chase"])
ACCURACY = 0.85
OBSERVERS = ("first", "second")


def labels(items, observers, codes=10, missing=0.0):
    """Items by observers: whole numbers, or floats with NaN if a share of them is missing."""
    random, shape = np.random.default_rng(1), (items, observers)
    truth = random.integers(codes, size=(items, 1))
    given = np.where(random.random(shape) < ACCURACY, truth, random.integers(codes, size=shape))
    return np.where(random.random(shape) < missing, np.nan, given) if missing else given


def records(events, seconds=None, codes=10, seed=1):
    """Two observers' (code, onset, offset) columns in milliseconds, with no gaps; by default 6 s an event.

    Each misses a tenth of what happened, mistakes some codes, and is early or late by a tenth of an event.
    """
    random, end = np.random.default_rng(seed), 1000 * (seconds or 6 * events)
    happened = events * 10 // 9
    times, truth = random.uniform(0, end, happened), random.integers(codes, size=happened)
    both = []
    for _ in OBSERVERS:
        seen = random.permutation(happened)[:events]
        code = np.where(random.random(events) < ACCURACY, truth[seen], random.integers(codes, size=events))
        noted = (times[seen] + random.normal(0, end / events / 10, events)) % (end - 100)
        order = noted.argsort()
        place = np.arange(events)  # It pushes the onsets at least a millisecond apart.
        onset = np.maximum.accumulate(noted[order].astype(np.int64) - place) + place
        onset[0] = 0
        both.append((code[order], onset, np.append(onset[1:], end)))
    return both


def columns(both):
    """Records as `agreecore.events` takes them."""
    code, onset, offset = map(np.concatenate, zip(*both, strict=True))
    observer = np.repeat([1, 2], [len(record[0]) for record in both])
    return {"observer": observer, "code": code, "onset": onset / 1000, "offset": offset / 1000}


def write_sessions(path, sessions, events):
    """An events CSV with two observers, who each have this many events in every session."""
    with open(path, "w", encoding="utf-8") as file:
        file.write("session,observer,code,onset,offset\n")
        for session in range(1, sessions + 1):
            for observer, (code, onset, offset) in zip(OBSERVERS, records(events, seed=session), strict=True):
                rows = zip(
                    WORDS[code].tolist(), (onset / 1000).tolist(), (offset / 1000).tolist(), strict=True
                )
                file.writelines(f"s{session},{observer},{c},{on:.3f},{off:.3f}\n" for c, on, off in rows)
