"""Records as people save them: each form must give the samples of the clean file."""

import datetime
import io
import zipfile

import numpy as np
import pandas as pd
import pytest
import scipy.io

COUNT = 40
T = np.arange(COUNT) / 4
U = np.round(np.sign(np.sin(np.arange(COUNT) / 3 + 1)) * 1.25 + 0.5, 2)
Y = np.round(1500 * np.sin(np.arange(COUNT) / 5) + 20.0625, 4)
START = datetime.datetime(2024, 3, 1, 23, 59, 55)
MOMENTS = [START + datetime.timedelta(seconds=t) for t in T]


def table(header="t,u,y\n", row="{t},{u},{y}\n", footer=""):
    return header + "".join(
        row.format(k=k, t=t, u=u, y=y, ms=int(1000 * t), at=at)
        for k, (t, u, y, at) in enumerate(zip(T, U, Y, MOMENTS))) + footer


def inserted(line, text=None, at=11):
    lines = (text or table()).splitlines(keepends=True)
    return "".join(lines[:at] + [line] + lines[at:])


def german(text):
    return text.translate(str.maketrans(".,", ",."))


CLEAN = table()
FRAME = pd.DataFrame({"t": T, "u": U, "y": Y})

SAME = {
    "semicolons": CLEAN.replace(",", ";"),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": table("| t | u | y |\n|---|---|---|\n", "| {t} | {u} | {y} |\n"),
    "runs of spaces": table("   t    u   y\n", "{t:8} {u:8} {y:12}\n"),
    "tabs and spaces": table("t u\ty\n", "{t} {u}\t{y}\n"),
    "tabs that line up": table("t\t\tu\t\ty\n", "{t}\t{u}\t{y}\n").replace(".5\t", ".5\t\t"),
    "spaces after commas": CLEAN.replace(",", ", "),
    "decimal commas": german(CLEAN.replace(",", ";")),
    "decimal commas and tabs": german(CLEAN.replace(",", "\t")),
    "decimal commas and spaces": german(CLEAN.replace(",", " ")),
    "decimal commas in quotes": german(table("t.u.y\n", '"{t}"."{u}"."{y}"\n')),
    "decimal marks by column": table("t;u;y\n", "{t};{u};{y}\n").replace(".75;", ",75;").replace(
        ".25;", ",25;").replace(".5;", ",5;").replace(".0;", ",0;"),
    "thousands": table(row='{t},{u},"{y:,}"\n'),
    "thousands in German": german(table("t;u;y\n", "{t};{u};{y:,}\n")),
    "thousands in French": german(table("t;u;y\n", "{t};{u};{y:,}\n")).replace(".", "\u202f"),
    "signs and exponents": table(row="{t:+.3E},{u:+},{y:.10e}\n"),
    "Fortran exponents": table(row="{t:.4E},{u},{y:.10E}\n").replace("E", "D"),
    "typographic minus": CLEAN.replace("-", "\u2212"),
    "full-width digits": CLEAN.replace("0.0", "\uff10\uff0e\uff10"),
    "full-width brackets": table("t\uff08ms\uff09,u,y\n", "{ms},{u},{y}\n"),
    "quotes": table('"t","u","y"\n', '"{t}","{u}","{y}"\n'),
    "single quotes": table("'t','u','y'\n"),
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "trailing separators in rows": table(row="{t},{u},{y},,\n"),
    "blank lines": "\n \n" + CLEAN.replace("\n", "\n\n"),
    "empty rows": inserted(",,\n") + ",,\n,,\n",
    "CR LF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "CR CR LF": CLEAN.replace("\n", "\r\r\n"),
    "no final line end": CLEAN[:-1],
    "padding at the end": CLEAN + "\x1a" + "\0" * 500,
    "UTF-8 mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 big-endian": ("\ufeff" + CLEAN).encode("utf-16-be"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-le"),
    "UTF-32": CLEAN.encode("utf-32"),
    "Windows-1252": table("t (µs),u (°C),y (€)\n", "{ms}000,{u},{y}\n").encode("cp1252"),
    "no header": table(""),
    "no header, spaces": table("", "{t} {u} {y}\n"),
    "title": "Dryer, run 3, 12 May\n\n" + CLEAN,
    "padded title": "Dryer,,\n2024-05-12,,\n,,\n" + CLEAN,
    "title without a header": table("Run 3 of the dryer\n", "{t} {u} {y}\n"),
    "settings above": "Rate,4\nDate,2024-05-12,12:30:00\nGain,1,2\n" + CLEAN,
    "a table of settings above": "channels,rate,count\n2,4,40\n\n" + CLEAN,
    "sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "header behind #": "# logged today\n# " + CLEAN,
    "header behind %": table("% t u y\n% logged by me\n", "{t} {u} {y}\n"),
    "header with another separator": table("# t, u, y\n", "{t} {u} {y}\n"),
    "comments among rows": inserted("# valve opened, 1, 2\n"),
    "remark among rows": inserted("Logging paused\n"),
    "footer": CLEAN + "\nMean,0.5,12\nEnd of log\n",
    "row of units": table("t,u,y\nms,V,°C\n", "{ms},{u},{y}\n"),
    "row of bracketed units": table("Time u y\n(ms) (V) (-)\n", "{ms} {u} {y}\n"),
    "row of units behind #": table("# t,u,y\n# ms,V,furlong\n", "{ms},{u},{y}\n"),
    "Time (ms)": table("Time (ms),u (V),y (V)\n", "{ms},{u},{y}\n"),
    "Time (ms) between spaces": table("Time (ms)  u (V)  y (V)\n", "{ms}  {u}  {y}\n"),
    "Zeit [s]": german(table("Zeit [s];u [V];y [°C]\n", "{t};{u};{y}\n")),
    "time_ms": table("time_ms,u_V,y\n", "{ms},{u},{y}\n"),
    "t/ms": table("t/ms,u/V,y/V\n", "{ms},{u},{y}\n"),
    "millis": table("millis,u,y\n", "{ms},{u},{y}\n"),
    "units in cells": table(row="{t} sec,{u}%,{y} V\n"),
    "line break in a name": table('"Time\n(ms)",u,y\n', "{ms},{u},{y}\n"),
    "capitals": table("T,U,Y\n"),
    "T as a temperature": table("TIME,Q,T\n"),
    "other order": table("y,t,u\n", "{y},{t},{u}\n"),
    "two other names": table("t,heater power,air temperature\n"),
    "output before input": table("t,Output,Input\n", "{t},{y},{u}\n"),
    "damaged first row": inserted("~0.1,1,2\n", at=1),
    "one other name": table("t,y,valve\n", "{t},{y},{u}\n"),
    "names with spaces between spaces": table("Time (ms)  Heater power  Air temp\n",
                                              "{ms} {u} {y}\n"),
    "pandas index": FRAME.to_csv(),
    "pandas index twice": table(",Unnamed: 0,t,a,b\n", "{k},{k},{t},{u},{y}\n"),
    "pandas index without a header": FRAME.to_csv(header=False),
    "pandas without names": pd.DataFrame(FRAME.values).to_csv(index=False),
    "pandas without names, with index": pd.DataFrame(FRAME.values).to_csv(),
    "pandas time index": FRAME.set_index("t").rename_axis(None).to_csv(),
    "pandas to_string": FRAME.to_string(),
    "pandas durations": FRAME.assign(t=pd.to_timedelta(T, "s")).to_csv(index=False),
    "R": table('"t" "u" "y"\n', '"{k}" {t} {u} {y}\n'),
    "text columns": table("state,t,a,note,b\n", 'OK,{t},{u},"run {k}, ""hot""\nagain",{y}\n'),
    "text with spaces between tabs": table("t\tu\ty\tnote\n", "{t}\t{u}\t{y}\trun {k}\n"),
    "notes beside the table": CLEAN.replace("\n", ",,\n").replace(",,\n0.5,", ",,7\n0.5,"),
    "comment after a row": CLEAN.replace("\n0.5,", " # valve opened\n0.5,"),
    "each line in quotes": table('"t,u,y"\n', '"{t},{u},{y}"\n'),
    "inch mark": table("t,u,y,pipe\n", '{t},{u},{y},5" wide\n'),
    "a rare note": table("t,u,y,note\n").replace("\n2.75,", ",valve, open\n2.75,"),
    "ISO stamps": table("timestamp,u,y\n", "{at:%Y-%m-%dT%H:%M:%S.%f}+01:00,{u},{y}\n"),
    "stamps between spaces": table("time u y\n", "{at:%Y-%m-%d %H:%M:%S.%f} {u} {y}\n"),
    "stamps without a header": table("", "{at},{u},{y}\n"),
    "clock across midnight": table("Time,u,y\n", "{at:%H:%M:%S.%f},{u},{y}\n"),
    "minutes across the hour": table("Time,u,y\n", "{at:%M:%S.%f},{u},{y}\n"),
    "date and clock apart": table("Datum;Uhrzeit;u;y\n", "{at:%d.%m.%Y;%H:%M:%S,%f};{u};{y}\n"),
    "American stamps": table("When,u,y\n", "{at:%m/%d/%Y %I:%M:%S.%f %p},{u},{y}\n"),
    "British stamps": table("When,u,y\n", "{at:%d/%m/%y %H:%M:%S.%f},{u},{y}\n"),
    "named months": table("When,u,y\n", "{at:%d-%b-%Y %H:%M:%S.%f},{u},{y}\n"),
    "a clock beside t": table("time,t,a,b\n", "{at:%H:%M:%S},{t},{u},{y}\n"),
    "repeated first row": inserted(CLEAN.splitlines()[1] + "\n", at=1),
    "repeated first stamp": inserted(f"0,{U[0]},9\n", at=1),
    "repeated header": inserted("t,u,y\n", inserted("t,u,y\n"), at=1),
    "row without a time": inserted(",1,2\n"),
    "last line without cells": CLEAN + "10.0,1.7",
    "last line without cells, ended": CLEAN + "10.0,1.7\n",
    "last line without digits": CLEAN + "10.0,1.75,14",
    "last line ending in a sign": CLEAN + "10.0,1.75,-",
    "last stamp cut": table(row="{at},{u},{y}\n") + "2024-03-02 00:0",
    "oscilloscope": table("X,CH1,CH2,Start,Increment,\nSequence,Volt,Volt,0.0e+00,2.5e-01\n",
                          "{k},{u:e},{y:.8e},\n"),
}


@pytest.mark.parametrize("form", SAME)
def test_form_gives_the_clean_samples(read, form):
    np.testing.assert_array_equal(read(SAME[form])[1], np.column_stack([T, U, Y]))


@pytest.mark.parametrize("form, words", [
    ("decimal commas", "semicolon-separated, decimal comma"),
    ("Time (ms)", "40 samples, sample time 0.25 s from Time (ms); input u (V); output y (V)"),
    ("settings above", "3 lines above the data skipped"),
    ("two other names", "taking heater power as the input"),
    ("no header", "column 1 rises steadily, and is taken as time"),
    ("text columns", "not used: state, note"),
    ("repeated first row", "1 repeated row skipped (line 3)"),
    ("damaged first row", "warning: data.csv: line 2 is skipped, though it has numbers"),
    ("no final line end", "the last line has no line end"),
    ("footer", "warning: data.csv: 2 lines at the end skipped"),
    ("last line without cells", "warning: data.csv: the last line (42) is cut short"),
    ("last line without digits", "warning: data.csv: the last line (42) is cut short"),
])
def test_says_what_was_understood(read, form, words):
    assert words in read(SAME[form])[2]


def test_clean_file_gets_no_warning(read):
    assert read(CLEAN)[2] == "data.csv: 40 samples, sample time 0.25 from t; input u; output y\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
def test_names_are_decoded_and_lose_their_units(read, encoding):
    content = table("t,Füllstand [m],Öffnung (%)\n", "{t},{y},{u}\n").encode(encoding)
    names, samples, _ = read(content, "--inputs", "öffnung", "--outputs", "Füllstand [m]")
    assert names == ["t", "Öffnung", "Füllstand"]
    np.testing.assert_array_equal(samples[:, 1], U)


def test_numbered_channels_are_ordered_by_number(read):
    names, samples, _ = read(table("t,u10,y,u2\n", "{t},{k},{y},{u}\n"))
    assert names == ["t", "u2", "u10", "y"]
    np.testing.assert_array_equal(samples[:, 1], U)


@pytest.mark.parametrize("word", ["", "NaN", "nan", "#N/A", "NA", "null", "-", "#NV", "9.9E37"])
def test_missing_values(read, word):
    _, samples, messages = read(CLEAN.replace(str(Y[0]), word).replace(str(Y[7]), word))
    np.testing.assert_array_equal(samples[:, 2], np.where(np.isin(T, [0, 1.75]), np.nan, Y))
    assert "missing values: 2 in y" in messages


def test_empty_row_takes_up_time_where_there_are_no_stamps(read):
    _, samples, _ = read(inserted(",\n", table("u,y\n", "{u},{y}\n")) + ",\n", "--dt", 2)
    np.testing.assert_array_equal(samples[:, 2], np.insert(Y, 10, np.nan))
    assert samples[-1, 0] == 2 * COUNT


def test_channels_that_take_turns_between_tabs(read):
    samples = read("t\tu\ty\n0\t1\t\n1\t\t3\n2\t2\t\n")[1]
    np.testing.assert_array_equal(samples, [[0, 1, np.nan], [1, np.nan, 3], [2, 2, np.nan]])


def test_absent_cell_between_spaces_shifts_nothing(read):
    _, samples, messages = read(inserted("2.3 17\n", CLEAN.replace(",", " ")))
    np.testing.assert_array_equal(samples[10], [2.3, np.nan, np.nan])
    assert "too few cells" in messages


@pytest.mark.parametrize("header, row", [("t", "1700000000.{k:09d}"),
                                         ("t (ns)", "1700000000{k:09d}"),
                                         ("t", "2024-01-01 12:00:00.{k:09d}")])
def test_distant_stamps_keep_their_nanoseconds(imrep, header, row):
    result = imrep("inspect", "-", stdin=table(header + ",u,y\n", row + ",{u},{y}\n"))
    assert "40 samples, sample time 1e-09" in result.stdout and "average" not in result.stdout


@pytest.mark.parametrize("row, advice", [("17000000000{k:02}", "time (ms)"),
                                         ("45352.5{k:04}", "time (days)")])
def test_distant_stamps_in_a_doubtful_unit_get_a_warning(read, row, advice):
    assert advice in read(table(row=row + ",{u},{y}\n"))[2]


def test_coarse_stamps_are_no_signal_once_replaced(read):
    _, samples, messages = read(table("t,a,b\n", "{t:.0f},{u},{y}\n"), "--dt", 0.25)
    np.testing.assert_array_equal(samples, np.column_stack([T, U, Y]))
    assert "--dt replaces the times in t" in messages


def test_oscilloscope_keeps_its_start(read):
    content = SAME["oscilloscope"].replace("0.0e+00,2.5e-01", "-3.0e-01,2.0e-04")
    names, samples, _ = read(content)
    assert names == ["t", "CH1", "CH2"]
    np.testing.assert_allclose(samples[:, 0], -0.3 + 2e-4 * np.arange(COUNT), rtol=1e-14)


def test_decimal_comma_that_first_shows_far_down(read):
    rows = "".join(f"{k};0;0\n" for k in range(3000))
    assert list(read("t;u;y\n" + rows + "3000;0,5;1,25\n")[1][-1]) == [3000, 0.5, 1.25]


def test_thousands_that_first_show_far_down(read):
    rows = "".join(f"{k},5;0;999\n" for k in range(3000))
    assert list(read("t;u;y\n" + rows + "3000;0.5;1.001\n")[1][-1]) == [3000, 0.5, 1001]


@pytest.mark.parametrize("encoding, end", [("utf-8", "\r\n"), ("utf-16", "\r"), ("utf-8", "\n")])
def test_long_file_across_blocks(read, encoding, end):
    expected = np.column_stack([np.arange(30000), np.random.default_rng(1).random((30000, 2))])
    rows = "".join(f'{t!r},{u!r},{y!r},"a{end}b"{end}' for t, u, y in expected.tolist())
    np.testing.assert_array_equal(read(f"t,u,y,note{end}{rows}".encode(encoding))[1], expected)


def test_long_record_is_the_same_from_a_file_and_from_a_pipe(imrep, read):
    content = "t,u1,u2,y\n" + "".join(f"{k}.5,{k % 7},{k}.25,{k % 11}\n" for k in range(70000))
    read(content)
    assert imrep("inspect", "data.csv", "-o", "-").stdout == content
    assert imrep("inspect", "-", "-o", "-", stdin=content).stdout == content


@pytest.mark.parametrize("content, option, value, last_row", [
    ("t\tu\ty\n1\t1,250\t2,500\n2\t1,750\t3,125\n", "--decimal", "comma", [2, 1.75, 3.125]),
    ("t\tu\ty\n1\t1,250\t2,500\n2\t1,750\t3,125\n", "--decimal", "point", [2, 1750, 3125]),
    ("t;u;y\n1;950;987\n2;990;1.012\n", "--decimal", "comma", [2, 990, 1012]),
    ("t,u,y\n01/02/2023,1,2\n01/03/2023,3,4\n", "--dates", "dmy", [28 * 86400, 3, 4]),
    ("t,u,y\n01/02/2023,1,2\n01/03/2023,3,4\n", "--dates", "mdy", [86400, 3, 4]),
    ("time,u,y\n12:00:00,1,2\n12:00:01,3,4\n12:00:01,5,6\n", "--dt", 0.5, [1, 5, 6]),
    ("u,y\n1,2\n3,4\n", "--dt", 0.5, [0.5, 3, 4]),
    ("x,u,y\n0,1,2\n7,3,4\n", "--time", "x", [7, 3, 4]),
    ("t,u,y,y\n0,1,2,3\n1,4,5,6\n", "--outputs", 4, [1, 4, 6]),
])
def test_ambiguity_names_the_option_that_settles_it(read, content, option, value, last_row):
    assert option in read(content, status=1)
    assert list(read(content, option, value)[1][-1]) == last_row


def archive_of_text():
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("data.csv", CLEAN)
    return content.getvalue()


REFUSED = {
    "line 12: time runs backwards, from 2.25 to 1": inserted("1,0,0\n"),
    "line 14: time runs backwards": "Title\r\r\n\r\n" + inserted("1,0,0\n"),
    "line 3: time runs backwards, by 3599 s": "t,u,y\n02:59:59,1,2\n02:00:00,3,4\n",
    "line 12: '1O.5' in y is not a number": inserted("2.3,1,1O.5\n"),
    "line 2: 'ERR' in u is not a number": inserted("-1,ERR,2\n", at=1),
    "line 12: '2.3x' in t is not a number": inserted("2.3x,1,2\n"),
    "line 12: 'inf' in y is infinite": inserted("2.3,1,inf\n"),
    "line 12: '1e999' in u is infinite": inserted("2.3,1e999,1\n"),
    "line 12: '0,5' in u has another decimal mark": inserted('2.3,"0,5",1\n'),
    "line 12: '5 mV' in y has another unit": inserted("2.3,1,5 mV\n", SAME["units in cells"]),
    "line 12 has 4 cells, but the table has 3": inserted("2.3,1,1,500\n"),
    "line 1 has 3 names but the rows have 6 cells": CLEAN.replace(".", ","),
    "the columns are 1 't', 2 'a', 3 'b', 4 'c'": table("t,a,b,c\n", "{t},{u},{y},{y}\n"),
    "y has no values": table(row="{t},{u},\n"),
    "the file is empty": "\n",
    "no rows of numbers": "t,u,y\n",
    "save -v7": "# Created by Octave 7.3.0\n# name: u\n1\n2\n# name: y\n3\n4\n",
    "holds JSON": '{"t": [1, 2]}',
    "not an .xlsx workbook; unpack it": archive_of_text(),
    "a spreadsheet workbook;": b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(500),
    "is compressed": b"\x1f\x8b\x08" + bytes(50),
    "is a binary file": Y.tobytes() + T.tobytes(),
    "line 2 is longer than the limit": "t,u,y\n" + "1" * (2 << 20),
    "more columns than the limit": "1," * 10001,
    "65 inputs, past the limit of 64": table("t,y" + "".join(f",u{k}" for k in range(65)) + "\n",
                                             "{t},{y}" + ",{u}" * 65 + "\n"),
}


@pytest.mark.parametrize("words", REFUSED)
def test_refusal_names_the_file_and_the_cause(read, words):
    message = read(REFUSED[words], status=1)
    assert words in message and "data.csv" in message


def test_control_characters_never_reach_the_terminal(read):
    assert "\x1b" not in read(table("t,a\x1b[2J,b,c\n", "{t},{u},{y},{y}\n"), status=1)


@pytest.mark.parametrize("variables, options", [
    ({"t": T, "u": U, "y": Y}, []),
    ({"t": T[:, None], "u": U.astype("float32"), "y": Y[:, None], "note": "text"}, []),
    ({"u": U, "y": Y, "Ts": 0.25, "den": [1.0, 2.0]}, []),
    ({"log": {"time": T, "volts": U, "level": Y}}, []),
    ({"data": np.column_stack([T, U, Y])}, []),
    ({"data": np.vstack([T, U, Y])}, ["--time", 1, "--inputs", 2, "--outputs", 3]),
    ({"b": Y, "a": U, "c": Y}, ["--dt", 0.25, "--inputs", "a", "--outputs", "b"]),
])
@pytest.mark.parametrize("compressed", [False, True])
def test_mat_file(read, variables, options, compressed):
    scipy.io.savemat("data.mat", variables, do_compression=compressed)
    samples = read(None, *options, name="data.mat")[1]
    np.testing.assert_array_equal(samples, np.column_stack([T, U, Y]))


@pytest.mark.parametrize("level", ["4", "5"])
@pytest.mark.parametrize("options", [[], ["--inputs", "u"]])
def test_mat_matrix_holds_several_channels(read, level, options):
    scipy.io.savemat("data.mat", {"t": T, "u": np.column_stack([U, -U]), "y": Y}, format=level)
    names, samples, _ = read(None, *options, name="data.mat")
    assert names == ["t", "u1", "u2", "y"]
    np.testing.assert_array_equal(samples, np.column_stack([T, U, -U, Y]))


@pytest.mark.parametrize("variables, words", [
    ({"t": T, "u": U, "y": Y[:-1]}, "u has 40 samples but y has 39"),
    ({"t": np.roll(T, 1), "u": U, "y": Y}, "sample 2: time runs backwards"),
    ({"y": Y + 1j}, "no real vector or matrix"),
])
def test_mat_refusal(read, variables, words):
    scipy.io.savemat("data.mat", variables)
    assert words in read(None, name="data.mat", status=1)


@pytest.mark.parametrize("options", [{}, {"do_compression": True}, {"format": "4"}])
def test_mat_file_cut_short(read, options):
    content = io.BytesIO()
    scipy.io.savemat(content, {"t": T, "u": U, "y": Y}, **options)
    assert "the .mat file is" in read(content.getvalue()[:-40], name="data.mat", status=1)
