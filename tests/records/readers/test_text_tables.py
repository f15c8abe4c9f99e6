"""One table of samples, in the forms in which devices, spreadsheets and people save it."""

import re
from datetime import datetime, timedelta

import numpy as np
import pytest

from ideomotor import UserError, read_recording
from tests.support.foreign_files import (
    EVENTS,
    MICROVOLTS,
    NAMES,
    RATE,
    TIMES,
    assert_is_the_signal,
    events_in,
)

CODES = {round(onset * RATE): code for onset, code in EVENTS}
HEADER = "Time (s),C3 (µV),Cz (µV),C4 (µV),Event"
ROWS = [
    f"{time:.3f},{a:.2f},{b:.2f},{c:.2f},{CODES.get(row, '')}"
    for row, (time, (a, b, c)) in enumerate(zip(TIMES, MICROVOLTS, strict=True))
]
CLEAN = "\n".join([HEADER, *ROWS, ""])
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
CHINESE = CLEAN.replace("Time (s)", "时间（秒）").replace("Event", "事件").replace("µ", "μ")


@pytest.fixture
def read(tmp_path):
    def save_and_read(text, encoding="utf-8", **options):
        path = tmp_path / "左手 run 1.CSV"
        path.write_bytes(text.encode(encoding))
        return read_recording(path, **options)

    return save_and_read


def with_header(header):
    return CLEAN.replace(HEADER, header)


def with_clock(spelling, start=datetime(2024, 12, 31, 23, 59, 58)):
    """Across midnight and the new year."""
    stamps = (start + timedelta(seconds=time) for time in TIMES)
    rows = (
        f'"{s:{spelling}}",{row.partition(",")[2]}' for s, row in zip(stamps, ROWS, strict=True)
    )
    return "\n".join([HEADER.replace("Time (s)", "Timestamp"), *rows, ""])


def with_line(number, text):
    lines = CLEAN.split("\n")
    lines[number - 1] = text
    return "\n".join(lines)


FORMS = {
    "clean": CLEAN,
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip("\n"),
    "empty lines": CLEAN.replace("\n", "\n\n"),
    "empty rows": CLEAN.replace("\n1.000", "\n,,,,\n  \n1.000") + ",,,,\n" * 9,
    "tabs": CLEAN.replace(",", "\t"),
    "semicolons": CLEAN.replace(",", ";"),
    "decimal commas": EUROPEAN,
    "decimal commas and tabs": EUROPEAN.replace(";", "\t"),
    "quoted decimal commas": re.sub(r"(-?\d+)\.(\d+)", r'"\1,\2"', CLEAN),
    "sep line": "sep=;\n" + EUROPEAN,
    "full-width commas": CHINESE.replace(",", "，"),
    "full-width digits": CLEAN.translate({code: code + 0xFEE0 for code in b"0123456789.-"}),
    "quotes": re.sub(r"([^,\n]+)", r'"\1"', CLEAN),
    "curly quotes": re.sub(r"([^,\n]+)", r"“\1”", CLEAN),
    "numbers kept as text": re.sub(r"(-?\d+\.\d+)", r"'\1", CLEAN),
    "padding": CLEAN.replace(",", " ,\u00a0"),
    "true minus": CLEAN.replace("-", "−"),
    "brackets for minus": re.sub(r"-([\d.]+)", r"(\1)", CLEAN),
    "exponents": re.sub(r"-?\d+\.\d+", lambda m: f"{float(m[0]):.4E}", CLEAN),
    "title rows": "Ward 3, bed 2\nRecorded on,05/03/2024\nAge,71\n,,,,\n" + CLEAN,
    "comments": "# exported\n" + CLEAN.replace("\n2.000", "\n# a remark, with 1 comma\n2.000"),
    "repeated header": CLEAN.replace("\n2.000", f"\n{HEADER}\n2.000"),
    "a total below": CLEAN + "Total,1,2,3\nChecked by the ward\n",
    "a margin": re.sub(r"(?m)^(?=.)", ",", CLEAN),
    "a row index": "\n".join([f",{HEADER}", *(f"{n},{row}" for n, row in enumerate(ROWS))]),
    "a name on every row": re.sub(r"(?m)^(?=\d)", "Surname,", with_header(f"Patient,{HEADER}")),
    "a date on every row": re.sub(r"(?m)^(?=\d)", "5.3.2024,", with_header(f"Date,{HEADER}")),
    "letter case": with_header("TIME [S],c3 [UV],CZ [uv],c4 [microvolts],EVENT"),
    "units in names": with_header("time_s,C3_uV,Cz_uV,C4_uV,marker"),
    "a row of units": with_header("Time,C3,Cz,C4,Event\ns,µV,µV,µV,"),
    "a unit in the title": with_header("Unit: uV\nt,EEG C3-Ref,EEG Cz-Ref,EEG C4-Ref,Trigger"),
    "milliseconds": re.sub(r"(?m)^(\d)\.", r"\1", with_header(HEADER.replace("(s)", "(ms)"))),
    "a time that is lost": with_line(9, re.sub("^[^,]+", "#DIV/0!", ROWS[7])),
    "ISO times": with_clock("%Y-%m-%dT%H:%M:%S.%f"),
    "German times": with_clock("%d.%m.%Y %H:%M:%S,%f"),
    "American times": with_clock("%m/%d/%Y %I:%M:%S.%f %p"),
    "Chinese times": re.sub("/(..)/(..)", r"年\1月\2日", with_clock("%Y/%m/%d %H:%M:%S.%f")),
    "Excel's minutes": with_clock("%M:%S.%f"),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_clean_files_result(read, form):
    assert_is_the_signal(read(FORMS[form]))


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        *((CLEAN, e) for e in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")),
        *((CHINESE, e) for e in ("gbk", "utf-32")),
        *((CLEAN.replace("µ", "μ"), e) for e in ("gbk", "big5")),
    ],
    ids=range(9),
)
def test_each_encoding_gives_the_clean_files_result(read, text, encoding):
    assert_is_the_signal(read(text, encoding))


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        (with_line(9, "0.028,about 5,1,2"), "line 9: 'about 5' in column C3"),
        (with_line(9, "0,028,1,25,2,50,3,75"), "line 9: there are 8 values"),
        (with_line(9, '0.028,"1,2,3'), "line 9: a quote"),
        (with_line(9, "electrode came off"), "line 9: 'electrode came off'"),
        (with_line(9, "########,1,2,3"), "line 9: '########'"),
        (re.sub(r"(\.\d\d),", r"\1 uV,", CLEAN), "a row of numbers for each sample"),
        (with_header("Time (s),C3 (uV),c3 (uV),C4 (uV),Event"), "called C3"),
        ("C3;C4\n" + "1,250;900\n-2,500;17\n" * 9, "line 2: '1,250' can be read in two ways"),
        ("C3\tC4\n" + "1.250\t900\n-700\t17\n" * 9, "line 2: '1.250' can be read in two ways"),
        ("1," * 2001 + "1\n", "the limit is 2,000"),
        (HEADER, "no table of samples"),
    ],
    ids=range(11),
)
def test_what_is_ambiguous_is_refused_with_its_line(read, text, advice):
    with pytest.raises(UserError, match=advice):
        read(text)


