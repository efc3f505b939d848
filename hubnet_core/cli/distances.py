"""hubnet distances: a table of road distances, from an OSRM server."""

from argparse import Namespace
from typing import Any

from hubnet_core.cli import flags
from hubnet_core.errors import require
from hubnet_core.language import Message


def add_commands(subparsers: Any) -> None:
    parser = flags.add_reading_command(subparsers, "distances", "write road distances from an OSRM server")
    add = parser.add_argument
    add("--osrm", metavar="URL", required=True, help="the server, which is sent the terminals' coordinates")
    add("--out", metavar="FILE", type=flags.path, required=True, help="the table to write, as CSV")
    add("--keep-listed", action="store_true", help="keep the distances that DATA lists; fetch the others")
    add("--timeout", metavar="S", type=flags.number, default=30.0, help="for each request (default: 30)")
    flags.add_style_and_quiet(add)
    parser.set_defaults(run=_run)


def _run(args: Namespace) -> None:
    import numpy as np

    from hubnet_core.cli.progress import ProgressLines, tell
    from hubnet_core.cli.reading import read_data
    from hubnet_core.inputs.km.distances import listed_km
    from hubnet_core.inputs.km.osrm import Server
    from hubnet_core.inputs.km.roads import HOURS_ARE_ESTIMATES, fetch_distances, with_road_distances
    from hubnet_core.outputs.files import csv_bytes
    from hubnet_core.outputs.folder import check_writable, write_folder
    from hubnet_core.outputs.network_files import distances_table
    from hubnet_core.search import Budget, Search

    server, out = Server(args.osrm, args.timeout), args.out
    require(not out.is_dir(), Message("{path} is a folder, not a file.", path=out))
    check_writable(out.parent)
    network = read_data(args, args.days).network
    untimed = Search(Budget(iterations=1), None if args.quiet else ProgressLines())
    roads = fetch_distances(network, server, untimed)
    table = distances_table(with_road_distances(network, roads, args.keep_listed))
    write_folder({out.name: csv_bytes(table, args.csv_style)}, out.parent)
    for gap in roads.gaps():
        tell(f"warning: {gap}")
    size, own = len(network.terminals), np.isfinite(listed_km(network) + roads.km).sum()
    if own and not args.keep_listed:
        tell(f"note: {own:,} pairs that DATA lists have the server's km instead. --keep-listed keeps yours.")
    if "hours" in table and roads.hours is not None and np.isfinite(roads.hours).any():
        tell(f"note: {HOURS_ARE_ESTIMATES}")
    written = table["km"].count()  # a row may hold only listed days
    print(f"Wrote {written:,} of the {size * (size - 1):,} pairs to {out}. Any others stay estimated.")
