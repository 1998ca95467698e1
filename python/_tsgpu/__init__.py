"""The part of tsgpu that must load without NumPy: its command, and what every ``import networkx`` asks of it."""

import os
import sys

__version__ = "0.1.0"


def program() -> str:
    """Return the path of the Go program: the wheel's own, unless TSGPU_PROGRAM names another."""
    own = os.path.join(os.path.dirname(__file__), "bin", "tsgpu.exe" if sys.platform == "win32" else "tsgpu")
    return os.environ.get("TSGPU_PROGRAM") or own


def main() -> None:
    """Run the ``tsgpu`` command."""
    command = [program(), *sys.argv[1:]]
    if sys.platform != "win32":
        os.execv(command[0], command)
    else:  # where exec would return to the shell at once
        import signal
        import subprocess

        signal.signal(signal.SIGINT, lambda *_: None)  # the program hears Ctrl-C itself
        sys.exit(subprocess.call(command))


def networkx_info() -> dict[str, object]:
    """Describe the back end to NetworkX."""
    functions = ("max_flow_min_cost", "min_cost_flow", "min_cost_flow_cost", "network_simplex")
    return {
        "backend_name": "tsgpu",
        "project": "tsgpu",
        "package": "tsgpu",
        "url": "https://github.com/tsgpu/tsgpu",
        "short_summary": "Exact minimum-cost flows in compiled code.",
        "functions": {name: {} for name in functions},
    }
