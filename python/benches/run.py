"""The package beside Rust, beside Zarr's other codecs, and beside the `safetensors` package.

    python python/benches/run.py FOLDER... [--only calls|files|chunks|model]

The folders hold files of numbers. The tables are printed as Markdown.
"""

import argparse
from pathlib import Path

import calls
import chunks
import model
import writing

PARTS = {
    "calls": calls.report,
    "files": writing.report,
    "chunks": chunks.report,
    "model": lambda _: model.report(),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--only", choices=PARTS)
    arguments = parser.parse_args()
    files = [path for folder in arguments.folders for path in sorted(folder.iterdir()) if path.is_file()]
    for name, report in PARTS.items():
        if arguments.only in (None, name):
            report(files)


if __name__ == "__main__":
    main()
