"""The density through time, as a GIF or an MP4."""

import io
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np
from matplotlib import font_manager
from PIL import Image, ImageDraw, ImageFont

from footbridge.assessment.figures import Assessment
from footbridge.errors import FootbridgeError, InputError
from footbridge.report.pictures import style
from footbridge.report.pictures.frame_images import FrameImages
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
    count = min(len(times), max(round(RATE * seconds), 2), MOST_PICTURES)
    rows = [int(np.abs(times - t).argmin()) for t in np.linspace(0, times[-1], count)]
    images = FrameImages(assessment)
    pictures = _pictures(assessment, images, rows)
    with replacing(path) as file:
        if ffmpeg:
            file.write(_mp4(ffmpeg, pictures, count / seconds))
        else:
            palette = _palette(images)
            first, *rest = (p.quantize(palette=palette, dither=Image.Dither.NONE) for p in pictures)
            # A GIF counts in hundredths of a second; rounding the sum keeps the whole length.
            pauses = (10 * np.diff(np.rint(np.linspace(0, 100 * seconds, count + 1)))).tolist()
            timing = {"duration": pauses if rest else pauses[0], "loop": 0}
            first.save(file, "GIF", save_all=True, append_images=rest, optimize=False, **timing)
    return count


def _pictures(
    assessment: Assessment, images: FrameImages, rows: list[int]
) -> Iterator[Image.Image]:
    content, boxes = images.backdrop("png", DPI)
    lines = Image.open(io.BytesIO(content)).convert("RGBA")
    size = np.array(lines.size)
    font = ImageFont.truetype(font_manager.findfont("DejaVu Sans"), 17)
    # Video codecs need even sides.
    page = Image.new("RGB", (lines.width // 2 * 2, lines.height // 2 * 2 + HEADER), "white")
    title = style.short(assessment.keys.title or assessment.summary["name"], 50)
    ImageDraw.Draw(page).text((16, HEADER / 2), title, style.INK, font, anchor="lm")
    series = assessment.series
    for row in rows:
        picture = page.copy()
        for prefix, box in boxes.items():
            (left, top), extent = np.rint(np.reshape(box, (2, 2)) * size).astype(int).tolist()
            image = images.image(series.density[prefix][row]).resize(
                extent, Image.Resampling.NEAREST
            )
            picture.paste(image, (left, top + HEADER))
        picture.paste(lines, (0, HEADER), lines)
        moment = assessment.clock.at(series.times[row])
        clock = f"{series.on_deck[row]:,.0f} on deck {moment:\N{FIGURE SPACE}>9}"
        ImageDraw.Draw(picture).text((page.width - 16, HEADER / 2), clock, style.INK, font, "rm")
        yield picture


def _palette(images: FrameImages) -> Image.Image:
    """One for all pictures, so that colours do not flicker: the scale's, and white to ink."""
    # Pillow matches colours to six bits, so a grey too near white would take the page's place.
    greys = np.linspace((255, 255, 255), (29, 39, 51), 24).astype(np.uint8)
    palette = Image.new("P", (1, 1))
    palette.putpalette(images.palette.tobytes() + greys.tobytes())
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
