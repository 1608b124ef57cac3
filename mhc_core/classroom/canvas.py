"""One persistent figure that is turned into pictures quickly: what stays put is drawn only once."""

import struct
import zlib
from collections.abc import Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from mhc_core.potential import Array

DPI = 100


class Canvas:
    """Fill the figure from `blank()`, `freeze` it, and then take a `picture` after each change."""

    def __init__(self, size: tuple[float, float]) -> None:
        self.figure = Figure(figsize=size, dpi=DPI, facecolor="white")
        self.agg = FigureCanvasAgg(self.figure)

    def blank(self) -> Figure:
        self.figure.clear()
        self.figure.set_layout_engine("constrained")
        return self.figure

    def freeze(self, moving: Sequence[Artist]) -> None:
        """Keep everything but `moving` as the background."""
        self.moving = sorted(moving, key=lambda artist: artist.get_zorder())
        for artist in moving:
            artist.set_animated(True)
        self.agg.draw()
        self.background = self.agg.copy_from_bbox(self.figure.bbox)

    def picture(self) -> bytes:
        """The moving artists on the background, as a PNG that is quick to make rather than small."""
        self.agg.restore_region(self.background)
        for artist in self.moving:
            self.figure.draw_artist(artist)
        return _png(np.asarray(self.agg.buffer_rgba()))


def blank_picture(size: tuple[float, float]) -> bytes:
    """Holds an explorer's place until its first run is drawn; an image widget with no bytes fails to render."""
    return _png(np.full((round(size[1] * DPI), round(size[0] * DPI), 4), 255, dtype=np.uint8))


def _png(pixels: Array) -> bytes:
    """RGBA pixels as a PNG. Pillow searches for a filter for each row, which would be most of a frame's cost."""

    def chunk(kind: bytes, body: bytes) -> bytes:
        return struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))

    height, width, _ = pixels.shape
    header = struct.pack(">IIBBBBB", width, height, 8, 6, 0, 0, 0)  # 8 bits a channel, RGBA
    rows = np.pad(pixels.reshape(height, -1), [(0, 0), (1, 0)])  # A leading zero means "no filter".
    body = zlib.compress(rows.data, level=1)
    return b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header) + chunk(b"IDAT", body) + chunk(b"IEND", b"")
