"""Bytes -> tables -> a checked Network.

sources finds each table's sheets (text_files, workbooks). headers finds a sheet's header, and bands, corners
and spreads read that of a pivot table; body, shifts, labels and documents sort its rows; layouts makes of
them a list of cells per column of the schema. numbers, units, periods and directory interpret the cells;
terminals, demand, distance_table, fleet and rates build the network's parts; cte reads XML waybills;
coordinates and places say where a terminal is; ends and coverage say which one serves a town; reading runs it
all and gathers one report. osrm and roads fetch distances from a routing server.
"""

from hubnet_core.inputs import cells, distances, places, samples, schema
from hubnet_core.inputs.costs import with_monthly_costs
from hubnet_core.inputs.months import month_key
from hubnet_core.inputs.options import Place, ReadOptions
from hubnet_core.inputs.plans import read_paths, read_vehicle_counts
from hubnet_core.inputs.questions import QUESTIONS
from hubnet_core.inputs.reading import Reading, read_files, read_network
from hubnet_core.inputs.report import InputError, Problem, Report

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
