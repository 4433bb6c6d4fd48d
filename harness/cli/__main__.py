import sys

from crosscut.harness.cli import main

sys.exit(main())
