import re
import tomllib

import pytest

from footbridge import Scenario
from footbridge.model.demand import read_arrivals


class Export:
    """A file of counts, read through a scenario as a user's would be. A bar ends a line."""

    def __init__(self, path):
        self.path = path

    def __call__(self, text, **keys):
        self.path.write_bytes(text if isinstance(text, bytes) else text.replace("|", "\n").encode())
        return self.read({"file": self.path, **{k.rstrip("_"): v for k, v in keys.items()}})

    def read(self, arrivals):
        value = Scenario.read({"crowd": {"arrivals": arrivals}}).crowd.arrivals
        return read_arrivals(value, "crowd.arrivals", 0)

    @staticmethod
    def cures(error):
        """The value of each line that a message offers to paste."""
        lines = re.findall(r"(?m)^  arrivals = .*$", str(error))
        return [tomllib.loads(line)["arrivals"] for line in lines]


@pytest.fixture(scope="module")
def export(tmp_path_factory):
    return Export(tmp_path_factory.mktemp("counts") / "gate's export.csv")
