from slewtrack.cli import main

main()
