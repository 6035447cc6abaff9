from gwrapp.cli import main

raise SystemExit(main())
