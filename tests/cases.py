"""Random arguments for `Network`, from any source of integers: Hypothesis or a seeded generator."""

from fractions import Fraction
from math import inf

from hypothesis import strategies


def random_case(between, *, constrained=False, nodes=7, size=1):
    """`between(low, high)` gives an integer. `size` stretches people and steps alike."""

    def sometimes(one_in):
        return between(1, one_in) == one_in

    def amount(most):
        whole = between(0, most * unit)
        return whole if unit == 1 else Fraction(whole, unit)

    count = between(1, nodes)
    unit = (1, 1, 1, 2, 3, 10)[between(0, 5)]
    exits = sorted({0, *(between(0, count - 1) for _ in range(between(0, 2)))})
    ends = [(between(0, count - 1), between(0, count - 1)) for _ in range(between(0, 3 * count))]
    # A way out for most nodes, so that most cases have an answer.
    ends += [(node, between(max(0, node - 3), node - 1)) for node in range(1, count) if not sometimes(12)]
    case = {
        "tail": [tail for tail, _ in ends],
        "head": [head for _, head in ends],
        "capacity": [0 if sometimes(15) else inf if sometimes(12) else 1 + amount(3) for _ in ends],
        "transit": [between(0, 4) * (between(1, size) if sometimes(3) else 1) for _ in ends],
        "supply": [0 if sometimes(3) else amount(14 * size) for _ in range(count)],
        "exits": exits,
    }
    if constrained and sometimes(2):
        case["exit_capacity"] = {node: amount(5 * count * size) for node in exits if not sometimes(3)}
    if constrained and sometimes(2):
        late = [{between(0, 12 * size): amount(8 * size) for _ in range(between(1, 3))} for _ in range(count)]
        case["supply"] = [
            people if sometimes(2) else now for now, people in zip(case["supply"], late, strict=True)
        ]
    if constrained and sometimes(2):
        case["opens"] = [between(0, 8 * size) if sometimes(3) else 0 for _ in ends]
        case["closes"] = [opens + between(0, 10 * size) if sometimes(3) else inf for opens in case["opens"]]
    return case


def random_question(between, case, *, size=1):
    """Arguments for `solve` that fit the case."""
    question = [{}, {}, {"partial": True}, {"deadline": between(0, 20 * size)}][between(0, 3)]
    if not case.get("exit_capacity") and between(0, 2) == 2:
        question["objective"] = "earliest"
    return question


@strategies.composite
def cases(draw, **options):
    return random_case(lambda low, high: draw(strategies.integers(low, high)), **options)
