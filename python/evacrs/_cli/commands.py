"""What each command does."""

from __future__ import annotations

import argparse
import json
import sys
from contextlib import suppress

from evacrs._cli.bar import progress_bar
from evacrs._cli.digest import digest
from evacrs._cli.inputs import read_input
from evacrs._demo import demo
from evacrs._errors import InputError, TooLargeError
from evacrs._files import require_writable
from evacrs._grid import Grid, as_network
from evacrs._io import write_folder
from evacrs._network import Network
from evacrs._progress import Watch
from evacrs._report import check_export, check_report, export, report
from evacrs._solution import load
from evacrs._solve import solve
from evacrs._summary import headline
from evacrs._verify import verify
from evacrs._words import plain


def run_demo(args: argparse.Namespace) -> None:
    _solve_and_tell(demo(), args)


def run_solve(args: argparse.Namespace) -> None:
    _solve_and_tell(read_input(args), args)


def _solve_and_tell(network: Network | Grid, args: argparse.Namespace) -> None:
    if args.out is not None:
        require_writable(args.out)
    if args.report is not None:
        check_report(args.report)
    if args.export is not None:
        check_export(args.export)
    with progress_bar() as progress:
        watch = Watch(args.time_limit, progress)
        solution = solve(
            network,
            method=args.method,
            objective=args.objective,
            deadline=args.deadline,
            partial=args.partial,
            time_limit=args.time_limit,
            progress=progress,
        )
        # The load of each exit needs the plan, which belongs under the bar and the time limit too.
        with suppress(TooLargeError):
            solution._prepare_summary(watch)
    if args.out is not None:
        solution.save(args.out)
    if args.report is not None:
        report(solution, args.report, title=args.title)
    if args.export is not None:
        print(f"Wrote {plain(', '.join(map(str, export(solution, args.export))))}.", file=sys.stderr)
    if args.json and isinstance(network, Network):
        _warn_of_notes(network)
    print(json.dumps(digest(solution)) if args.json else solution.summary())


def run_verify(args: argparse.Namespace) -> None:
    solution = load(args.solution)
    verify(solution.network, solution)
    solution._answer.trusted = True
    if args.json:
        print(json.dumps(digest(solution) | {"verified": True}))
    else:
        print(f"Verified: the plan and the certificate hold. {headline(solution)}")


def run_convert(args: argparse.Namespace) -> None:
    if (args.folder is None) == (args.out is None):
        raise InputError("convert needs one folder to write to: evacrs convert INPUT FOLDER")
    folder = args.out if args.folder is None else args.folder
    network = as_network(read_input(args), "convert")
    write_folder(network, folder)
    _warn_of_notes(network)
    print(f"Wrote {network._node_count:,} nodes and {len(network._tail):,} arcs to {folder}.")


def _warn_of_notes(network: Network) -> None:
    for note in network._details.notes:
        print(f"Note: {plain(note)}", file=sys.stderr)
