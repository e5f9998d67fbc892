#!/usr/bin/env python3
"""PIQP as a least-squares peer. See benches/compare/process.rs for the protocol.

It is an interior-point method, so a frame keeps only the analysis of the matrix. Only its setup and solve
calls are timed, as the rest would measure Python.
"""

import sys
import time
from dataclasses import dataclass

import numpy as np
import piqp  # type: ignore[import-not-found, import-untyped, unused-ignore]
from protocol import serve
from scipy import sparse  # type: ignore[import-not-found, import-untyped, unused-ignore]


@dataclass
class Rule:
    terms: list[tuple[int, float]]
    relation: str
    constant: float
    weight: float


class Program:
    """Preferred equalities are squared in the objective. Other preferences get a variable for the error."""

    def __init__(self, rules: list[Rule], variables: int) -> None:
        self.squared = [rule for rule in rules if rule.weight >= 0 and rule.relation == "=="]
        equalities = [rule for rule in rules if rule.weight < 0 and rule.relation == "=="]
        limits = [rule for rule in rules if rule.relation != "=="]
        soft = [row for row, rule in enumerate(limits) if rule.weight >= 0]
        errors = list(range(variables, variables + len(soft)))
        width = variables + len(soft)

        def matrix(part: list[Rule]) -> sparse.csc_matrix:
            rows = [row for row, rule in enumerate(part) for _ in rule.terms]
            columns, factors = ([term[side] for rule in part for term in rule.terms] for side in (0, 1))
            return sparse.csc_matrix((factors, (rows, columns)), shape=(len(part), width))

        squares = matrix(self.squared)
        self.pulls = squares.T @ sparse.diags(np.array([rule.weight for rule in self.squared]))
        costs = sparse.diags([0.0] * variables + [limits[row].weight for row in soft])
        slack = sparse.csc_matrix(([1.0] * len(soft), (soft, errors)), shape=(len(limits), width))
        arguments = (
            (self.pulls @ squares + costs).tocsc(),
            self.gradient(),
            matrix(equalities),
            np.array([rule.constant for rule in equalities]),
            matrix(limits) + slack,
            np.array([rule.constant if rule.relation == ">=" else -np.inf for rule in limits]),
            np.array([rule.constant if rule.relation == "<=" else np.inf for rule in limits]),
        )
        self.solver = piqp.SparseSolver()
        start = time.perf_counter()
        self.solver.setup(*arguments)
        self.seconds = time.perf_counter() - start

    def gradient(self) -> object:
        return -(self.pulls @ np.array([rule.constant for rule in self.squared]))

    def solve(self) -> float:
        """Returns the seconds that PIQP took since the last answer."""
        self.solver.update(c=self.gradient())
        start = time.perf_counter()
        status = self.solver.solve()
        seconds, self.seconds = self.seconds + time.perf_counter() - start, 0.0
        if status != piqp.PIQP_SOLVED:
            sys.exit(f"PIQP ended with {status}")
        return seconds


class Peer:
    def __init__(self) -> None:
        self.values: list[float] = []
        self.rules: dict[tuple[str, int], Rule] = {}
        self.program: Program | None = None
        self.added = self.solves = 0

    def perform(self, verb: str, words: list[str]) -> None:
        if verb == "suggest":
            self.rules["edit", int(words[0])].constant = float(words[1])
            return
        self.program = None
        if verb == "variable":
            self.values.append(float(words[0]))
        elif verb == "add":
            terms = list(zip(map(int, words[4::2]), map(float, words[5::2]), strict=True))
            self.rules[verb, self.added] = Rule(terms, words[0], float(words[1]), float(words[2]))
            self.added += 1
        elif verb in ("stay", "edit"):
            variable = int(words[0])
            self.rules[verb, variable] = Rule([(variable, 1.0)], "==", self.values[variable], float(words[1]))
        else:
            del self.rules["add" if verb == "remove" else "edit", int(words[0])]

    def solve(self) -> float:
        self.program = self.program or Program(list(self.rules.values()), len(self.values))
        seconds = self.program.solve()
        self.values = self.program.solver.result.x[: len(self.values)].tolist()
        for (verb, variable), rule in self.rules.items():
            if verb == "stay":
                rule.constant = self.values[variable]
        self.solves += 1
        return seconds


if __name__ == "__main__":
    serve(Peer)
