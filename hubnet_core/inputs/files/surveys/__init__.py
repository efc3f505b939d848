"""What calamine does not tell of a sheet, from a pass over the file before calamine opens it.

It lays out a sheet's whole rectangle, so one stray cell far away would exhaust the memory. It gives a failed
formula as an empty cell, which would lose data. And it shows hidden rows like any other.
"""
