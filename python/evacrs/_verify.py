"""The public check of a solution."""

from __future__ import annotations

from evacrs._errors import InputError
from evacrs._grid import Grid, as_network
from evacrs._network import Network
from evacrs._proof import check_answer
from evacrs._solution import Solution


def verify(network: Network | Grid, solution: Solution) -> None:
    """Check, in exact arithmetic and without the solver, that `solution` is optimal for `network`.

    The plan must keep to every capacity and window and have everyone safe in time, and the
    certificate must rule out a faster one.

    Raises:
        VerificationError: It names the first fault found.
    """
    if not isinstance(network, Network | Grid) or not isinstance(solution, Solution):
        given = f"{type(network).__name__} and {type(solution).__name__}"
        raise InputError(f"verify needs a network and a solution, not {given}")
    check_answer(as_network(network, "verify"), solution._answer, solution._plan(), solution._scale)
