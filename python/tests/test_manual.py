"""The examples in the manual run as they stand, one after another in one folder."""

import re

import pytest
from support import PROJECT, run_python


@pytest.mark.parametrize("page", ["docs/python.md", "python/PYPI.md"])
def test_examples(page, tmp_path):
    examples = re.findall(r"^```python\n(.*?)^```$", (PROJECT / page).read_text("utf-8"), re.S | re.M)
    assert examples
    for example in examples:
        run_python(example, cwd=tmp_path)
