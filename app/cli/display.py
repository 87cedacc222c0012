"""Whether a window can open. Qt aborts the whole process when it cannot, so a child process tries first."""

import os
import platform
import subprocess
import sys

_INSTALL_COMMANDS = {
    "debian": "sudo apt-get install libegl1 libgl1 libglib2.0-0 libdbus-1-3 libfontconfig1 libxkbcommon-x11-0 "
    "libxcb-cursor0 libxcb-icccm4 libxcb-image0 libxcb-keysyms1 libxcb-render-util0 libxcb-shape0",
    "fedora": "sudo dnf install mesa-libEGL mesa-libGL glib2 dbus-libs fontconfig libxkbcommon-x11 xcb-util-cursor "
    "xcb-util-wm xcb-util-image xcb-util-keysyms xcb-util-renderutil",
    "arch": "sudo pacman -S libglvnd glib2 dbus fontconfig libxkbcommon-x11 xcb-util-cursor xcb-util-wm "
    "xcb-util-image xcb-util-keysyms xcb-util-renderutil",
}
_PROBE = "from PyQt6.QtWidgets import QApplication; QApplication([])"


def has_display() -> bool:
    names = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    return sys.platform != "linux" or any(os.environ.get(name) for name in names)


def require_window() -> None:
    from ..errors import InputError

    if not has_display():
        raise InputError("There is no display. Try `loomwave demo --headless`, or `loomwave --help`.")
    if sys.platform != "linux":
        return
    probe = subprocess.run([sys.executable, "-c", _PROBE], capture_output=True, text=True, check=False)
    if probe.returncode:
        raise InputError(explain_qt_failure(probe.stderr))


def explain_qt_failure(output: str) -> str:
    if "could not connect to display" in output:
        return f"Qt cannot reach the display {os.environ.get('DISPLAY')}. Add --headless to work in the terminal."
    try:
        release = platform.freedesktop_os_release()
    except OSError:
        release = {}
    family = [release.get("ID", ""), *release.get("ID_LIKE", "").split(), "debian"]
    command = next(_INSTALL_COMMANDS[name] for name in family if name in _INSTALL_COMMANDS)
    return (
        f"Qt cannot start; a system library seems to be missing. Install them with:\n\n    {command}\n\n"
        f"Or add --headless to work in the terminal. Qt said:\n{output.strip()[-600:]}"
    )
