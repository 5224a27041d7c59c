"""The density through time, as a GIF or an MP4."""

import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw

from footbridge.arrays import Floats
from footbridge.assessment.figures import Assessment
from footbridge.errors import FootbridgeError, InputError
from footbridge.report.charts import lettering
from footbridge.report.charts.as_png import as_image
from footbridge.report.charts.colours import INK
from footbridge.report.pictures.frame_images import RAMP, FrameImages
from footbridge.results.layout import replacing

DPI = 120
HEADER = 40  # pixels
RATE = 20  # the most pictures a second
MOST_PICTURES = 600


def animate(assessment: Assessment, path: Path, seconds: float) -> int:
    """Write a film that lasts `seconds`, in the format of the suffix. Returns its picture count."""
    assessment.require_frames()
    ffmpeg = _ffmpeg() if path.suffix.lower() == ".mp4" else None
    times = assessment.series.times
    # Evenly spaced in time, so that the film keeps one pace where frames do not.
    interval = float(np.median(np.diff(times))) if len(times) > 1 else 1.0
    count = min(max(round(times[-1] / interval) + 1, len(times)), max(round(RATE * seconds), 2))
    count = min(count, MOST_PICTURES)
    moments = [_shown_at(times, time, interval) for time in np.linspace(0, times[-1], count)]
    pictures = _pictures(assessment, FrameImages(assessment), moments)
    with replacing(path) as file:
        if ffmpeg:
            file.write(_mp4(ffmpeg, pictures, count / seconds))
        else:
            palette = _palette()
            first, *rest = (p.quantize(palette=palette, dither=Image.Dither.NONE) for p in pictures)
            # A GIF counts in hundredths of a second; rounding the sum keeps the whole length.
            pauses = (10 * np.diff(np.rint(np.linspace(0, 100 * seconds, count + 1)))).tolist()
            timing = {"duration": pauses if rest else pauses[0], "loop": 0}
            first.save(file, "GIF", save_all=True, append_images=rest, optimize=False, **timing)
    return count


def _shown_at(times: Floats, time: float, interval: float) -> tuple[int, float]:
    """The frame to show, and its time. Where the run jumped, the next frame stands for the gap."""
    nearest = int(np.abs(times - time).argmin())
    if abs(times[nearest] - time) <= interval:
        return nearest, times[nearest]
    return int(np.searchsorted(times, time)), time


def _pictures(
    assessment: Assessment, images: FrameImages, moments: list[tuple[int, float]]
) -> Iterator[Image.Image]:
    lines = as_image(images.backdrop, DPI, clear=True)
    size = np.array(lines.size)
    font = lettering.font(17)
    # Video codecs need even sides.
    page = Image.new("RGB", (lines.width // 2 * 2, lines.height // 2 * 2 + HEADER), "white")
    title = lettering.short(assessment.keys.title or assessment.summary["name"], 50)
    ImageDraw.Draw(page).text((16, HEADER / 2), title, INK, font, anchor="lm")
    series = assessment.series
    for row, time in moments:
        picture = page.copy()
        for prefix, box in images.boxes.items():
            (left, top), extent = np.rint(np.reshape(box, (2, 2)) * size).astype(int).tolist()
            image = images.image(series.density[prefix][row]).resize(
                extent, Image.Resampling.NEAREST
            )
            picture.paste(image, (left, top + HEADER))
        picture.paste(lines, (0, HEADER), lines)
        moment = assessment.clock.at(time)
        clock = f"{series.on_deck[row]:,.0f} on deck {moment:\N{FIGURE SPACE}>9}"
        ImageDraw.Draw(picture).text((page.width - 16, HEADER / 2), clock, INK, font, "rm")
        yield picture


def _palette() -> Image.Image:
    """One for all pictures, so that colours do not flicker: the scale's, and white to ink."""
    # Pillow matches colours to six bits, so a grey too near white would take the page's place.
    greys = np.linspace((255, 255, 255), (29, 39, 51), 24).astype(np.uint8)
    palette = Image.new("P", (1, 1))
    palette.putpalette(RAMP.shades.tobytes() + greys.tobytes())
    return palette


def _ffmpeg() -> str:
    with suppress(ImportError, RuntimeError):
        from imageio_ffmpeg import get_ffmpeg_exe

        return get_ffmpeg_exe()
    if found := shutil.which("ffmpeg"):
        return found
    raise InputError(
        "an MP4 needs ffmpeg. Install it, as with `pip install imageio-ffmpeg`, or write a GIF."
    )


def _mp4(ffmpeg: str, pictures: Iterator[Image.Image], rate: float) -> bytes:
    with tempfile.TemporaryDirectory(prefix="footbridge-") as folder:
        for number, picture in enumerate(pictures):
            picture.save(Path(folder, f"{number}.png"), compress_level=1)
        source = ["-framerate", f"{rate:.6f}", "-i", "%d.png"]
        codec = ["-pix_fmt", "yuv420p", "-crf", "18", "-movflags", "+faststart"]
        command = [ffmpeg, "-nostdin", "-loglevel", "error", *source, *codec, "film.mp4"]
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
        if done.returncode:
            raise FootbridgeError(f"ffmpeg failed ({done.stderr.strip()[-300:]}). Write a GIF.")
        return Path(folder, "film.mp4").read_bytes()
