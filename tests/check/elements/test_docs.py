# SPDX-License-Identifier: LGPL-2.1-or-later
"""Keeps the launch lines and the property tables of the manual true."""

import re
import shlex
import shutil
import unittest
from pathlib import Path

import gi

from workspace import Workspace

gi.require_version("Gst", "1.0")
from gi.repository import GObject, Gst  # noqa: E402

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
            self.call("ffmpeg", "-v", "error", "-xerror", "-i", output,
                      "-f", "null", "-")
            output.unlink()


def read_property_table(element):
    """Gives the cells of each row by the property's name."""
    text = (ROOT / "docs/elements.md").read_text()
    section = text.split(f"\n## {element}\n")[1].split("\n## ")[0]
    table = section.split("\n| Property |")[1].split("\n\n")[0]
    rows = [[cell.strip() for cell in row.strip("|").split("|")]
            for row in table.splitlines()[2:]]
    return {row[0].strip("`"): row[1:] for row in rows}


class PropertyTables(unittest.TestCase):
    TYPES = {"gint": "int", "guint": "uint", "guint64": "uint64",
             "gboolean": "boolean", "GstFraction": "fraction"}

    def check_row(self, element, spec, row):
        kind, default, when, meaning = row
        other = element.get_factory().create()
        if spec.value_type.is_a(GObject.TYPE_ENUM):
            self.assertEqual(kind, "enum")
            for value in spec.enum_class.__enum_values__.values():
                self.assertIn(f"`{value.value_nick}`", meaning)
        else:
            self.assertEqual(kind, self.TYPES[spec.value_type.name])
        self.assertEqual(when, "any time" if spec.flags
                         & Gst.PARAM_MUTABLE_PLAYING else "in READY")
        # A value that cannot be parsed must not pass for the default.
        for text in "0", "1":
            if (str(other.get_property(spec.name))
                    == str(element.get_property(spec.name))):
                Gst.util_set_object_arg(other, spec.name, text)
        Gst.util_set_object_arg(other, spec.name, default.strip("`"))
        self.assertEqual(str(other.get_property(spec.name)),
                         str(element.get_property(spec.name)))

    def test_tables(self):
        Gst.init(None)
        for name in "mngdemux", "mngdec":
            element = Gst.ElementFactory.make(name)
            specs = {spec.name: spec for spec in element.list_properties()
                     if spec.owner_type == element.__gtype__}
            table = read_property_table(name)
            self.assertEqual(sorted(table), sorted(specs))
            for key, row in table.items():
                with self.subTest(element=name, property=key):
                    self.check_row(element, specs[key], row)


if __name__ == "__main__":
    unittest.main()
