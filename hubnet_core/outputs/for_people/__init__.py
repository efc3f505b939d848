"""What people print and read: the report, the docks' sheets and the workbook."""
