"""Timing in turns, and printing the result."""

import os
import statistics
import time
from collections.abc import Callable, Iterable, Mapping
from typing import TypeVar

Key = TypeVar("Key")

CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def timed(call: Callable[[], object]) -> Callable[[], float]:
    """A runner that returns the seconds that `call` takes. Freeing its result does not count."""

    def run() -> float:
        start = time.perf_counter()
        _result = call()
        return time.perf_counter() - start

    return run


def race(runners: Mapping[Key, Callable[[], float]], rounds: int) -> dict[Key, float]:
    """Each runner's median seconds. They take turns, so that a busy moment slows them alike."""
    results = [{key: run() for key, run in runners.items()} for _ in range(rounds)]
    return {key: statistics.median(result[key] for result in results) for key in runners}


def print_table(head: list[str], rows: Iterable[list[str]]) -> None:
    print("|", " | ".join(head), "|")
    print("|---" * len(head) + "|")
    for row in rows:
        print("|", " | ".join(row), "|", flush=True)
    print()
