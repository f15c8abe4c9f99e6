import sys
from pathlib import Path

from ideomotor.session.remote.host import host

host(Path(sys.argv[1]))
