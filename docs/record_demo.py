#!/usr/bin/env python3
"""Record demo.gif from the real program: record_demo.py BINARY demo.gif

Needs pyte, Pillow and the font DejaVu Sans Mono.
"""

import fcntl
import os
import pty
import select
import struct
import subprocess
import sys
import tempfile
import termios
import time
from dataclasses import dataclass
from pathlib import Path

import pyte
from PIL import Image, ImageChops, ImageDraw, ImageFont

ARGUMENTS = ["baltic", "--seed", "7"]
COLUMNS, LINES = 112, 36
CELL_WIDTH, CELL_HEIGHT = 9, 18
FRAME_SECONDS = 0.125
UNCHANGED = 127  # the transparent index of the palette
ENTER, ESCAPE = "\r", "\x1b"
PATIENCE = 900  # seconds

Text = list[list[pyte.screens.Char]]


@dataclass(frozen=True)
class Take:
    caption: str
    keys: list[str]
    seconds: float  # of film after each key
    until: str = ""  # if given, the film shows all until these words appear, however long that is


INVASION = "Seaweed invades a coast: lone migrants found clones, and sex erodes them"
STORM = "What if a storm had struck in year 150? Rewind, pin this run, and strike"
SEEDS = "Or is that chance? Hold it against 20 other seeds (sped up)"
SCRIPT = [
    Take(INVASION, [""], 3.5, until="\n  200 "),
    Take(INVASION, ["++"], 3.5, until="ended"),
    Take("Where did the largest clone begin?", ["c"], 3.5),
    Take(STORM, [ESCAPE, *"g150y"], 0.15),
    Take(STORM, [ENTER], 0.6, until="t 150 y"),
    Take(STORM, ["S", "P", "+", "+", ENTER], 0.7),
    Take("The two futures, side by side", ["- "], 4.5, until="ended"),
    Take("The two futures, side by side", [""], 2.0),
    Take(SEEDS, ["b"], 3.0, until=" other seeds."),
    Take(SEEDS, ["b"], 4.0),
    Take("Sample it as a field worker would", ["s"], 3.5),
]

# Left, top, right and bottom, as shares of a cell. Fonts leave gaps around these.
BLOCKS = {"█": (0, 0, 1, 1), "▀": (0, 0, 1, 0.5), "▄": (0, 0.5, 1, 1), "─": (0, 0.5, 1, 0.56)}
QUADRANTS = " ▘▝▀▖▌▞▛▗▚▐▜▄▙▟█"  # by their bits, from the top left


@dataclass(frozen=True)
class Theme:
    ink: str = "#d8d8d8"
    paper: str = "#16181c"


class Terminal:
    """The program in a pseudo-terminal, and what its screen shows."""

    def __init__(self, command: list[str], size: tuple[int, int], folder: str) -> None:
        self.screen = pyte.Screen(*size)
        self.stream = pyte.ByteStream(self.screen)
        self.master, slave = pty.openpty()
        fcntl.ioctl(slave, termios.TIOCSWINSZ, struct.pack("4H", size[1], size[0], 0, 0))
        environment = {"TERM": "xterm-256color", "LANG": "C.UTF-8", "XDG_STATE_HOME": folder}
        self.process = subprocess.Popen(
            command,
            stdin=slave,
            stdout=slave,
            stderr=slave,
            cwd=folder,
            env=environment,
            start_new_session=True,
        )
        os.close(slave)

    def watch(self, seconds: float) -> None:
        """Takes in output for this long, and then to the end of the frame."""
        end = time.monotonic() + seconds
        while select.select([self.master], [], [], max(end - time.monotonic(), 0.002))[0]:
            self.stream.feed(os.read(self.master, 1 << 16))

    def press(self, keys: str) -> None:
        os.write(self.master, keys.encode())

    def text(self) -> Text:
        columns, lines = range(self.screen.columns), range(self.screen.lines)
        return [[self.screen.buffer[y][x] for x in columns] for y in lines]

    def shows(self, words: str) -> bool:
        return words in "\n".join(self.screen.display)

    def close(self) -> None:
        self.press("q")
        self.process.wait(10)
        os.close(self.master)


def colour(name: str, default: str) -> str:
    if name == "default":
        return default
    return f"#{name}" if all(digit in "0123456789abcdef" for digit in name) else name


