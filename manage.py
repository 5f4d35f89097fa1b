#!/usr/bin/env python
from slewtrack.cli import main

if __name__ == "__main__":
    main()
