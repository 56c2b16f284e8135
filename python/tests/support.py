import io
import subprocess
import sys
import textwrap
from pathlib import Path

PROJECT = Path(__file__).parents[2]


def flipped(archive, offset):
    damaged = bytearray(archive)
    damaged[offset] ^= 0x10
    return bytes(damaged)


def run_python(source, *arguments, cwd=None):
    """Runs `source` in a new interpreter, which must succeed in silence on stderr, and gives its output."""
    command = [sys.executable, "-c", textwrap.dedent(source), *map(str, arguments)]
    result = subprocess.run(command, capture_output=True, text=True, timeout=300, cwd=cwd, check=False)
    assert (result.returncode, result.stderr) == (0, "")
    return result.stdout


class CountingFile(io.BytesIO):
    bytes_read = 0

    def read(self, size=-1):
        data = super().read(size)
        self.bytes_read += len(data)
        return data
