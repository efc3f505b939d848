"""Bytes -> tables -> a checked Network. reading.py runs the steps, which have a folder each."""

from hubnet_core.inputs import cells, samples, schema
from hubnet_core.inputs.km import distances
from hubnet_core.inputs.options import Place, ReadOptions
from hubnet_core.inputs.plans import read_paths, read_vehicle_counts
from hubnet_core.inputs.questions import QUESTIONS
from hubnet_core.inputs.reading import Reading, read_files, read_network
from hubnet_core.inputs.report import InputError, Problem, Report
from hubnet_core.inputs.spelling import places
from hubnet_core.inputs.spelling.months import month_key
from hubnet_core.inputs.tables.costs import with_monthly_costs

__all__ = [
    "QUESTIONS",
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
    "with_monthly_costs",
]