def test_lost_rows_and_empty_cells_are_gaps_that_move_no_event(read):
    lines = with_line(101, "0.396,,1,2").split("\n")
    raw = read("\n".join([*lines[:501], *lines[551:]]))
    assert events_in(raw) == [(0.396, "BAD_gap"), (1, "1"), (2, "BAD_gap"), (2.5, "2")]
    np.testing.assert_allclose(1e6 * raw.get_data(NAMES, start=550).T, MICROVOLTS[550:])


def test_a_line_that_was_cut_off_is_left_out(read):
    raw = read(CLEAN + "4.000,12.5,-")
    assert_is_the_signal(raw)
    assert "cut off" in raw.info["description"]


def test_a_word_that_fills_rows_is_one_event(read):
    words = ["rest"] * 250 + ["左手"] * 375 + ["rest"] * 375
    rows = (row.rpartition(",")[0] + f",{word}" for row, word in zip(ROWS, words, strict=True))
    raw = read("\n".join([HEADER, *rows]))
    assert events_in(raw) == [(0, "rest"), (1, "左手"), (2.5, "rest")]
    assert raw.annotations.duration[1] == pytest.approx(1.5, abs=1.1 / RATE)


def test_columns_parted_by_spaces_without_a_header(read):
    text = "".join(f"{a:9.2f}{b:9.2f}{c:9.2f}\n" for a, b, c in MICROVOLTS)
    assert_is_the_signal(read(text, sfreq=RATE, unit="uV", channels=NAMES), events=[])


@pytest.mark.parametrize("remark", ["", "# a remark\n"])
def test_a_long_table_is_read_alike_with_and_without_a_flaw(read, remark):
    rows = "".join(f"{a},{b},{c}\n" for a, b, c in MICROVOLTS)
    raw = read(f"Rate: 250 Hz\n\nC3,Cz,C4\n{rows * 3}{remark}{rows}", unit="uV")
    np.testing.assert_allclose(1e6 * raw.get_data().T, np.tile(MICROVOLTS, (4, 1)))


def test_an_emotiv_export(read):
    title = "title:a, start timestamp:1.6e9, headset type:EPOCFLEX, sampling rate:eeg_250;mot_64"
    header = (
        "Timestamp,EEG.Counter,EEG.C3,EEG.Cz,EEG.C4,MarkerIndex,MarkerValueInt,CQ.C3,POW.C3.Theta"
    )
    rows = (
        f"{1.6e9 + TIMES[n]:.6f},{n % 128},{a},{b},{c},{'9' * (n in CODES)},{CODES.get(n, '')},4,"
        + "0.5" * (n % 32 == 0)
        for n, (a, b, c) in enumerate(MICROVOLTS)
    )
    assert_is_the_signal(read("\n".join([title, header, *rows, ""])))


def test_an_old_openbci_file_with_lost_packets(read):
    title = "%OpenBCI Raw EEG Data\n%Number of channels = 4\n%Sample Rate = 250.0 Hz\n"
    rows = [f"{n % 256}, {a}, {b}, {c}, {a}, 0, 0, 1\n" for n, (a, b, c) in enumerate(MICROVOLTS)]
    raw = read(title + "".join(rows[:250] + rows[260:]), channels=[*NAMES, "Pz"])
    assert events_in(raw) == [(1, "BAD_gap")]
    np.testing.assert_allclose(1e6 * raw.get_data(NAMES, start=260).T, MICROVOLTS[260:])
