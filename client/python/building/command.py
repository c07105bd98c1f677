#!/usr/bin/env python
"""Becomes the grouppath binary that is inside the package, without importing the package."""

import os
import signal
import sys
from importlib.util import find_spec

package = find_spec("grouppath")
if package is None or package.origin is None:
    sys.exit(f"error: {sys.executable} cannot find the grouppath package")
# Python ignores these two, and the binary would inherit that.
for number in (signal.SIGPIPE, signal.SIGXFSZ):
    signal.signal(number, signal.SIG_DFL)
binary = os.path.join(os.path.dirname(package.origin), "bin", "grouppath")
os.execv(binary, [binary, *sys.argv[1:]])
