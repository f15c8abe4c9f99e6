import csv
import io
import re
from dataclasses import replace
from datetime import date, datetime
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from foundation.errors import UserError
from records.clinical_scores import read_scores, store_scores
from records.patient_lists.dates import read_date
from records.patient_lists.transfer import KINDS, export_patients, read_patient_list
from records.patients import find_patient, read_roster

CLEAN = """\
ID,Affected side,Brunnstrom stage,Date of stroke,Notes,Assessed on,Fugl-Meyer arm,Pain
007,left,2,2024-03-14,肩部疼痛,2024-04-02,12,3.5
007,left,2,2024-03-14,肩部疼痛,2024-05-20,19,
P2,right,4,2023-11-05,,,,
"""
EXPECTED = [
    ("007", "left", 2, date(2024, 3, 14), "肩部疼痛", {
        date(2024, 4, 2): {"fugl_meyer_arm": 12, "pain": 3.5},
        date(2024, 5, 20): {"fugl_meyer_arm": 19},
    }),
    ("P2", "right", 4, date(2023, 11, 5), "", {}),
]  # fmt: skip
FORMULAS = ["=1+1", "+SUM(A1)", "-2", "@A1", "'=1", "＝1", '=HYPERLINK("x","y")', '="007"']


def stored(data):
    patients = [entry.patient for entry in read_roster(data).entries]
    return [
        (p.id, p.affected, p.brunnstrom, p.stroke_date, p.notes, read_scores(p)) for p in patients
    ]


def imported(content, data, order=None):
    content = content.encode() if isinstance(content, str) else content
    read_patient_list(content, "list", data, order).store()
    return stored(data)


def test_a_full_width_comma_within_a_note_of_several_lines_stays(tmp_path):
    notes = "第一行\n肩痛，手肿\n第三行"
    (patient,) = imported(f'ID,Affected side,Notes\nP1,left,"{notes}"\nP2，right\n', tmp_path)[:1]
    assert (patient[4], stored(tmp_path)[1][:2]) == (notes, ("P2", "right"))


def workbook(rows, **formats):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cell, number_format in formats.items():
        book.active[cell].number_format = number_format
    book.save(file := io.BytesIO())
    return file.getvalue()


SAVED = {
    "clean": CLEAN,
    "Excel, Unicode text": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "Excel, Chinese": CLEAN.replace("left", "左")
    .replace("2024-03-14", "2024年3月14日")
    .encode("gbk"),
    "Excel, German": CLEAN.replace(",", ";")
    .replace("3.5", "3,5")
    .replace("2024-04-02", "2.4.2024"),
    "title and gaps": "Ward 3, patients\n,,,\n"
    + CLEAN.replace("\nP2", "\n,,,\n\nP2")
    + "Total,,,,,,31\nPrinted on Monday\n",
    "headings": CLEAN.replace("ID", "Patient ID").replace("Fugl-Meyer arm", "FMA-UE (0-66)"),
    "American": CLEAN.replace("2024-03-14", "3/14/2024").replace("2024-04-02", "4/2/24"),
    "British": CLEAN.replace("2024-03-14", "14/03/2024").replace("2024-04-02", "02/04/2024"),
    "typed": CLEAN.replace("left,2", " L ,II").replace(",12,", ",12/66,").replace("007", "'007"),
    "workbook": workbook(
        [
            ["Ward 3"],
            [],
            CLEAN.splitlines()[0].split(","),
            [7, "Left", 2, datetime(2024, 3, 14), "肩部疼痛", date(2024, 4, 2), 12, 3.5],
            ["007", None, None, None, None, "20 May 2024", 19.0],
            ["P2", "right", 4, "2023/11/5"],
        ],
        A4="000",
    ),
}


@pytest.mark.parametrize("form", SAVED)
def test_a_list_reads_alike_however_it_was_saved(tmp_path, form):
    assert imported(SAVED[form], tmp_path) == EXPECTED


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2023-11-05", "05/11/2023", "line 4: Date of stroke: '05/11/2023' .* day first or"),
        ("2023-11-05", "2023-02-30", "line 4: .* no such day"),
        ("2023-11-05", "45235", "line 4: .* count of days"),
        ("2023-11-05", "2999-01-01", "line 4: .* in the future"),
        ("right", "both", "line 4: Affected side: 'both' is not known"),
        ("right", "", "line 4: Patient P2 is new"),
        (",19,", ",91,", "line 3: Fugl-Meyer arm cannot be 91"),
        ("2024-05-20", "", "line 3: These scores have no date"),
        ("2024-05-20", "2024-04-02", "line 3: .* differs from that in line 2"),
        ("3.5", "3,5", "line 2: '5' stands in a column with no heading"),
        ("P2", "../P2", "line 4: .* cannot be a patient's ID"),
        ("P2", "7", "line 4: '7' looks like patient '007'"),
        ("P2", "", "line 4: The ID is missing"),
        ("Fugl-Meyer arm", "Fugl-Meyer", "line 1: the heading 'Fugl-Meyer' is unclear"),
        ("Affected side", "Side", "line 1: the heading 'Side' is unclear"),
        ("Pain", "Fugl-Meyer arm", "line 1: .* both stand for"),
        ("ID,", "Name,", "lists no patient"),
    ],
)
def test_a_mistake_is_named_with_its_line_and_nothing_is_stored(tmp_path, old, new, message):
    with pytest.raises(UserError, match=message):
        imported(CLEAN.replace(old, new), tmp_path)
    assert stored(tmp_path) == []


