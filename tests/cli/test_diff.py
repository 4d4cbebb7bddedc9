import numpy as np
import pytest

T = np.arange(3000) * 0.01
SIGNAL = np.sin(T) + 0.3 * np.sin(4 * T)
SLOPE = np.cos(T) + 1.2 * np.cos(4 * T)
NOISE = np.random.default_rng(1).standard_normal(len(T))


def rms(values):
    return np.sqrt(np.mean(values**2))


def test_with_no_options_each_column_gets_a_window_of_its_own(imrep, write_csv, read_csv):
    write_csv("run.csv", t=T + 100, clean=SIGNAL, noisy=SIGNAL + 0.02 * NOISE)
    result = imrep("diff", "run.csv", "-o", "out.csv")
    out = read_csv("out.csv")
    assert list(out) == ["t", "clean", "clean_d1", "noisy", "noisy_d1"]
    assert out["t"] == pytest.approx(T + 100, abs=1e-11)
    assert rms(out["clean_d1"] - SLOPE) < 1e-5
    assert rms(out["noisy_d1"] - SLOPE) < 0.04  # central differences leave 1.4
    assert "noise: about 0.02" in result.stdout and "warning" not in result.stderr


def test_irregular_stamps_and_missing_samples(imrep, write_csv, read_csv):
    random = np.random.default_rng(2)
    t = T + random.uniform(-0.004, 0.004, len(T))
    y = np.sin(t) + 1e-3 * NOISE
    y[random.random(len(t)) < 0.1] = np.nan
    y[1000:1200] = np.nan
    write_csv("run.csv", t=t, y=y)
    result = imrep("diff", "run.csv", "--derivatives", 2, "-o", "out.csv")
    out = read_csv("out.csv")
    known = ~np.isnan(out["y_d2"])
    assert not known[1000:1200].any() and known[5:995].all() and known[1205:-5].all()
    for error in (out["y_d1"] - np.cos(t), out["y_d2"] + np.sin(t)):
        assert rms(error[1400:2800]) < 3e-3 and rms(error[known]) < 1e-2
    assert "no estimate" in result.stderr


@pytest.mark.parametrize("options", [[], ["--causal"]])
def test_filtered_noise_is_not_taken_for_signal(imrep, write_csv, read_csv, options):
    write_csv("run.csv", t=T, y=np.sin(T) + 0.01 * np.convolve(NOISE, 0.6**np.arange(20), "same"))
    result = imrep("diff", "run.csv", *options, "-o", "out.csv")
    lag = float(result.stdout.split(", lag ")[1].split()[0]) if options else 0
    assert rms((read_csv("out.csv")["y_d1"] - np.cos(T - lag))[300:]) < 0.03
    assert "coloured_noise" in result.stderr


def test_a_small_fast_sine_is_not_taken_for_noise(imrep, write_csv, read_csv):
    write_csv("run.csv", t=T, y=np.sin(T) + 0.01 * np.sin(40 * T) + 1e-4 * NOISE)
    imrep("diff", "run.csv", "-o", "out.csv")
    assert rms(read_csv("out.csv")["y_d1"] - np.cos(T) - 0.4 * np.cos(40 * T)) < 0.01


def test_a_slow_channel_fills_only_some_rows(imrep, write_csv, read_csv):
    write_csv("run.csv", t=T, y=np.where(np.arange(len(T)) % 10 == 0, np.sin(T), np.nan))
    imrep("diff", "run.csv", "-o", "out.csv")
    assert rms((read_csv("out.csv")["y_d1"] - np.cos(T))[:-9]) < 1e-4


def test_causal_estimates_lag_by_what_is_printed(imrep, write_csv, read_csv):
    write_csv("run.csv", t=T, y=T**2)
    result = imrep("diff", "run.csv", "--window", 0.5, "--causal", "-o", "out.csv")
    slope = read_csv("out.csv")["y_d1"]
    assert "lag 0.25" in result.stdout
    assert np.isnan(slope[:50]).all()
    assert slope[50:] == pytest.approx(2 * (T[50:] - 0.25), abs=1e-9)


def test_a_cutoff_gives_the_papers_window(imrep, write_csv):
    write_csv("run.csv", y=SIGNAL)
    result = imrep("diff", "run.csv", "--dt", 0.001, "--alpha", 8, "--cutoff", 151.6, "-o", "-")
    assert "window 0.084 (84 steps)" in result.stderr
    assert result.stdout.startswith("t,y,y_d1\n")


def test_no_two_columns_get_one_name(imrep, write_csv):
    write_csv("run.csv", t=T, y=SIGNAL, y_d1=SLOPE)
    assert "--columns" in imrep("diff", "run.csv", "-o", "out.csv", status=1).stderr
    imrep("diff", "run.csv", "--columns", "y_d1", "-o", "out.csv")


def test_doubtful_results_warn(imrep, write_csv):
    write_csv("run.csv", t=T, y=NOISE)
    assert "uncertain" in imrep("diff", "run.csv", "-o", "out.csv").stderr
    write_csv("steps.csv", t=T, y=np.sign(SIGNAL))
    assert "jumps" in imrep("diff", "steps.csv", "-o", "out.csv").stderr
    assert "Nyquist" in imrep("diff", "run.csv", "--window", 0.05, "-o", "out.csv").stderr


@pytest.mark.parametrize("options, status, words", [
    (["--window", 1, "--cutoff", 5], 2, "either"),
    (["--derivatives", 3, "--alpha", 1], 2, "needs alpha and beta above 2"),
    (["--window", 1, "--theta", 0.5], 2, "no effect"),
    (["--window", 0.02], 1, "too few samples"),
    (["--window", 100], 1, "less than the window"),
])
def test_refusals_name_the_cause(imrep, write_csv, tmp_path, options, status, words):
    write_csv("run.csv", t=T, y=SIGNAL)
    assert words in imrep("diff", "run.csv", *options, "-o", "out.csv", status=status).stderr
    assert not (tmp_path / "out.csv").exists()
