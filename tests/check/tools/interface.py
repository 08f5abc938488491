# SPDX-License-Identifier: LGPL-2.1-or-later
"""Command lines that have worked in a release, and must go on working."""

from harness import ROOT, Case, Media, main

BEADS = str(ROOT / "examples/beads.mng")
OPTIONS = """--output --output-dir --format --audio --quality --fps --loop
    --scale --size --aspect --background --dispose --fragment --start --end
    --thumbnail --force --yes --quiet --info --extract --version --help
    -o -f -y -q -h""".split()


class Released(Case):
    def test_options(self):
        words = self.tool("--help").stdout.replace(",", " ").replace("=", " ")
        self.assertLessEqual(set(OPTIONS), set(words.split()))

    def test_trim_of_the_example(self):
        self.tool("--start", "0.25", BEADS, "o.mp4")
        media = Media("o.mp4")
        # Of 180 frames at 30 a second, 8 begin before the cut.
        self.assert_like(media.times, [n / 30 for n in range(172)], 0.001)
        self.assertAlmostEqual(media.duration, 172 / 30, delta=0.001)


main()
