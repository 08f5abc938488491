# SPDX-License-Identifier: LGPL-2.1-or-later
"""Keeps the launch lines and the property tables of the manual true."""

import re
import shlex
import shutil
from pathlib import Path

from workspace import Workspace, main

ROOT = Path(__file__).resolve().parents[3]
DEVICES = re.compile(r"\b(auto(video|audio)|xv?image|glimage)sink\b")
# A command starts a line, and a backslash continues it.
LAUNCH = re.compile(r"^ *(?:\$ )?(gst-launch-1\.0 (?:.*\\\n)*.*)", re.M)


def find_launch_lines():
    for page in [*ROOT.glob("README.md"), *sorted(ROOT.glob("docs/*.md"))]:
        for line in LAUNCH.findall(page.read_text()):
            yield page.name, line.replace("\\\n", " ")


class LaunchLines(Workspace):
    def test_every_line_runs(self):
        shutil.copy(self.folder / "tagged.mng", self.folder / "in.mng")
        shutil.copy(self.folder / "still.jng", self.folder / "in.jng")
        self.write_wav("in.wav", 0.6)
        lines = list(find_launch_lines())
        self.assertGreater(len(lines), 10)
        for page, line in lines:
            with self.subTest(page=page, line=line):
                self.check_line(line)

    def check_line(self, line):
        self.need_elements(line)
        line = line.replace("$PWD", str(self.folder))
        # A display is closed at some point, so these lines may be endless.
        words = shlex.split(
            DEVICES.sub("fakesink num-buffers=30", line), comments=True)
        if "playbin" in line:
            words.append("video-sink=fakesink")
        self.call(*words)
        for name in re.findall(r"filesink location=(\S+)", line):
            output = self.folder / (name % 0 if "%" in name else name)
            self.assertGreater(output.stat().st_size, 0)
            if output.suffix in (".mng", ".jng"):
                self.call("pngcheck", output)
                self.call("gst-launch-1.0", "filesrc", f"location={output}",
                          *"! mngdemux ! mngdec ! fakesink".split())
            else:
                self.call("ffmpeg", "-v", "error", "-xerror", "-i", output,
                          "-f", "null", "-")
            output.unlink()


class Recipes(Workspace):
    """The bins give what the two elements give when they are named."""

    DECODE = re.compile(
        r"filesrc location=(in\.[mj]ng) ! (?:mngdemux ! mngdec|decodebin) !")
    DECODERS = ["filesrc location={name} ! mngdemux ! mngdec !",
                "filesrc location={name} ! decodebin !",
                "filesrc location={name} ! decodebin3 !",
                "uridecodebin uri={uri} !"]

    def test_same_bytes_behind_bins(self):
        shutil.copy(self.folder / "alpha.mng", self.folder / "in.mng")
        shutil.copy(self.folder / "still.jng", self.folder / "in.jng")
        self.write_wav("in.wav", 0.6)
        lines = [line for page, line in find_launch_lines()
                 if page == "pipelines.md" and "filesink" in line
                 and self.DECODE.search(line)]
        self.assertGreater(len(lines), 5)
        for line in lines:
            with self.subTest(line=line):
                self.check_recipe(line.removeprefix("gst-launch-1.0"))

    def check_recipe(self, line):
        """Muxers write dates and random numbers, so packets are compared."""
        name = self.DECODE.search(line)[1]
        uri = (self.folder / name).as_uri()
        output = re.search(r"filesink location=(\S+)", line)[1]
        inputs, sums = [], []
        for n, decoder in enumerate(self.DECODERS):
            self.launch(
                self.DECODE.sub(decoder.format(name=name, uri=uri), line)
                .replace(output, f"{n}-{output}"))
            inputs += ["-i", f"{n}-{output}"]
            sums += ["-map", f"{n}:v", "-c", "copy", "-f", "framemd5",
                     f"{n}.md5"]
        self.call("ffmpeg", "-v", "error", "-y", *inputs, *sums)
        expected = (self.folder / "0.md5").read_text()
        self.assertRegex(expected, r"(?m)^0,")
        for n in range(1, len(self.DECODERS)):
            self.assertEqual((self.folder / f"{n}.md5").read_text(), expected,
                             self.DECODERS[n])


def read_property_table(element):
    """Gives the cells of each row by the property's name."""
    page = ROOT / f"docs/{element}.md"
    text = (page.read_text() if page.exists() else
            (ROOT / "docs/writing.md").read_text().split(f"# {element}\n")[1])
    table = text.split("\n| Property |")[1].split("\n\n")[0]
    rows = [[cell.strip() for cell in row.strip("|").split("|")]
            for row in table.splitlines()[2:]]
    return {row[0].strip("`"): row[1:] for row in rows}


class PropertyTables(Workspace):
    TYPES = {"int": "Integer.", "uint": "Unsigned Integer.", "enum": "Enum ",
             "uint64": "Unsigned Integer64.", "boolean": "Boolean.",
             "fraction": "Fraction.", "string": "String."}
    STATES = {"in READY": "only in NULL or READY", "any time": "or PLAYING"}

    def inspect(self, element):
        """Gives what gst-inspect-1.0 says of each property."""
        text = self.call("gst-inspect-1.0", "--no-colors", element).decode()
        parts = re.split(r"^  ([a-z][-a-z]*) *: ",
                         text.split("Element Properties:")[1]
                         .split("Element Actions:")[0], flags=re.M)
        return dict(zip(parts[1::2], parts[2::2]))

    def check_row(self, text, kind, default, when, meaning):
        _, flags, values = text.split("\n", 2)
        default = default.strip("`")
        self.assertTrue(values.strip().startswith(self.TYPES[kind]), values)
        self.assertIn(self.STATES[when], flags)
        self.assertEqual(
            re.search(r'Default: (?:\d+, ")?([^\s"]+)', values)[1],
            str(int(default, 16)) if default.startswith("0x") else default)
        for nick in re.findall(r"\(\d+\): (\S+)", values):
            self.assertIn(f"`{nick}`", meaning)

    def test_tables(self):
        # It has only the properties of our base classes.
        inherited = {*self.inspect("pngdec"), "min-force-key-unit-interval"}
        for element in "mngdemux", "mngdec", "mngmux", "mngenc", "jngenc":
            properties = self.inspect(element)
            table = read_property_table(element)
            self.assertEqual(set(table), set(properties) - set(inherited))
            for name, row in table.items():
                with self.subTest(element=element, property=name):
                    self.check_row(properties[name], *row)


if __name__ == "__main__":
    main()
