import sys

from fjsp_desktop.cli.main import main

sys.exit(main())
