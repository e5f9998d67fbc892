#!/usr/bin/env python3
"""HiGHS as a peer, warm-started from its last basis. See benches/compare/process.rs for the protocol.

Only its solve calls are timed, as the rest would measure Python.
"""

import time

import highspy
from protocol import serve

INFINITY: float = highspy.kHighsInf


class Peer:
    """A linear program with a row for each constraint, and two error columns for each preference."""

    def __init__(self) -> None:
        self.program = highspy.Highs()
        self.program.setOptionValue("output_flag", False)
        self.columns: list[int] = []
        self.values: list[float] = []
        self.constraints: list[int] = []
        self.stays: dict[int, int] = {}
        self.edits: dict[int, int] = {}
        self.solves = 0

    def column(self, cost: float, least: float) -> int:
        self.program.addCol(cost, least, INFINITY, 0, [], [])
        return int(self.program.getNumCol()) - 1

    def row(self, terms: list[tuple[int, float]], relation: str, constant: float, weight: float) -> int:
        entries: dict[int, float] = {}
        for variable, factor in terms:
            entries[self.columns[variable]] = entries.get(self.columns[variable], 0.0) + factor
        if weight >= 0:
            entries |= {self.column(weight, 0.0): 1.0, self.column(weight, 0.0): -1.0}
        least = -INFINITY if relation == "<=" else constant
        most = INFINITY if relation == ">=" else constant
        self.program.addRow(least, most, len(entries), list(entries), list(entries.values()))
        return int(self.program.getNumRow()) - 1

    def perform(self, verb: str, words: list[str]) -> None:
        if verb == "variable":
            self.columns.append(self.column(0.0, -INFINITY))
            self.values.append(float(words[0]))
        elif verb == "add":
            terms = list(zip(map(int, words[4::2]), map(float, words[5::2]), strict=True))
            self.constraints.append(self.row(terms, words[0], float(words[1]), float(words[2])))
        elif verb in ("stay", "edit"):
            variable, rows = int(words[0]), self.stays if verb == "stay" else self.edits
            rows[variable] = self.row([(variable, 1.0)], "==", self.values[variable], float(words[1]))
        elif verb == "suggest":
            self.program.changeRowBounds(self.edits[int(words[0])], float(words[1]), float(words[1]))
        else:
            row = self.constraints[int(words[0])] if verb == "remove" else self.edits.pop(int(words[0]))
            self.program.changeRowBounds(row, -INFINITY, INFINITY)

    def solve(self) -> float:
        """Returns the seconds that HiGHS took."""
        start = time.perf_counter()
        self.program.run()
        seconds = time.perf_counter() - start
        solution = self.program.getSolution().col_value
        before, self.values = self.values, [solution[column] for column in self.columns]
        for variable, row in self.stays.items():
            if self.values[variable] != before[variable]:
                self.program.changeRowBounds(row, self.values[variable], self.values[variable])
        self.solves += 1
        return seconds


if __name__ == "__main__":
    serve(Peer)
