# SPDX-License-Identifier: LGPL-2.1-or-later
"""Transcodes with real encoders, and lets FFmpeg judge the results."""

import json

from workspace import Workspace, main

DECODE = "filesrc location={} ! mngdemux ! mngdec ! videoconvert"


class Transcoding(Workspace):
    def probe(self, name, entries, *options):
        return json.loads(self.call(
            "ffprobe", "-v", "error", "-of", "json", *options,
            "-show_entries", entries, name))

    def decode(self, name, *options):
        return self.call("ffmpeg", "-v", "error", "-i", name, *options, "-")

    def decode_rgb(self, name):
        return self.decode(name, "-fps_mode", "passthrough", "-f", "rawvideo",
                           "-pix_fmt", "rgb24")

    def check_uneven(self, chain, name):
        """The frames of 0.1, 0.5, 0.1 and 2 s have reds of 0, 37, 74, 111."""
        self.launch(f"{DECODE.format('uneven.mng')} ! {chain} "
                    f"! filesink location={name}")
        found = self.probe(
            name, "format=duration:frame=best_effort_timestamp_time")
        self.assertAlmostEqual(
            float(found["format"]["duration"]), 2.7, delta=0.005)
        pixels, size = self.decode_rgb(name), 64 * 48 * 3
        starts = {}
        for n, frame in enumerate(found["frames"]):
            reds = pixels[n * size:(n + 1) * size:3]
            starts.setdefault(
                round(sum(reds) / len(reds) / 37),
                round(float(frame["best_effort_timestamp_time"]), 2))
        self.assertEqual(starts, {0: 0, 1: 0.1, 2: 0.6, 3: 0.7})

    def test_mp4(self):
        self.check_uneven("video/x-raw,format=I420,framerate=30/1 "
                          "! x264enc ! mp4mux", "out.mp4")

    def test_webm(self):
        self.check_uneven("vp9enc ! webmmux", "out.webm")

    def test_mp4_with_no_rate(self):
        self.check_uneven("x264enc ! mp4mux", "out.mp4")

    def test_h264_in_matroska(self):
        self.check_uneven("x264enc ! matroskamux", "out.mkv")

    def test_very_slow_frames_in_mp4(self):
        self.launch(f"{DECODE.format('slow.mng')} ! x264enc ! mp4mux "
                    "! filesink location=out.mp4")
        self.assertEqual(self.length("out.mp4"), 750)

    def test_change_of_aspect_does_not_end_an_mp4(self):
        report = self.launch(f"{DECODE.format('aspect.mng')} ! x264enc "
                             "! mp4mux ! filesink location=out.mp4")
        self.assertEqual(report.count("All frames keep the first shape"), 1)
        self.assertEqual(self.length("out.mp4"), 2)

    def length(self, name):
        return float(self.probe(name, "format=duration")["format"]["duration"])

    def test_ogg(self):
        self.check_uneven("theoraenc ! oggmux", "out.ogv")

    def test_avi(self):
        self.check_uneven("video/x-raw,framerate=10/1 ! jpegenc ! avimux",
                          "out.avi")

    def test_delay_that_comes_late(self):
        """Matroska does not let the frame rate in the caps change."""
        self.launch(f"{DECODE.format('late.mng')} ! avenc_ffv1 ! matroskamux "
                    "! filesink location=out.mkv")
        self.assertAlmostEqual(self.end_of_stream("out.mkv", "v"), 120.3,
                               delta=0.005)

    def end_of_stream(self, name, stream):
        last = self.probe(name, "packet=pts_time,duration_time",
                          "-select_streams", stream)["packets"][-1]
        return float(last["pts_time"]) + float(last["duration_time"])

    def test_lossless_with_sound(self):
        samples = self.write_wav("in.wav", 1.5)
        self.launch(
            f"{DECODE.format('recording.mng')} ! video/x-raw,format=BGRA "
            "! avenc_ffv1 ! queue ! matroskamux name=mux "
            "! filesink location=out.mkv "
            "filesrc location=in.wav ! wavparse ! flacenc ! queue ! mux.")
        self.assertTrue(self.decode_rgb("out.mkv") ==
                        (self.folder / "recording.rgb").read_bytes())
        self.assertTrue(self.decode("out.mkv", "-f", "s16le") == samples)
        self.assertAlmostEqual(self.end_of_stream("out.mkv", "v"),
                               self.end_of_stream("out.mkv", "a"),
                               delta=1 / 60)

    def test_translucency_is_blended_for_an_encoder(self):
        self.launch(
            "filesrc location=translucent.mng ! mngdemux "
            "! mngdec background-color=0xff0000ff ! videoconvert "
            "! vp9enc ! webmmux ! filesink location=out.webm")
        pixel = self.decode_rgb("out.webm")[:3]
        for got, want in zip(pixel, (0x33, 0, 0xcc), strict=True):
            self.assertAlmostEqual(got, want, delta=6)


if __name__ == "__main__":
    main()
