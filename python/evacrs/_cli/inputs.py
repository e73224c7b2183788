"""The input argument and the reading flags that `solve` and `convert` share."""

from __future__ import annotations

import argparse

from evacrs._io import read
from evacrs._network import Network


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", metavar="INPUT", help="a folder with arcs.csv and nodes.csv")
    parser.add_argument("--step", type=float, metavar="SECONDS", help="length of one step")


def read_input(args: argparse.Namespace) -> Network:
    return read(args.input, step=args.step)
