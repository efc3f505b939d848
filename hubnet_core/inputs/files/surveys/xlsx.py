"""An XLSX workbook. Searching a sheet for patterns is many times quicker than parsing its XML."""

import re
from xml.etree import ElementTree

from hubnet_core.inputs.files.sheets import column_position
from hubnet_core.inputs.files.surveys.survey import Survey

_CELL = rb'<(?:\w+:)?c r="([A-Z]{1,3})(\d+)"'
_FAR_COLUMN = re.compile(rb' r="([A-Z]{2,3})\d+"[^>]*(?<!/)>')
_ROW_NUMBER = re.compile(rb' r="[A-Z]*(\d+)"')
_ERROR_CELL = re.compile(_CELL + rb'[^>]* t="e"')
_UNCALCULATED_CELL = re.compile(_CELL + rb'(?![^>]*"str")[^>]*><f[^>]*>[^<]*</f>(?:<v ?/>|<v></v>|</c>)')
_HIDDEN = re.compile(rb' hidden="(?:1|true)"')
_ROW = re.compile(rb'<(?:\w+:)?row\b[^>]*? r="(\d+)"')


def visible_sheets(workbook: bytes) -> dict[str, str]:
    """Name -> the id of the link to its part."""
    return {
        tab.attrib["name"]: next(value for key, value in tab.items() if key.endswith("}id"))
        for tab in ElementTree.fromstring(workbook).iterfind("{*}sheets/{*}sheet")
        if tab.get("state", "visible") == "visible"
    }


def survey_sheet(xml: bytes) -> Survey:
    last_value = max(xml.rfind(b"v>"), xml.rfind(b"is>"), 0)
    last_cell = _ROW_NUMBER.match(xml, max(xml.rfind(b' r="', 0, last_value), 0))
    width = max(column_position(letters.decode()) for letters in {b"Z", *_FAR_COLUMN.findall(xml)}) + 1
    survey = Survey(int(last_cell[1]) if last_cell else 0, width)
    failed = _ERROR_CELL.findall(xml) if b't="e"' in xml else []
    failed += _UNCALCULATED_CELL.findall(xml) if b"</f>" in xml else []
    for letters, row in failed:
        survey.add_cell(int(row) - 1, column_position(letters.decode()), failed=True)
    tags = (_ROW.match(xml, xml.rfind(b"<", 0, found.start())) for found in _HIDDEN.finditer(xml))
    survey.hidden = [int(row[1]) - 1 for row in tags if row]
    return survey
