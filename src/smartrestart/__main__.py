from smartrestart.cli import main

main()
