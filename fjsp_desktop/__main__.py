"""`python -m fjsp_desktop` opens the window."""

from fjsp_desktop.app import main

raise SystemExit(main())