def test_the_order_of_day_and_month_can_be_given(tmp_path):
    text = "ID,Affected side,Date of stroke\nA,left,05/11/2023\n"
    assert imported(text, tmp_path, "month first")[0][3] == date(2023, 5, 11)
    assert imported(text, tmp_path, "day first")[0][3] == date(2023, 11, 5)


@given(
    st.dates(date(1990, 1, 1), date(2025, 1, 1)),
    st.sampled_from(["%Y%m%d", "%d.%m.%y", "%d-%b-%y", "%A, %B %d, %Y", "%Y-%m-%dT%H:%M:%SZ"]),
)
def test_dates_that_have_one_reading(day, pattern):
    assert read_date(day.strftime(pattern)) == day


def test_an_import_says_what_it_changes_and_leaves_the_rest(tmp_path):
    imported(CLEAN, tmp_path)
    update = b"ID,Name,Brunnstrom,Assessed on,Pain\n007,Someone,3,2024-04-02,2\nP2,,4,,\n"
    found = read_patient_list(update, "list", tmp_path)
    assert [change.differences() for change in found.changes] == [
        ["Brunnstrom stage: 2 → 3", "Pain of 2024-04-02: 3.5 → 2"],
        [],
    ]
    assert found.remarks == ["These columns are left out: Name."]
    found.store()
    assert stored(tmp_path)[0][4] == "肩部疼痛"
    assert stored(tmp_path)[0][5][date(2024, 4, 2)] == {"fugl_meyer_arm": 12, "pain": 2}


def test_a_list_cannot_change_the_side_of_a_patient_in_treatment(tmp_path):
    imported(CLEAN, tmp_path)
    (tmp_path / "patients/P2/sessions/2024-01-01_100000_demo").mkdir(parents=True)
    with pytest.raises(UserError, match="has sessions with the right side"):
        imported("ID,Affected side\nP2,left\n", tmp_path)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (workbook([["ID", "Affected side"], ["A", '=LOWER("LEFT")']]), "row 2: the formula in B2"),
        (b"PK\x03\x04 and no more", "not a workbook that opens"),
        (b"ID,Affected side\n" + b"A,left\n" * 50_001, "more than 50,000 rows"),
    ],
    ids=["formula", "damaged", "long"],
)
def test_files_that_cannot_be_read(tmp_path, content, message):
    with pytest.raises(UserError, match=message):
        imported(content, tmp_path)


@pytest.mark.parametrize("kind", KINDS)
def test_an_export_comes_back_whole_and_holds_no_formula(tmp_path, kind):
    notes = [*FORMULAS, '<b>"a"</b>; b, ../c', "肩痛，夜间加重\n第二行\n\n第四行"]
    patients = []
    for number, note in enumerate(notes):
        patient = find_patient(tmp_path / "a", f"{number:03}", "left")
        patient = patient.with_changes(sex="female", age=71, skin="dark", text_shift=-10)
        patients.append(replace(patient, notes=note, posture="lying", language="zh"))
        patients[-1].save()
        store_scores(patients[-1], {date(2024, 4, 2): {"pain": 0.0, "mmse": 27.0}})
    content = export_patients(patients, kind)

    assert imported(content, tmp_path / "b") == stored(tmp_path / "a")
    again = find_patient(tmp_path / "b", "007")
    assert replace(again, folder=patients[7].folder) == patients[7]
    if kind == "xlsx":
        sheet = openpyxl.load_workbook(io.BytesIO(content)).active
        assert {cell.data_type for cell in (*sheet["A"], *sheet["K"])} == {"s"}
        assert [cell.value for cell in sheet["K"][1:]] == notes
    else:
        rows = csv.DictReader(io.StringIO(content.decode("utf-8-sig")))
        assert [row["Notes"] for row in rows][: len(FORMULAS)] == [f"'{f}" for f in FORMULAS]


def test_the_manuals_example(tmp_path):
    manual = (Path(__file__).parents[2] / "docs/therapist/console.md").read_text("utf-8")
    first, second = imported(re.findall(r"```csv\n(.*?)```", manual, re.DOTALL)[0], tmp_path)
    assert (first[:3], len(first[5]), second[0]) == (("007", "left", 2), 2, "P2")
