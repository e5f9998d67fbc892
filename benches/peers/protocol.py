"""The peer's side of the protocol of benches/compare/process.rs."""

import sys
from collections.abc import Callable
from typing import Protocol


class Solver(Protocol):
    values: list[float]
    solves: int

    def perform(self, verb: str, words: list[str]) -> None:
        """Carries out anything but a solve or a reset."""

    def solve(self) -> float:
        """Returns the seconds that count."""


def serve(new: Callable[[], Solver]) -> None:
    peer, times = new(), [0.0, 0.0]
    for verb, *words in map(str.split, sys.stdin.readlines()):
        if verb == "reset":
            peer = new()
        elif verb == "solve":
            phase = min(peer.solves, 1)
            times[phase] += peer.solve()
            if words == ["1"]:
                print(*peer.values)
        else:
            peer.perform(verb, words)
    print(*times)
