"""Random networks: the reference agrees, and the proof holds."""

from math import inf
from random import Random

import pytest
from hypothesis import HealthCheck, given, seed, settings

import evacrs
import reference
from cases import cases, random_case, random_question
from checks import check_against_reference, check_solution
from fuzz import networks

PARTS, EXAMPLES_PER_PART = 4, 520


@pytest.mark.parametrize("part", range(PARTS))
def test_plain_networks(part):
    ran = []

    @seed(part)
    @settings(
        max_examples=EXAMPLES_PER_PART, deadline=None, database=None, suppress_health_check=list(HealthCheck)
    )
    @given(cases())
    def compare(case):
        ran.append(1)
        network, time = evacrs.Network(**case), reference.evacuation_time(case)
        if time is None:
            with pytest.raises(evacrs.InfeasibleError):
                evacrs.solve(network)
            return
        solution = evacrs.solve(network, method="general")
        assert solution.time == time == evacrs.solve(network).time
        check_solution(network, solution)

    compare()
    assert PARTS * len(ran) >= 2000


@pytest.mark.parametrize("part", range(4))
def test_every_mix_of_constraints_and_questions(part):
    mixes = set()
    for number in range(200):
        rng = Random(f"{part} {number}")
        case = random_case(rng.randint, constrained=True, nodes=6)
        network = evacrs.Network(**case)
        question = {"partial": True} | random_question(rng.randint, case)
        solution = evacrs.solve(network, **question)
        check_solution(network, solution)
        check_against_reference(case, solution)
        late = any(isinstance(people, dict) for people in case["supply"])
        mixes.add((late, "opens" in case, bool(case.get("exit_capacity"))))
    assert len(mixes) == 8


@pytest.mark.parametrize("part", range(2))
def test_a_short_fuzz_run(part):
    covered = networks.check_all(range(500 * part, 500 * part + 500))
    assert set(covered) >= {"grid", "layered", "tree", "general", "partial", "deadline", "objective"}


def improvements(case, rng):
    node, arc = rng.randrange(len(case["supply"])), rng.randrange(len(case["tail"]))

    def raised(field, by):
        return {field: [value + by if index == arc else value for index, value in enumerate(case[field])]}

    yield {"exits": [*case["exits"], node]}
    yield raised("capacity", rng.choice([1, 5, inf]))
    yield {"exit_capacity": {node: room + 3 for node, room in case.get("exit_capacity", {}).items()}}
    if "closes" in case:
        yield raised("closes", rng.choice([1, 5, inf]))


def test_an_improvement_never_makes_the_answer_worse():
    def merit(case):
        solution = evacrs.solve(evacrs.Network(**case), partial=True)
        return solution.evacuated, -solution.time

    better = 0
    for number in range(300):
        rng = Random(number)
        case = random_case(rng.randint, constrained=True, nodes=12)
        before = merit(case)
        for change in improvements(case, rng) if case["tail"] else ():
            after = merit(case | change)
            assert after >= before, (number, change)
            better += after > before
    assert better > 50
