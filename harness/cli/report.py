"""`crosscut report`: draw the reports again from saved results."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from crosscut.harness.cli.console import say
from crosscut.records import load
from crosscut.reports import write_reports


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("results", type=Path, metavar="DIR", help="a folder with results.json, or the file")
    parser.add_argument(
        "--out", type=Path, metavar="DIR", help="where to write (default: beside the results)"
    )


def run(arguments: Namespace) -> int:
    source: Path = arguments.results
    record = load(source)
    for path in write_reports(record, arguments.out or (source if source.is_dir() else source.parent)):
        say(str(path))
    return 0
