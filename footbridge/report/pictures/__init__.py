"""What each chart and map shows. Nothing here needs a display or imports pyplot.

A result's pictures are plain data, for `charts` to draw. Those of `footbridge check` and of the
studies are drawn with Matplotlib, in the look of `style`.
"""

import os

from footbridge.cache import cache_folder

# Without a home, as in a container, Matplotlib would complain and list its fonts at every start.
if not os.access(os.path.expanduser("~"), os.W_OK):  # noqa: PTH111 (Path.home can raise)
    os.environ.setdefault("MPLCONFIGDIR", str(cache_folder("matplotlib")))
