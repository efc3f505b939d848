"""Bytes -> tables -> a checked Network."""

from hubnet_core.inputs import cells, distances, samples, schema
from hubnet_core.inputs.months import month_key
from hubnet_core.inputs.options import ReadOptions
from hubnet_core.inputs.reading import Reading, read_files, read_network
from hubnet_core.inputs.report import InputError, Problem, Report

__all__ = [
    "InputError",
    "Problem",
    "ReadOptions",
    "Reading",
    "Report",
    "cells",
    "distances",
    "month_key",
    "read_files",
    "read_network",
    "samples",
    "schema",
]
