"""Bytes -> tables -> a checked Network.

sources finds each table's sheet (text_files, workbooks); headers and layouts turn it into a list of cells per
column of the schema; numbers, periods and directory interpret the cells; terminals, pairs and fleet build the
network's parts; reading runs it all and gathers one report.
"""

from hubnet_core.inputs import cells, distances, places, samples, schema
from hubnet_core.inputs.months import month_key
from hubnet_core.inputs.options import Place, ReadOptions
from hubnet_core.inputs.plans import read_paths, read_vehicle_counts
from hubnet_core.inputs.reading import Reading, read_files, read_network
from hubnet_core.inputs.report import InputError, Problem, Report

__all__ = [
    "InputError",
    "Place",
    "Problem",
    "ReadOptions",
    "Reading",
    "Report",
    "cells",
    "distances",
    "month_key",
    "places",
    "read_files",
    "read_network",
    "read_paths",
    "read_vehicle_counts",
    "samples",
    "schema",
]
