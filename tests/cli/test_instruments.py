"""Files in the forms that instruments write, with settings above or beside the samples."""

import numpy as np
import pytest

COUNT = 60
K = np.arange(COUNT)
T = -0.01 + 0.001 * K
U = np.where(K // 7 % 2, 1.25, -0.5)
Y = np.round(np.sin(K / 5) + 0.0625, 4)


def rows(form, numbers=K):
    return "".join(form.format(k=k, t=T[k], ms=1000 * T[k], u=U[k], y=Y[k]) + "\r\n"
                   for k in numbers)


def beside(*channels):
    """Tektronix: a block of name, value, unit, time and reading for each channel."""
    lines = []
    for k in K:
        blocks = []
        for name, values in channels:
            settings = [f"Record Length,{COUNT:e},Points", "Sample Interval,1.000000e-03,s",
                        "Trigger Point,10,Samples", ",,", f"Source,{name},", "Vertical Units,V,",
                        "Firmware Version,FV:v22.01,"] + [",,"] * COUNT
            blocks.append(f"{settings[k]},  {T[k]:.12f},  {values[k]:.5f},")
        lines.append(",".join(blocks) + "\r\n")
    return "".join(lines)


SCOPES = {
    "Rigol with X": ("X,CH1,CH2,Start,Increment,\nSequence,Volt,Volt,-1.0e-02,1.0e-03\n"
                     + rows("{k},{u:e},{y:e},"), "CH1", "CH2"),
    "Rigol without X": ("CH1,CH2,Start,Increment,\nVolt,Volt,-1.0e-02,1.0e-03\n"
                        + rows("{u:e},{y:e},"), "CH1", "CH2"),
    "Rigol with tInc": ("CH1(V),CH2(V),t0 = -0.01s, tInc = 0.001,\n" + rows("{u:+e},{y:+e},,"),
                        "CH1", "CH2"),
    "Tektronix above": ("Model,MSO58\nFirmware Version,1.30\n\nWaveform Type,ANALOG,ANALOG\n"
                        "Sample Interval,1e-03,1e-03\nRecord Length,60,60\nVertical Units,V,V\n"
                        "Label,,\nTIME,CH1,CH2\n" + rows("{t:e},{u},{y}"), "CH1", "CH2"),
    "Tektronix with rounded stamps": ("Model,MSO44\nSample Interval,1e-03\nTIME,CH1,CH2\n"
                                      + rows("{t:.2f},{u},{y}"), "CH1", "CH2"),
    "Tektronix side by side": ("Model,MSO54\nSample Interval,1e-03,,Sample Interval,1e-03\n"
                               "TIME,CH1,,TIME,CH2\n" + rows("{t:e},{u},,{t:e},{y}"), "CH1", "CH2"),
    "Tektronix beside": (beside(("CH1", U), ("CH2", Y)), "CH1", "CH2"),
    "Keysight": ("x-axis,1,2\nsecond,Volt,Volt\n" + rows("{t:+.4E},{u:+E},{y:+E}"), "1", "2"),
    "Keysight without X": (",Channel 1,Channel 2\nPoints:,60,60\nXInc:,1.0E-03,1.0E-03\n"
                           "XOrg:,-1.0E-02,-1.0E-02\nYUnits:,Volt,Volt\nData:,,\n"
                           + rows(",{u},{y}"), "Channel 1", "Channel 2"),
    "Siglent": ("Record Length,Analog:60\nSample Interval,CH1:1.0E-03,CH2:1.0E-03\n"
                "Vertical Units,CH1:V,CH2:V\nModel Number,SDS1104X-E\nSoftware Version,8.1.6\n"
                "Source,CH1,CH2\nSecond,Value,Value\n" + rows("{t:E},{u},{y}"), "CH1", "CH2"),
    "PicoScope": ("Time;Channel A;Channel B\n(ms);(V);(V)\n\n"
                  + rows("{ms:.8f};{u};{y}").replace(".", ","), "Channel A", "Channel B"),
    "LTspice": (("time\tV(in)\tI(R1)\nStep Information: R=1K  (Run: 1/1)\n"
                 + rows("{t:.15e}\t{u:e}\t{y:e}")).encode("utf-16-le"), "V(in)", "I(R1)"),
    "a rate in a comment": ("# Sample rate: 1 kHz\n# t0 = -10 ms\na b\n" + rows("{u} {y}"),
                            "a", "b"),
    "fewer names than cells": ("Time,a,b,\n" + rows("{t:.3f},{u},{y},{u},{k}.5,"), "a", "b"),
}


@pytest.mark.parametrize("form", SCOPES)
def test_settings_give_the_times_and_the_names(read, form):
    content, *channels = SCOPES[form]
    names, samples, messages = read(content)
    assert names == ["t", *channels] and "warning" not in messages
    np.testing.assert_allclose(samples, np.column_stack([T, U, Y]), atol=1e-15)


def test_one_file_per_channel(read, tmp_path):
    (tmp_path / "F0001.csv").write_text(beside(("CH2", Y)))
    names, samples, _ = read(beside(("CH1", U)), "F0001.csv", "--join")
    assert names == ["t", "CH1", "CH2"]
    np.testing.assert_allclose(samples, np.column_stack([T, U, Y]), atol=1e-15)
    assert "--join" in read(beside(("CH1", U)), status=1)


def test_settings_that_disagree_are_refused_unless_they_are_not_needed(read):
    above = "Sample Interval,0.001\nSample Rate,500\n"
    assert "but Sample Rate gives 0.002" in read(above + "u,y\n" + rows("{u},{y}"), status=1)
    assert read(above + "u,y\n" + rows("{u},{y}"), "--dt", 2)[1][1, 0] == 2
    assert read(above + "t,u,y\n" + rows("{k},{u},{y}"))[1][1, 0] == 1


def test_reading_past_the_range_is_missing(read):
    content = SCOPES["PicoScope"][0].replace(f"{Y[9]}".replace(".", ","), "\u221e")
    _, samples, messages = read(content)
    np.testing.assert_array_equal(samples[:, 2], np.where(K == 9, np.nan, Y))
    assert "past the instrument's range" in messages


@pytest.mark.parametrize("empty", [1, 240, 5000])
@pytest.mark.parametrize("count", [20, 3000])
def test_empty_readings_do_not_hide_the_header(read, empty, count):
    lines = [f"{k}.5," + (f"{k % 9}.25" if k >= empty else "") for k in range(empty + count)]
    names, samples, _ = read("x-axis,probe\nms,Volt\n" + "\n".join(lines) + "\n", "--signals")
    k = np.arange(empty + count)
    assert names == ["t", "probe"]
    np.testing.assert_array_equal(samples.T, [(k + 0.5) / 1000,
                                              np.where(k < empty, np.nan, k % 9 + 0.25)])


def test_no_message_blames_a_decimal_comma_that_an_option_rules_out(read):
    content = "t,u,y\n" + rows("{k},1,{k}0,7")
    assert "decimal commas" in read(content, status=1)
    _, samples, messages = read(content, "--decimal", "point")
    np.testing.assert_array_equal(samples[:, 2], 10 * K)
    assert "3 names but the rows have 4 cells" in messages
    message = read("t;u;y\n0;1;2.5\n1;1;2,5\n2;1;3.5\n", "--decimal", "point", status=1)
    assert "another decimal mark than --decimal states" in message


def labview(x_columns, segments=1, restart=False, pause=0.0):
    row = {"No": "\t{u}\t{y}", "One": "{x:.6f}\t{u}\t{y}", "Multi": "{x:.6f}\t{u}\t{x:.6f}\t{y}"}
    gap = "\t\t" if x_columns == "Multi" else "\t"
    text = (f"LabVIEW Measurement\t\nWriter_Version\t2\nSeparator\tTab\nX_Columns\t{x_columns}\n"
            "Date\t2020/01/02\nTime\t10:00:00\n***End_of_Header***\t\n")
    for n, part in enumerate(np.split(K, segments)):
        start = 0.001 * part[0] + n * pause
        x0 = 0 if restart else start
        tags = {"Samples": len(part), "Date": "2020/01/02", "Time": f"10:00:{start:022.19f}",
                "Y_Unit_Label": "Volts", "X_Dimension": "Time", "X0": f"{x0:.16E}",
                "Delta_X": "0.001000"}
        text += "\t\nChannels\t2\t\t\n***Start_Special***\n7\t8\t9\n***End_Special***\n"
        text += "".join(f"{tag}\t{value}{gap}{value}\t\n" for tag, value in tags.items())
        text += "***End_of_Header***\t\t\t\nX_Value\tdrive\t"
        text += ("X_Value\t" if x_columns == "Multi" else "") + "response\tComment\n"
        text += "".join(row[x_columns].format(x=x0 + 0.001 * i, u=U[k], y=Y[k]) + "\n"
                        for i, k in enumerate(part))
    return text


@pytest.mark.parametrize("x_columns", ["No", "One", "Multi"])
@pytest.mark.parametrize("segments, restart, pause",
                         [(1, False, 0), (3, False, 0), (3, True, 0), (3, True, 2), (3, False, 2)])
def test_labview(read, x_columns, segments, restart, pause):
    content = labview(x_columns, segments, restart, pause)
    expected = np.column_stack([0.001 * K + pause * (K * segments // COUNT), U, Y])
    for form in (content, content.replace(".", ","), content.replace("\t", ",")):
        names, samples, messages = read(form, name="run.lvm")
        assert names == ["t", "drive", "response"] and "warning" not in messages
        np.testing.assert_allclose(samples, expected, atol=1e-12)


def test_labview_warns_of_rows_that_it_cannot_place(read):
    assert "20 lines skipped" in read(labview("No", 3).replace("X_Value", "X Value", 1))[2]
    assert "1 line skipped" in read(labview("One").replace("\n0.007", "\nO.007"))[2]


def test_fewer_names_than_cells_without_a_time(read):
    names, samples, _ = read("demand,reading\n" + rows("{u},{y},{k},{u}"), "--dt", 1)
    assert names == ["t", "demand", "reading"]
    np.testing.assert_array_equal(samples, np.column_stack([K, U, Y]))


def test_labview_refusals(read):
    head, _, tail = labview("No", 2).rpartition("response")
    assert "other channels" in read(head + "torque" + tail, status=1)
    assert "share no Delta_X" in read(labview("No").replace("0.001000", "0.002000", 1), status=1)


@pytest.mark.parametrize("period", [0.1, 1.25, 7])
@pytest.mark.parametrize("x", ["", "0.000000"])
def test_labview_scalars_are_timed_by_their_segments(read, period, x):
    def segment(k):
        minutes, seconds = divmod(k * period, 60)
        tags = {"Channels": 2, "Samples": 1, "Date": "2020/01/02", "X0": 0, "Delta_X": "1.000000",
                "Time": f"10:{minutes:02.0f}:{seconds:09.6f}"}
        return ("".join(f"{tag}\t{value}\t{value}\t\n" for tag, value in tags.items())
                + "***End_of_Header***\t\nX_Value\tu\ty\tComment\n")

    top = "LabVIEW Measurement\t\n***End_of_Header***\t\n"
    lines = [f"{x}\t{U[k]}\t{Y[k]}\n" for k in K]
    _, samples, said = read(top + "".join(segment(k) + lines[k] for k in K))
    np.testing.assert_allclose(samples, np.column_stack([period * K, U, Y]), atol=1e-9)
    assert "warning" not in said
    assert x or "give --dt" in read(top + segment(0) + "".join(lines))[2]
