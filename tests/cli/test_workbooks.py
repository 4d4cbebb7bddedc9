"""Workbooks that XlsxWriter wrote, some of them changed or damaged afterwards."""

import datetime
import io
import zipfile

import numpy as np
import pytest
import xlsxwriter

COUNT = 50
T = np.arange(COUNT) / 4
U = np.where(np.arange(COUNT) // 6 % 2, 987, 1.012)
Y = np.round(np.sin(T) / 3, 12)
SAMPLES = np.column_stack([T, U, Y])
START = datetime.datetime(2024, 2, 29, 23, 59, 55)
SHEET = "xl/worksheets/sheet1.xml"


def workbook(fill, **options):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, options) as book:
        fill(book)
    return content.getvalue()


def add_table(book, name="Data", top=0, left=0, samples=SAMPLES):
    sheet = book.add_worksheet(name)
    sheet.write_row(top, left, ["Time (s)", 'Valve, "A"', "Température\n(°C)"])
    for k, row in enumerate(samples):
        sheet.write_row(top + 1 + k, left, row)
    return sheet


def changed(content, member, change):
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, \
            zipfile.ZipFile(result, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == member else old.read(name))
    return result.getvalue()


def with_title_and_notes(book):
    sheet = add_table(book, top=4, left=1)
    sheet.merge_range(0, 0, 0, 3, "Step test, 12 May")
    sheet.write_row(2, 1, ["Operator", "night shift"])
    sheet.write_row(5, 5, ["Gain", 2.5])
    sheet.write_row(6, 5, ["Lag", 30])
    sheet.write_rich_string(4, 1, "Ti", book.add_format({"bold": True}), "me (s)")


def with_formulas(book, cached=True):
    sheet = add_table(book)
    for k, y in enumerate(Y):
        sheet.write_formula(k + 1, 2, f"=SIN(A{k + 2})/3", None, y if cached else "")


PLAIN = workbook(add_table)
SAME = {
    "shared strings": PLAIN,
    "inline strings": workbook(add_table, constant_memory=True),
    "title, empty rows and notes": workbook(with_title_and_notes),
    "formulas": workbook(with_formulas),
    "numbers as text": workbook(lambda book: add_table(book, samples=SAMPLES.astype(str))),
    "no addresses": changed(PLAIN, SHEET, lambda xml: xml.replace(b' r="', b' q="')),
    "prefixes": changed(PLAIN, SHEET, lambda xml: xml.replace(b"<c ", b"<x:c ").replace(
        b"</c>", b"</x:c>")),
}


@pytest.mark.parametrize("form", SAME)
def test_form_gives_the_samples(read, form):
    names, samples, _ = read(SAME[form], name="data.xlsx")
    assert names == ["t", 'Valve, "A"', "Température"]
    np.testing.assert_array_equal(samples, SAMPLES)


@pytest.mark.parametrize("from_1904", [False, True])
@pytest.mark.parametrize("number_format, value", [
    (22, lambda at: at), ("dd/mm/yyyy", lambda at: at), ("hh:mm:ss", lambda at: at),
    (21, lambda at: at.time()), ("[h]:mm", lambda at: at - START),
    ('0.00 "days"', lambda at: (at - START).total_seconds())])
def test_dates_keep_what_their_format_hides(read, number_format, value, from_1904):
    def fill(book):
        sheet = add_table(book)
        sheet.write(0, 0, "Time")
        sheet.write_column(1, 0, [value(START + datetime.timedelta(seconds=t)) for t in T],
                           book.add_format({"num_format": number_format}))

    np.testing.assert_array_equal(read(workbook(fill, date_1904=from_1904))[1], SAMPLES)


def test_empty_cells_and_errors_are_missing(read):
    def fill(book):
        sheet = add_table(book)
        sheet.write_formula(3, 2, "=1/0", None, "#DIV/0!")
        sheet.write_blank(4, 2, None, book.add_format({"bold": True}))

    np.testing.assert_array_equal(read(workbook(fill))[1][:, 2],
                                  np.where(np.isin(T, T[2:4]), np.nan, Y))


