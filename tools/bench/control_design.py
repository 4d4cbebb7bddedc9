#!/usr/bin/python3
"""Times the design of large predictive controllers, beside an earlier release."""

import argparse
import ctypes
from functools import partial

import numpy as np

import imrep
from timing import Build, add_build_arguments, builds_of, least_times, print_row


def coupled_lags(channels: int, lags: int) -> bytes:
    """The file of a model. With two lags in a row, the inputs have dead times of 3 to 9 steps."""
    rng = np.random.default_rng(1)
    slow, fast = (np.diag(1 / rng.uniform(*times, channels)) for times in ((15, 30), (4, 8)))
    one, none = np.eye(channels), np.zeros((channels, channels))
    b = slow @ (one + rng.uniform(-0.05, 0.05, one.shape))
    if lags == 1:
        return imrep.Model.from_state_space(-slow, b, one).to_bytes()
    return imrep.Model.from_state_space(np.block([[-slow, none], [fast, -fast]]), np.r_[b, none],
                                        np.c_[none, one],
                                        input_delay=3 + 2 * (np.arange(channels) % 4)).to_bytes()


def design(build: Build, file: bytes, limited: bool) -> None:
    model, options, controller = (ctypes.c_void_p() for _ in range(3))
    build.call("model_deserialise", len(file), file, ctypes.byref(model))
    build.call("options_create", b"control", ctypes.byref(options))
    if limited:
        build.call("options_set_text", options, b"input_min", b"-1")
        build.call("options_set_text", options, b"input_max", b"1")
    build.call("controller_create", model, options, None, 1.0, ctypes.byref(controller))
    for name, handle in (("controller", controller), ("options", options), ("model", model)):
        build.call(f"{name}_destroy", handle)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_build_arguments(parser)
    parser.add_argument("--quick", action="store_true", help="16 channels in place of 64")
    arguments = parser.parse_args()
    builds, channels = builds_of(arguments), 16 if arguments.quick else 64
    print_row("plant", "limits", *(f"{build.name}, s" for build in builds), head=True)
    for lags, limited in ((1, False), (2, True)):
        file = coupled_lags(channels, lags)
        times = least_times([partial(design, build, file, limited) for build in builds], 1)
        print_row(f"{channels} x {channels}, order {lags * channels}",
                  "inputs" if limited else "none", *(f"{time:.1f}" for time in times))


if __name__ == "__main__":
    main()
