# SPDX-License-Identifier: LGPL-2.1-or-later
"""Which files may be overwritten, and which names work."""

import os
from pathlib import Path

from harness import Case, Media, main, uneven, write_wav


class Files(Case):
    def test_overwrites_only_with_force(self):
        Path("out.mp4").write_text("precious")
        self.refuses("--force", "in.mng", "out.mp4")
        self.assertEqual(self.convert("mp4").size, (32, 24))

    def test_force_keeps_the_permissions(self):
        for name in "out.mp4", "out-0002.png":
            Path(name).touch(0o600)
        self.tool("-f", "in.mng", "out.mp4", umask=0o022)
        self.tool("-f", "in.mng", "out.png", umask=0o022)
        self.assertEqual([os.stat(name).st_mode & 0o777 for name in (
            "out.mp4", "out-0001.png", "out-0002.png")], [0o600, 0o644, 0o600])

    def test_any_file_of_a_sequence_is_in_the_way(self):
        for name in "out-0005.png", "out-5.png", "out-x.png":
            Path(name).write_text("precious")
        self.refuses("out-0005.png.*--force", "in.mng", "out.png")
        self.assertIn("left from before",
                      self.tool("-f", "in.mng", "out.png").stderr)
        self.tool("in.mng", "out-%03d.png")

    def test_never_overwrites_an_input(self):
        write_wav("sound.mkv", 1)
        os.link("in.mng", "hard.mp4")
        os.link("in.mng", "out-0003.png")
        os.symlink("in.mng", "soft.mp4")
        for args in (("hard.mp4", "./hard.mp4"), ("in.mng", "hard.mp4"),
                     ("in.mng", "soft.mp4"), ("in.mng", "out.png"),
                     ("in.mng", "in.mng", "--thumbnail=8"),
                     ("in.mng", "sound.mkv", "--audio=sound.mkv")):
            self.refuses("never overwritten", "--force", *args)

    def test_any_name_works(self):
        for name in ("a b ! 'c' \"d\" %s%n", "100%done", "-é:\\,=",
                     "\udcff\n"):
            os.mkdir(name)
            path = f"{name}/{name}"
            Path(f"{path}.mng").write_bytes(uneven())
            write_wav(f"{path}.wav", 1)
            self.tool(f"--audio={path}.wav", "--", f"{path}.mng",
                      f"{path}.mp4")
            self.tool("--", f"{path}.mng", f"{path}.png")
            self.assertCountEqual(os.listdir(name), [name + end for end in (
                ".mng", ".wav", ".mp4", "-0001.png", "-0002.png", "-0003.png",
                "-0004.png")])
            os.rename(f"{path}.mp4", "out.mp4")
            self.assertAlmostEqual(Media("out.mp4").duration, 2.7, places=2)

    def test_names_in_messages_carry_no_terminal_codes(self):
        self.refuses(r": \?\[2J: No such file", "\x1b[2J", "out.mp4")


main()
