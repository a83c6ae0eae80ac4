"""Small random programs, and their solutions by enumeration."""

import itertools
import random
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from ilp2knap import Column, Model, Row

ROOT = Path(__file__).resolve().parents[3]
PLAN = ROOT / "instances/production-plan.lp"
SEEDS = range(40)


def dot(factors, point):
    return sum(factor * value for factor, value in zip(factors, point, strict=True))


def floats(numbers, missing=None):
    return [missing if number is None else float(number) for number in numbers]


def pulp_integers(problem, *bounds):
    return [problem.add_variable(f"x{place}", *bound, cat="Integer") for place, bound in enumerate(bounds)]


@dataclass
class Program:
    """All in tenths, which no float holds exactly. A row is its factors, its lower side and its upper side."""

    costs: list
    bounds: list
    rows: list
    sense: str

    @classmethod
    def random(cls, seed, rows=None):
        draw = random.Random(seed)
        size = draw.randint(2, 5)

        def tenths():
            return [Fraction(draw.randint(-9, 9), 10) for _ in range(size)]

        bounds = [(low, low + draw.randint(1, 3)) for low in (draw.randint(-2, 1) for _ in range(size))]
        made = []
        for _ in range(rows or draw.randint(1, 3)):
            factors = tenths()
            side = dot(factors, [draw.randint(*bound) for bound in bounds])
            made.append((factors, *draw.choice([(None, side), (side, None), (side, side), (side - 1, side)])))
        return cls(tenths(), bounds, made, draw.choice(["min", "max"]))

    @property
    def names(self):
        return [f"x{place}" for place in range(len(self.costs))]

    def model(self):
        parts = zip(self.names, floats(self.costs), self.bounds, strict=True)
        rows = [
            Row(f"r{place}", dict(zip(self.names, floats(factors), strict=True)), *floats(sides))
            for place, (factors, *sides) in enumerate(self.rows)
        ]
        return Model([Column(name, cost, *bound) for name, cost, bound in parts], rows, sense=self.sense)

    def points(self, rows=None):
        """The solutions of `rows`, by default of all, in lexicographic order."""
        rows = self.rows if rows is None else rows
        box = itertools.product(*(range(low, high + 1) for low, high in self.bounds))
        return [
            point
            for point in box
            if all((low is None or low <= dot(a, point)) and (up is None or dot(a, point) <= up) for a, low, up in rows)
        ]

    def values(self):
        """The objective value of each solution, best first."""
        return sorted((dot(self.costs, point) for point in self.points()), reverse=self.sense == "max")

    def assert_optimal(self, point):
        assert tuple(point) in self.points()
        assert dot(self.costs, map(int, point)) == self.values()[0]


def market_split(rows=9):
    """Factors and sides of equations in binaries, on which a proof takes far longer than any test waits."""
    draw = random.Random(1)
    matrix = [[draw.randrange(10**4) for _ in range(16 * rows)] for _ in range(rows)]
    return matrix, [sum(factors) // 2 for factors in matrix]


def hard_model():
    matrix, sides = market_split()
    names = [f"x{place}" for place in range(len(matrix[0]))]
    rows = [Row(f"r{i}", dict(zip(names, matrix[i], strict=True)), side, side) for i, side in enumerate(sides)]
    return Model([Column(name, 1, upper=1) for name in names], rows)


def packing():
    """Values, weights and capacities: fill those rows as far as can be. Good solutions are easy, and a proof is not."""
    weights, capacities = market_split()
    return [sum(column) for column in zip(*weights, strict=True)], weights, capacities
