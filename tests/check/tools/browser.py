# SPDX-License-Identifier: LGPL-2.1-or-later
"""Chromium plays the formats that are meant for the web."""

import http.server
import json
import os
import queue
import shutil
import signal
import subprocess
import threading
from pathlib import Path

from harness import (ANIMATIONS, COLORS, DELAYS, TIMEOUT, Case, fields, main,
                     mng, solid, write_wav)

# Each function gives the pixels at the left and the right of each picture.
PAGE = """<!doctype html><body><script>
function sample(source) {
  const context = new OffscreenCanvas(64, 48).getContext("2d");
  context.drawImage(source, 0, 0);
  return [8, 56].map(x => [...context.getImageData(x, 24, 1, 1).data]);
}

const wait = (target, event) => new Promise((resolve, reject) => {
  target.addEventListener(event, resolve, {once: true});
  target.addEventListener("error", () => reject(target.error?.message));
});

async function fetchBlob(name) {
  return (await fetch(name)).blob();
}

async function readVideo(name) {
  const video = document.body.appendChild(document.createElement("video"));
  const pictures = [];
  video.muted = true;
  video.src = URL.createObjectURL(await fetchBlob(name));
  await video.play();
  await wait(video, "ended");
  for (const time of [0.05, 0.35, 0.65, 2.65]) {
    const shown = new Promise(done => video.requestVideoFrameCallback(done));
    video.currentTime = time;
    await Promise.all([shown, wait(video, "seeked")]);
    pictures.push(sample(video));
  }
  return {pictures, duration: video.duration,
          sound: video.webkitAudioDecodedByteCount};
}

async function readAnimation(name) {
  const blob = await fetchBlob(name), pictures = [], delays = [];
  const type = "image/" + name.split(".")[1].replace("apng", "png");
  const decoder = new ImageDecoder({data: await blob.arrayBuffer(), type});
  await decoder.tracks.ready;
  await decoder.completed;
  const track = decoder.tracks.selectedTrack;
  for (let frameIndex = 0; frameIndex < track.frameCount; frameIndex++) {
    const {image} = await decoder.decode({frameIndex});
    pictures.push(sample(image));
    delays.push(image.duration / 1000);
  }
  const element = new Image();
  element.src = URL.createObjectURL(blob);
  await element.decode();
  return {pictures, delays, repeats: track.repetitionCount};
}

(async () => {
  const results = {};
  for (const name of location.hash.slice(1).split(",")) {
    const read = /mp4|webm/.test(name) ? readVideo : readAnimation;
    results[name] = await read(name).catch(error => ({error: `${error}`}));
  }
  fetch("results", {method: "POST", body: JSON.stringify(results)});
})();
</script>"""

ALPHAS = (255, 0, 160, 0)


class Browser(Case):
    def setUp(self):
        super().setUp()
        self.browser = shutil.which("chromium")
        if not self.browser:
            self.skipTest("chromium is not installed")
        pictures = [solid(color, 64, 48) for color in COLORS]
        for pixels, alpha in zip(pictures, ALPHAS):
            pixels[:, 32:, 3] = alpha
        self.give(mng(pictures, DELAYS,
                      head=fields("TERM", "BBII", 3, 0, 0, 3)))

    def play(self, *names):
        results = queue.Queue()

        class Handler(http.server.SimpleHTTPRequestHandler):
            def do_POST(self):
                length = int(self.headers["Content-Length"])
                results.put(self.rfile.read(length))
                self.send_response(204)
                self.end_headers()

            def log_message(self, *args):
                pass

        Path("index.html").write_text(PAGE)
        site = http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        with site:
            threading.Thread(target=site.serve_forever, daemon=True).start()
            process = subprocess.Popen(
                [self.browser, "--headless", "--disable-gpu", "--disable-quic",
                 "--no-first-run", "--disable-background-networking",
                 "--disable-component-update", "--disable-sync",
                 "--no-proxy-server", "--remote-debugging-port=0",
                 "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
                 f"--user-data-dir={os.getcwd()}/profile",
                 *(["--no-sandbox"] if os.geteuid() == 0 else []),
                 f"http://127.0.0.1:{site.server_port}/#{','.join(names)}"],
                stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL,
                start_new_session=True)
            try:
                found = json.loads(results.get(timeout=2 * TIMEOUT))
            finally:
                os.killpg(process.pid, signal.SIGKILL)
                process.wait()
                site.shutdown()
        for name in names:
            self.assertNotIn("error", found[name], name)
        return found

    def assert_pictures(self, pictures, alphas, tolerance):
        self.assert_like([left for left, _ in pictures],
                         [(*color, 255) for color in COLORS], tolerance)
        self.assert_like([right[3] for _, right in pictures], alphas,
                         tolerance)

    def test_videos(self):
        write_wav("in.wav", 4)
        self.tool("in.mng", "out.mp4", "--audio=in.wav")
        self.tool("in.mng", "out.webm", "--audio=in.wav")
        self.tool("in.mng", "alpha.webm", "--background=transparent")
        for name, video in self.play("out.mp4", "out.webm",
                                     "alpha.webm").items():
            has_alpha = name == "alpha.webm"
            self.assertAlmostEqual(video["duration"], 2.7, delta=0.01,
                                   msg=name)
            self.assertEqual(video["sound"] > 0, not has_alpha)
            self.assert_pictures(video["pictures"],
                                 ALPHAS if has_alpha else [255] * 4, 12)

    def test_animations(self):
        names = [f"out.{extension}" for extension in ANIMATIONS]
        for name in names:
            self.tool("in.mng", name)
        for name, image in self.play(*names).items():
            self.assertEqual(image["delays"], [100, 500, 100, 2000], name)
            self.assertEqual(image["repeats"], 2, name)
            self.assert_pictures(
                image["pictures"],
                (255, 0, 255, 0) if name == "out.gif" else ALPHAS, 0)


main()