def test_choice_of_sheet(read):
    def fill(book):
        book.add_worksheet("Notes").write_row(0, 0, ["Rig", 7, 12.5])
        add_table(book, "Old", samples=3 * SAMPLES).hide()
        add_table(book, "Run A")
        add_table(book, "Run B", samples=2 * SAMPLES)

    content = workbook(fill)
    _, samples, messages = read(content)
    np.testing.assert_array_equal(samples, SAMPLES)
    assert "sheet 'Run A'; --sheet chooses" in messages
    for asked in ("run b", 4):
        np.testing.assert_array_equal(read(content, "--sheet", asked)[1], 2 * SAMPLES)
    assert "the sheets are 1 'Notes', 2 'Old'" in read(content, "--sheet", "C", status=1)


REFUSED = {
    "50 formulas without a stored value": lambda: workbook(lambda book: with_formulas(book, False)),
    "there are no numbers": lambda: workbook(lambda book: book.add_worksheet()),
    "damaged or cut short": lambda: PLAIN[:-100],
    "sheet1.xml: ": lambda: changed(PLAIN, SHEET, lambda xml: xml[:-200]),
    "a string that it lacks": lambda: changed(PLAIN, "xl/sharedStrings.xml", lambda _: b"<sst/>"),
    "declares a document type": lambda: changed(
        PLAIN, SHEET, lambda _: b'<!DOCTYPE w [<!ENTITY a "1">]><w>&a;</w>'),
    "unpacks to more than the limit": lambda: changed(PLAIN, SHEET, lambda _: bytes(40 << 20)),
    "MiB of cells": lambda: changed(PLAIN, SHEET, lambda _: (
        b'<w><row r="1000000"><c r="MMM1000000"><v>1</v></c></row></w>')),
}


@pytest.mark.parametrize("words", REFUSED)
def test_refusal_names_the_file_and_the_cause(read, words):
    message = read(REFUSED[words](), name="data.xlsx", status=1)
    assert words in message and "data.xlsx" in message


def test_formulas_that_were_never_calculated(read):
    """XlsxWriter stores 0 for each, and asks for a calculation on loading."""
    def fill(book):
        sheet = add_table(book)
        sheet.write_row(0, 3, ["twice"])
        for k, y in enumerate(Y):
            sheet.write_formula(k + 1, 2, f"=SIN(A{k + 2})/3", None, y)
            sheet.write_formula(k + 1, 3, f"=2*C{k + 2}")

    content = workbook(fill)
    assert "50 formulas without a stored value" in read(content, "--inputs", 2, "--outputs", 4,
                                                        status=1)
    _, samples, said = read(content, "--inputs", 2, "--outputs", 3)
    np.testing.assert_array_equal(samples, SAMPLES)
    assert "warning" in said and "50 formulas" in said
    saved = changed(content, "xl/workbook.xml", lambda xml: xml.replace(b"fullCalcOnLoad", b"x"))
    assert not read(saved, "--inputs", 2, "--outputs", 4)[1][:, 2].any()


@pytest.mark.parametrize("number_format, start, step, scale", [
    ("0", 0, 0.5, 86400), (1, 0, 60, 86400), ("0", -2, 0.02, 86400), ("0", 0, 0.25, 1),
    ("General", 0, 1 / 30, 1), ("[h]:mm:ss", -10, 1, 86400), ("[h]:mm:ss.00", -3.75, 0.25, 86400)])
def test_durations(read, number_format, start, step, scale):
    def fill(book):
        sheet = add_table(book)
        sheet.write(0, 0, "time")
        sheet.write_column(1, 0, (start + step * np.arange(COUNT)) / scale,
                           book.add_format({"num_format": number_format}))

    np.testing.assert_allclose(np.diff(read(workbook(fill))[1][:, 0]), step, rtol=1e-9)
