# SPDX-License-Identifier: LGPL-2.1-or-later
"""Times the first frame, the duration, seeks and reverse play."""

import random
from typing import Any, NamedTuple

import gi  # type: ignore[import]

from .runner import BenchError, Clock

gi.require_version("Gst", "1.0")
from gi.repository import Gst  # type: ignore[import]  # noqa: E402

N_RANDOM_SEEKS = 50
PATIENCE_SECONDS = 120


class Timings(NamedTuple):
    """In seconds; the duration's starts when the first frame is there."""

    first_frame: float
    duration: float
    seeks: list[float]


def _wait_for_frame(pipeline: Any) -> int:
    """Returns the stream time of the frame that reached the sink."""
    message = pipeline.get_bus().timed_pop_filtered(
        PATIENCE_SECONDS * Gst.SECOND,
        Gst.MessageType.ASYNC_DONE | Gst.MessageType.ERROR)
    if message and message.type == Gst.MessageType.ERROR:
        raise BenchError(message.parse_error()[0].message)
    sample = pipeline.get_by_name("sink").get_property("last-sample")
    if not message or not sample:
        raise BenchError("no frame came")
    # By hand, since to_stream_time() refuses a frame that starts before the
    # segment.
    segment = sample.get_segment()
    return int(sample.get_buffer().pts - segment.start + segment.time)


def _time_duration(pipeline: Any, n_frames: int, frame_time: float,
                   clock: Clock) -> float:
    start = clock()
    known, duration = pipeline.query_duration(Gst.Format.TIME)
    taken = clock() - start
    if not known or round(duration / frame_time) != n_frames:
        raise BenchError(f"the duration is {duration} ns, "
                         f"not {n_frames * frame_time:.0f}")
    return taken


def _time_seek(pipeline: Any, target: int, frame_time: float,
               clock: Clock) -> float:
    start = clock()
    if not pipeline.seek_simple(
            Gst.Format.TIME, Gst.SeekFlags.FLUSH | Gst.SeekFlags.ACCURATE,
            target):
        raise BenchError(f"a seek to {target} ns was refused")
    reached = _wait_for_frame(pipeline)
    taken = clock() - start
    if abs(reached - target) >= frame_time:
        raise BenchError(f"a seek to {target} ns reached {reached} ns")
    return taken


def time_scan(launch_words: list[str], n_frames: int, rate: int,
              clock: Clock) -> float:
    """The seconds until the first frame and the duration are there."""
    Gst.init([])
    pipeline = Gst.parse_launchv(launch_words)
    start = clock()
    try:
        pipeline.set_state(Gst.State.PAUSED)
        _wait_for_frame(pipeline)
        _time_duration(pipeline, n_frames, Gst.SECOND / rate, clock)
        return clock() - start
    finally:
        pipeline.set_state(Gst.State.NULL)


def time_play(launch_words: list[str], rate: float, clock: Clock) -> float:
    """The seconds of a whole play, which runs backwards at a negative rate."""
    Gst.init([])
    pipeline = Gst.parse_launchv(launch_words)
    try:
        pipeline.set_state(Gst.State.PAUSED)
        _wait_for_frame(pipeline)
        start = clock()
        if not pipeline.seek(rate, Gst.Format.TIME, Gst.SeekFlags.FLUSH,
                             Gst.SeekType.SET, 0, Gst.SeekType.SET, -1):
            raise BenchError(f"a seek at rate {rate} was refused")
        pipeline.set_state(Gst.State.PLAYING)
        message = pipeline.get_bus().timed_pop_filtered(
            PATIENCE_SECONDS * Gst.SECOND,
            Gst.MessageType.EOS | Gst.MessageType.ERROR)
        if not message or message.type != Gst.MessageType.EOS:
            raise BenchError(f"the play at rate {rate} did not end")
        return clock() - start
    finally:
        pipeline.set_state(Gst.State.NULL)


def probe(launch_words: list[str], n_frames: int, rate: int,
          clock: Clock) -> Timings:
    """The launch line must end in a sink that is named "sink"."""
    Gst.init([])
    frame_time = Gst.SECOND / rate
    chooser = random.Random(1)
    frames = [n_frames - 1, 0,
              *(chooser.randrange(n_frames) for _ in range(N_RANDOM_SEEKS))]

    start = clock()
    pipeline = Gst.parse_launchv(launch_words)
    try:
        pipeline.set_state(Gst.State.PAUSED)
        _wait_for_frame(pipeline)
        return Timings(
            clock() - start,
            _time_duration(pipeline, n_frames, frame_time, clock),
            [_time_seek(pipeline, int((frame + 0.5) * frame_time), frame_time,
                        clock)
             for frame in frames])
    finally:
        pipeline.set_state(Gst.State.NULL)
