"""One persistent figure that is turned into pictures quickly: what stays put is drawn only once."""

import io
from collections.abc import Sequence

from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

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
        pixels = Image.frombuffer("RGBA", self.agg.get_width_height(), bytes(self.agg.buffer_rgba()))
        return _png(pixels.convert("RGB"))


def blank_picture(size: tuple[float, float]) -> bytes:
    """Holds an explorer's place until its first run is drawn; an image widget with no bytes fails to render."""
    return _png(Image.new("1", (round(size[0] * DPI), round(size[1] * DPI)), "white"))


def _png(image: Image.Image) -> bytes:
    png = io.BytesIO()
    image.save(png, format="png", compress_level=1)
    return png.getvalue()
