"""CT-e, the XML waybills that every Brazilian carrier issues, as demand.

files finds the XML in folders and ZIPs; parsing and measures read one; standing and letters say which
documents are in force, and as what; chains and ledger count each cargo once; demand turns that into freight
between terminals.
"""