def render(text: Text, caption: str, theme: Theme) -> Image.Image:
    fonts = [ImageFont.truetype(f"DejaVuSansMono{face}.ttf", 15) for face in ("", "-Bold")]
    size = ((len(text[0]) + 2) * CELL_WIDTH, (len(text) + 3) * CELL_HEIGHT)
    image = Image.new("RGB", size, theme.paper)
    draw = ImageDraw.Draw(image)

    def fill(x: int, y: int, shares: tuple[float, ...], paint: str) -> None:
        left, top = x + shares[0] * CELL_WIDTH, y + shares[1] * CELL_HEIGHT
        right, bottom = x + shares[2] * CELL_WIDTH, y + shares[3] * CELL_HEIGHT
        draw.rectangle((left, top, right - 1, bottom - 1), paint)

    for row, line in enumerate(text):
        for column, cell in enumerate(line):
            x, y = (column + 1) * CELL_WIDTH, row * CELL_HEIGHT + CELL_HEIGHT // 2
            ink, paper = colour(cell.fg, theme.ink), colour(cell.bg, theme.paper)
            if cell.reverse:
                ink, paper = paper, ink
            fill(x, y, BLOCKS["█"], paper)
            if cell.data in BLOCKS:
                fill(x, y, BLOCKS[cell.data], ink)
            elif cell.data in QUADRANTS:
                for bit in range(4):
                    left, top = bit % 2 / 2, bit // 2 / 2
                    if QUADRANTS.index(cell.data) >> bit & 1:
                        fill(x, y, (left, top, left + 0.5, top + 0.5), ink)
            elif ink != paper:
                draw.text((x, y), cell.data, ink, fonts[cell.bold])
    draw.rectangle((0, size[1] - 1.8 * CELL_HEIGHT, *size), theme.ink)
    draw.text((size[0] / 2, size[1] - 0.9 * CELL_HEIGHT), caption, theme.paper, fonts[1], "mm")
    return image


def write_gif(images: list[Image.Image], durations: list[int], target: Path) -> None:
    """With one palette for all frames, each stores only the pixels that changed."""
    some = images[:: len(images) // 12]
    sheet = Image.new("RGB", (some[0].width, some[0].height * len(some)))
    for k, image in enumerate(some):
        sheet.paste(image, (0, k * image.height))
    palette = sheet.quantize(UNCHANGED, Image.Quantize.MAXCOVERAGE)
    frames = [image.quantize(palette=palette, dither=Image.Dither.NONE) for image in images]
    for frame, before, image in zip(frames[1:], images, images[1:], strict=False):
        change = ImageChops.difference(before, image).convert("L")
        frame.paste(UNCHANGED, mask=change.point([255] + [0] * 255))
    frames[0].save(
        target,
        save_all=True,
        append_images=frames[1:],
        duration=durations,
        loop=0,
        transparency=UNCHANGED,
        disposal=1,
        optimize=False,
    )


def film(terminal: Terminal, take: Take) -> list[Text]:
    """The frames after one key. They are evenly picked, so a slow machine gives the same film."""
    frames = max(round(take.seconds / FRAME_SECONDS), 1)
    seen: list[Text] = []
    end = time.monotonic() + PATIENCE
    while not seen or (not terminal.shows(take.until) if take.until else len(seen) < frames):
        if time.monotonic() > end:
            sys.exit(f"the screen never showed {take.until!r}")
        terminal.watch(take.seconds / frames)
        text = terminal.text()
        if not take.until or [text] != seen[-1:]:
            seen.append(text)
    return [seen[((k + 1) * len(seen) - 1) // frames] for k in range(frames)]


def record(binary: Path, target: Path) -> None:
    shots = []
    with tempfile.TemporaryDirectory() as folder:
        terminal = Terminal([str(binary), *ARGUMENTS], (COLUMNS, LINES), folder)
        terminal.watch(0.3)
        for take in SCRIPT:
            for key in take.keys:
                terminal.press(key)
                frames = film(terminal, take)
                milliseconds = round(100 * take.seconds / len(frames)) * 10
                shots += [(text, take.caption, milliseconds) for text in frames]
        terminal.close()
    images = [render(text, caption, Theme()) for text, caption, _ in shots]
    durations = [milliseconds for _, _, milliseconds in shots]
    write_gif(images, durations, target)
    print(f"{target}: {sum(durations) / 1000:.1f} s, {target.stat().st_size / 1e6:.2f} MB")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    record(Path(sys.argv[1]).resolve(), Path(sys.argv[2]))
