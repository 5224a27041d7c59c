"""Counts in workbooks, whose dates and times are numbers with a format."""

import io
import random
import zipfile
from datetime import datetime, time

import pytest

from footbridge import InputError
from footbridge.inputs.trips import read_trips

MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
STAMP, CLOCK = 1, 2  # the styles below
MAY = [["Counter 12"], [], ["Time", "Quay"]]
MAY += [[(45430 + (23 + hour) / 24, STAMP), people] for hour, people in enumerate([1200, 70, 4])]


def cell(place, value):
    if isinstance(value, str):
        return f'<c r="{place}" t="inlineStr"><is><t>{value}</t></is></c>'
    number, style = value if isinstance(value, tuple) else (value, 0)
    return f'<c r="{place}" s="{style}"><v>{number}</v></c>'


def workbook(more="", **sheets):
    listed = "".join(f'<sheet name="{n}" sheetId="1" r:id="{n}"/>' for n in sheets)
    links = "".join(
        f'<Relationship Id="{n}" Type="{LINKS}/worksheet" Target="worksheets/{n}.xml"/>'
        for n in sheets
    )
    styles = "".join(f'<xf numFmtId="{number}"/>' for number in (0, 22, 20))
    parts = {
        "_rels/.rels": f'<Relationships><Relationship Id="book" Type="{LINKS}/officeDocument" '
        'Target="xl/workbook.xml"/></Relationships>',
        "xl/workbook.xml": f'<workbook {MAIN} xmlns:r="{LINKS}">'
        f"<sheets>{listed}</sheets></workbook>",
        "xl/_rels/workbook.xml.rels": f"<Relationships>{links}</Relationships>",
        "xl/styles.xml": f"<styleSheet {MAIN}><cellXfs>{styles}</cellXfs></styleSheet>",
    }
    for name, rows in sheets.items():
        body = "".join(
            f'<row r="{n}">{"".join(cell(f"{'ABC'[c]}{n}", v) for c, v in enumerate(row))}</row>'
            for n, row in enumerate(rows, 1)
        )
        sheet = f"<worksheet {MAIN}><sheetData>{body}{more}</sheetData></worksheet>"
        parts[f"xl/worksheets/{name}.xml"] = sheet
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return data.getvalue()


def test_dates_through_midnight(export):
    curve = export(workbook(Empty=[], May=MAY))
    assert list(curve.times) == [0, 3600, 7200, 10_800]
    assert list(curve.counts) == [0, 1200, 1270, 1274]
    assert curve.clock == datetime(2024, 5, 18, 23)


def test_times_of_day_and_decimals(export):
    rows = [["time", "count"], *([(minute / 1440, CLOCK), 1.125] for minute in (0, 20, 40))]
    curve = export(workbook(May=rows))
    assert (curve.times[-1], curve.counts[-1], curve.clock) == (3600, 3.375, time(0))


def test_a_sheet_is_chosen(export):
    book = workbook(Notes=[["Counted by camera"]], May=MAY)
    for keys in ({}, {"sheet": "Mai"}):
        with pytest.raises(InputError, match='"May", "Notes"') as caught:
            export(book, **keys)
        assert [export.read(cure).counts[-1] for cure in export.cures(caught.value)] == [1274]
    assert 'sheet "May"' in export(book, sheet=2).note


def test_a_stray_cell_cannot_fill_the_memory(export):
    with pytest.raises(InputError, match="stray cell"):
        export(workbook(f'<row r="1000000">{cell("XFD1000000", 1)}</row>', May=MAY))


def test_damage_is_a_message(export):
    sound, chance, refused = workbook(May=MAY), random.Random(1), 0
    for _ in range(60):
        at = chance.randrange(4, len(sound))
        try:
            curve = export(sound[:at] + chance.randbytes(3) + sound[at + 3 :])
        except InputError:
            refused += 1
        else:
            assert curve.counts[-1] == 1274
    assert refused > 20


def test_trips_on_a_named_sheet(tmp_path):
    rows = [["Morning peak"], [], ["", 1, 2], [1, "-", 1.125], [2, 1200]]
    (path := tmp_path / "trips.xlsx").write_bytes(workbook(May=MAY, Trips=rows))
    curves = read_trips({"file": str(path), "sheet": "trips"}).curves
    assert {p: c.counts[-1] for p, c in curves.items()} == {("1", "2"): 1.125, ("2", "1"): 1200}
