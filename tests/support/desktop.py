"""A virtual desktop. Widgets are found by their accessible names, and worked with real input events."""

import os
import subprocess

import numpy as np
from PIL import ImageGrab

from harness import PATIENCE_S, command, until

ALSA = 'pcm.!default {{ type file slave.pcm {{ type null }} file "| cat >> {}" format raw }}\n'


class Desktop:
    """There can be one in a program, since the accessibility library connects once."""

    def __init__(self, folder, size="1366x768"):
        self.sound = folder / "sound.raw"
        self.processes = []
        (folder / "alsa.conf").write_text(ALSA.format(self.sound))
        os.environ.update(
            HOME=str(folder),
            XDG_RUNTIME_DIR=str(folder),
            ALSA_CONFIG_PATH=str(folder / "alsa.conf"),
            GDK_BACKEND="x11",
            GSETTINGS_BACKEND="memory",
            LC_ALL="C.UTF-8",
        )
        settings = folder / ".config/gtk-4.0/settings.ini"
        settings.parent.mkdir(parents=True)
        settings.write_text("[Settings]\ngtk-font-name=Cantarell 11\ngtk-enable-animations=false\n")
        os.environ["DISPLAY"] = ":" + self.first_line("Xvfb", "-displayfd", "1", "-screen", "0", size + "x24")
        os.environ["DBUS_SESSION_BUS_ADDRESS"] = self.first_line(
            "dbus-daemon", "--session", "--print-address"
        )
        self.first_line("openbox", "--startup", "echo ready")
        import pyatspi

        self.atspi = pyatspi
        self.root = pyatspi.Registry.getDesktop(0)

    def first_line(self, *words):
        self.processes.append(
            subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
        )
        return self.processes[-1].stdout.readline().strip()

    def close(self):
        for process in reversed(self.processes):
            process.terminate()
            process.wait()

    def open(self, *words, **environment):
        return Viewer(self, words, environment)


def xdotool(*words):
    done = subprocess.run(["xdotool", *map(str, words)], capture_output=True, text=True, timeout=PATIENCE_S)
    return done.stdout.split()


def colour_share(pixels, colour):
    return (np.abs(pixels - np.array(list(bytes.fromhex(colour)))).max(axis=2) < 24).mean()


class Viewer:
    def __init__(self, desktop, words, environment):
        self.desktop = desktop
        environment = {
            "G_DEBUG": "fatal-criticals",
            "ASAN_OPTIONS": "detect_leaks=0",
            **os.environ,
            **environment,
        }
        self.process = subprocess.Popen(command("sensord-view", *words), env=environment)
        desktop.processes.append(self.process)
        self.window = until(lambda: xdotool("search", "--onlyvisible", "--pid", self.process.pid))[0]
        self.app = until(
            lambda: next((a for a in desktop.root if a and a.get_process_id() == self.process.pid), None)
        )
        self.front()

    def close(self):
        self.process.terminate()
        assert self.process.wait(PATIENCE_S) == 0

    def front(self):
        xdotool("windowactivate", "--sync", self.window)
        return self

    def widgets(self, parent=None):
        for child in parent or self.app:
            try:
                child.clearCache()
                if child.getState().contains(self.desktop.atspi.STATE_VISIBLE):
                    yield child, child.name
                    yield from self.widgets(child)
            except Exception:  # It went away meanwhile.
                assert self.process.poll() is None

    def find(self, text, role=None):
        """The first widget on show whose name starts with the text."""

        def look():
            for widget, name in self.widgets():
                if name.startswith(text) and role in (None, widget.getRoleName()) and self.box(widget)[2] > 0:
                    return [widget]

        return until(look)[0]

    def shows(self, text):
        return any(text in name for _, name in self.widgets())

    def box(self, widget):
        area = widget.queryComponent().getExtents(self.desktop.atspi.WINDOW_COORDS)
        return area.x, area.y, area.width, area.height

    def place(self, widget, across=0.5, down=0.5):
        x, y, width, height = self.box(widget)
        return "--window", self.window, round(x + across * width), round(y + down * height)

    def click(self, text, role=None, *where):
        widget = self.find(text, role)
        until(lambda: widget.clearCache() or widget.getState().contains(self.desktop.atspi.STATE_SENSITIVE))
        xdotool("mousemove", *self.place(widget, *where), "click", 1)

    def drag(self, text, *places):
        widget = self.find(text)
        xdotool("mousemove", *self.place(widget, *places[0]), "mousedown", 1)
        for place in places[1:]:
            xdotool("mousemove", "--sync", *self.place(widget, *place))
        xdotool("mouseup", 1)

    def key(self, *keys):
        xdotool("key", *keys)

    def type(self, text):
        xdotool("type", "--", text.replace("\n", "\r"))

    def choose(self, name, place):
        self.click(name, "combo box")
        until(lambda: len(xdotool("search", "--onlyvisible", "--pid", self.process.pid)) > 1)
        self.key("Home", *["Down"] * place, "Return")

    def dialog(self):
        until(lambda: xdotool("getactivewindow") not in ([], [self.window]))

    def image(self, text=None):
        geometry = dict(pair.split("=") for pair in xdotool("getwindowgeometry", "--shell", self.window))
        xdotool("mousemove", "--window", self.window, 0, 0)
        origin = dict(pair.split("=") for pair in xdotool("getmouselocation", "--shell"))
        x, y, width, height = (
            self.box(self.find(text)) if text else (0, 0, int(geometry["WIDTH"]), int(geometry["HEIGHT"]))
        )
        x, y = x + int(origin["X"]), y + int(origin["Y"])
        return ImageGrab.grab((x, y, x + width, y + height), xdisplay=os.environ["DISPLAY"]).convert("RGB")

    def pixels(self, text=None):
        return np.asarray(self.image(text)).astype(int)
