from btests.cli import main

raise SystemExit(main())
