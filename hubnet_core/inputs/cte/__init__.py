"""CT-e, the XML waybills that every Brazilian carrier issues, as demand.

files finds the XML in folders and ZIPs; parsing and measures read one; ledger decides which documents count;
demand turns those into freight between terminals.
"""
